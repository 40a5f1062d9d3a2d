"""The DuckDB warehouse: records, stock definitions, runs and advice. Internal to Zapas."""
