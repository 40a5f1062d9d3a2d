"""Charts, wording in both languages, and the TAC report. Internal to Zapas."""
