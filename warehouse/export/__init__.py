"""Data on its way out: users' queries, snapshots and tables as files."""
