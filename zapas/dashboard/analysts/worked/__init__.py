"""The queries that the SQL page offers to start from. Their text is in sql/."""

from warehouse.storage.sqltext import literal, sql_file
from zapas_core.messages import N_

TITLES = {
    "season_totals": N_("Catch, effort and catch rate by season"),
    "weekly_depletion": N_("Catch rate and cumulative catch by week"),
    "vessels": N_("Vessels ranked by catch in the last season"),
    "stratum_densities": N_("Survey density by stratum"),
    "uptake": N_("Catch against the TAC"),
    "methods_abreast": N_("Biomass by year, a column for each assessment"),
    "troubled_checks": N_("Checks that warn or fail"),
    "flagged_reports": N_("Doubtful daily reports"),
}


def worked_query(name: str, stock: str) -> str:
    """With the stock written in, so that the text also runs in `zapas sql`."""
    return sql_file(name, __name__).replace("$stock", literal(stock)).strip()
