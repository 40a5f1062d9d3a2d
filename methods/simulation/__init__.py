"""Simulated stocks and records whose truth is known, for the demo, the tests and coverage studies.

Each simulator takes a `seed` and repeats exactly. It returns the records as tables with the
warehouse's column names, and the truth beside them. Nothing here uses an estimator's code, so a
mistake cannot cancel between the two. The crab and production stocks can also be fished a year at
a time, as a `Simulator`.

    crab          a stage-structured crab population with its surveys, TACs and catches
    season        one season of daily reports from a mixed trap fleet
    survey        a stratified trawl survey
    production    a surplus-production stock with its indices and catches
    trawl_fleet   years of tow-by-tow reports from a changing fleet
    claws         small- and large-clawed males
"""
