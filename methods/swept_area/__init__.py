"""Swept-area estimates from a trawl survey (Piatinskii, Belousov and Kulba 2024)."""
