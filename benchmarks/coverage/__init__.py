"""Every estimator on simulated stocks of known size: bias, coverage, and what the checks catch.

    python -m benchmarks.coverage [METHOD]... [--stocks N] [--alarms]

Each method has a case where its assumptions hold, and one for each way in which they fail. A
stock's seed is its number, so a part of the study, on any number of cores, gives the same rows.
"""
