"""Catch-survey analysis: stage-structured models fitted to survey indices and catches."""
