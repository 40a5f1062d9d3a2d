"""The numerics: tables and settings in, results out. Internal to Zapas.

Each estimator has a folder, and is entered by `assess` in its `assess.py`. None imports another:
what they have in common is in `shared`. `advice` sets a TAC, and `simulation` makes known stocks.
"""
