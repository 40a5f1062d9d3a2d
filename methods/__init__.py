"""Numerics only: tables and settings in, a frozen result out. Internal to Zapas."""
