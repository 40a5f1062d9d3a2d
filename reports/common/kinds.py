"""The kinds of record, as readers know them."""

from zapas_core.messages import N_

KIND_NAMES = {
    "daily_reports": N_("Daily reports"),
    "hauls": N_("Survey hauls"),
    "strata": N_("Survey strata"),
    "catches": N_("Annual catches and TACs"),
    "indices": N_("Abundance indices"),
    "specimens": N_("Measured specimens"),
    "published": N_("Published figures"),
}
