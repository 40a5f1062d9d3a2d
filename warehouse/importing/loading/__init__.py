"""Staged rows in the warehouse: each is given its fate, and the new ones become records."""
