"""What each public table and column holds: the source of the COMMENTs and the data dictionary."""

from warehouse.storage import kinds
from zapas_core.messages import N_

TABLES = {name: kind.meaning for name, kind in kinds.KINDS.items()} | {
    "stocks": N_("Stocks: a species in a fishing zone."),
    "zones": N_("Fishing zones. Subzones add up to their zone."),
    "imports": N_("Files loaded, one row for each import and stock."),
    "rejected_rows": N_("Rows that an import left out because they could not be read."),
    "runs": N_("Every assessment run. A run is never changed."),
    "estimates": N_("Results of the latest run of each assessment."),
    "checks": N_("Checks of the latest run of each assessment."),
    "advice": N_("TAC advice for each stock and year: the signed one, or else the latest."),
    "signed_advice": N_("Every signature. What is signed never changes."),
    "advice_alternatives": N_(
        "The rule's TAC, and the advised TAC's risk, under other assessments."
    ),
    "run_estimates": N_("Results of every run, earlier ones too."),
    "caveats": N_("What a reader of each row of advice must be told, weightiest first."),
    "evaluations": N_("The latest test of each stock's harvest rule in closed loop."),
    "size_compositions": N_(
        "Animals by sex and size class: the latest surveys, and samples of the commercial catch."
    ),
}

KEPT = N_("A column of the imported file that Zapas does not know.")

# A key is a column's name, or `table.column` where that table gives it another meaning.
COLUMNS = {name: column.meaning for name, column in kinds.COLUMNS.items()} | {
    "zone": N_("Fishing zone code, as text."),
    "season": N_("Fishing season, named after the year it starts in."),
    "flags": N_("Doubts about the record, separated by commas; empty if there are none."),
    "import": N_("Number of the import."),
    "file": N_("The imported file."),
    "line": N_("Line or row of the imported file."),
    "estimates.series": N_("Stage or index that the row is about; null for the total."),
    "estimates.value": N_("The estimate; null where the status is not ok."),
    "checks.value": N_("What the check measured."),
    "species": N_("Species."),
    "name_en": N_("Name in English."),
    "name_ru": N_("Name in Russian."),
    "simulated": N_("True where the records are simulated."),
    "season_start": N_("First day of the season, MM-DD."),
    "mean_weight_kg": N_("Mean weight of a commercial individual, kilograms."),
    "citation": N_("Publication that the stock's figures come from."),
    "parent_zone": N_("The zone that this subzone belongs to."),
    "kind": N_("Kind of record."),
    "sheet": N_("Sheet of the workbook."),
    "sha256": N_("SHA-256 checksum of the file."),
    "rows_read": N_("Rows read: loaded, skipped and rejected together."),
    "rows_loaded": N_("Rows that became records."),
    "rows_skipped": N_("Rows left out as already loaded, filtered or not records."),
    "skipped": N_("Rows of the whole import that were skipped for each reason, as JSON."),
    "rows_rejected": N_("Rows left out as bad."),
    "rows_replaced": N_("Earlier records that the import replaced or withdrew."),
    "options": N_("Column map, units and other options, as JSON."),
    "imported_at": N_("Time of the import, UTC."),
    "undone_at": N_("Time at which the import was undone, UTC."),
    "reason": N_("Why the row was rejected."),
    "estimates.reason": N_("Why there is no estimate."),
    "content": N_("The row as it was read."),
    "run": N_("Number of the run."),
    "advice.run": N_("The run that the advice rests on."),
    "assessment": N_("Name of the assessment."),
    "method": N_("Assessment method."),
    "subset": N_("SQL predicate that chose the records."),
    "settings": N_("All settings, as JSON."),
    "seed": N_("Seed of a random method."),
    "version": N_("Version of Zapas."),
    "made_at": N_("Time of the computation, UTC."),
    "imports": N_("Imports that the run's records come from."),
    "latest": N_("True for the run that stands for its assessment."),
    "out_of_date": N_("True where the run's inputs have changed since."),
    "se": N_("Standard error; for an index, on the log scale."),
    "level": N_("Level of the interval, such as 0.95."),
    "status": N_("ok, or a code for why there is no figure."),
    "name": N_("Name of the check."),
    "title": N_("The check in words."),
    "subject": N_("The series, strata or parameters concerned."),
    "threshold": N_("The limit that the value is held to."),
    "verdict": N_("pass, warn or fail. A check fails where the number should not be used."),
    "next_step": N_("What to do next."),
    "advice.year": N_("The year that the TAC is for."),
    "risk": N_("Chance of being under Blim at the start of the year after the TAC year."),
    "steps": N_("The steps from stock to TAC, as JSON."),
    "advice": N_("Number of this piece of advice."),
    "advice.out_of_date": N_("True where settings, catches, TACs or runs have changed since."),
    "advice.tac_t": N_("The recommended TAC, tonnes."),
    "rule_tac_t": N_("The TAC that the rule and its limits give, tonnes."),
    "signed": N_("True where the advice is signed."),
    "correction": N_("True for a correction of the approved TAC of the same year."),
    "signed_advice.year": N_("The year that the TAC is for."),
    "signed_advice.tac_t": N_("The recommended TAC, tonnes."),
    "signed_advice.version": N_("Which of that year's signatures this is, from 1."),
    "signed_by": N_("Who signed."),
    "signed_at": N_("Time of the signature, UTC."),
    "advice_alternatives.year": N_("The year that the TAC is for."),
    "advice_alternatives.tac_t": N_("The TAC that the rule and its limits give, tonnes."),
    "caveats.year": N_("The year that the TAC is for."),
    "size_compositions.assessment": N_("Name of the assessment; null for samples of the catch."),
    "size_from_mm": N_("Where the size class begins, mm; null for animals with no such size."),
    "size_to_mm": N_("Where the next size class begins, mm."),
    "size_compositions.abundance": N_(
        "Animals in the surveyed area, per unit of effort for traps, or in the samples."
    ),
    "size_compositions.biomass_t": N_("Their weight, tonnes; null unless all have a weight."),
    "evaluation": N_("Number of the test of the rule."),
    "signed_advice.evaluation": N_("The test of the rule that the signed report shows, if any."),
    "evaluations.rule": N_("stock_file, traditional or no_fishing."),
    "evaluations.rate": N_("The rule's target rate, from 0 to 1; null for an index rule."),
    "evaluations.scenario": N_("base, or the trouble that the stock meets."),
    "evaluations.period": N_("short (years 1-5), medium (6-15) or long (the rest)."),
    "evaluations.metric": N_(
        "risk, catch_t, biomass_t, catch_variation, closed_share or above_target."
    ),
    "evaluations.value": N_("The metric: tonnes, or a share from 0 to 1."),
    "evaluations.se": N_("Monte Carlo error of the value."),
    "evaluations.run": N_("The run that served as the true stock."),
    "evaluations.out_of_date": N_(
        "True where the records, the run, the rule or the test's settings have changed since."
    ),
    "code": N_("The kind of caveat; for a warning, the name of its check."),
    "text": N_("The caveat in English."),
}


def describe(table: str, column: str) -> str:
    """The meaning of a column of a public table."""
    table = "estimates" if table == "run_estimates" else table
    return COLUMNS.get(f"{table}.{column}") or COLUMNS.get(column, KEPT)
