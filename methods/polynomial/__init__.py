"""Polynomial-window Leslie (Buyanovsky 2019)."""
