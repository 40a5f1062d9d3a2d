"""Fisheries stock assessment, from daily reports and surveys to a TAC report."""
