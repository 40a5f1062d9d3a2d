"""What was imported: stocks and their records."""
