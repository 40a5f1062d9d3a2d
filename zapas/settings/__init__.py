"""Settings in words: what each takes, and what is wrong with one."""
