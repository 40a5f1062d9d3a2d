"""`zapas assess`."""

from collections import defaultdict
from typing import TYPE_CHECKING, Annotated, Any

import typer

from reports.common.language import spoken
from zapas.adapters.registry import METHODS, adapter
from zapas.cli import terminal
from zapas.cli.options import Db, Json, Stock
from zapas.cli.sizes_text import print_sizes
from zapas.cli.terminal import say, term
from zapas_core.estimates import FOR_INFORMATION, FORECAST_CHECKS, places
from zapas_core.messages import N_, English, Figure, choose_from, joined

if TYPE_CHECKING:
    from warehouse.results.runs import Run


def assess(
    stock: Stock,
    method: Annotated[str, typer.Argument(metavar="METHOD", help=choose_from(METHODS))],
    name: Annotated[
        str | None, typer.Option(metavar="NAME", help="Name of the assessment. Default: METHOD.")
    ] = None,
    where: Annotated[
        str | None, typer.Option(metavar="SQL", help="Predicate on the method's main table.")
    ] = None,
    pairs: Annotated[
        list[str] | None,
        typer.Option(
            "--set",
            metavar="KEY=VALUE",
            help="A setting, as a TOML value or bare text. KEY= restores its default, and "
            "GROUP.KEY=VALUE leaves the rest of the group as it is. "
            "`zapas methods METHOD` lists them.",
        ),
    ] = None,
    as_json: Json = False,
    db: Db = None,
) -> None:
    """Run one method on a subset of a stock's records, and store the run.

    Where the stock file has an assessment of this name and method, its subset and settings are
    the starting point.
    """
    from warehouse.storage.database import Warehouse
    from zapas.assessing import runner
    from zapas.assessing.assessment import parse_settings, requested
    from zapas.assessing.loading import LoadedStock

    settings = parse_settings(pairs or (), method)
    loaded = LoadedStock.read(Warehouse.at(db), stock)
    assessment, from_file = requested(loaded.stock, method, name, where, settings)
    if from_file:
        terminal.note(
            N_('Starting from assessment "{name}" in the stock file.', name=assessment.name)
        )
    with terminal.progress_display() as progress:
        run = runner.assess(loaded, assessment, progress)
    if as_json:
        terminal.print_json(_document(run))
        return
    what = f"{run.stock}, {run.assessment} ({run.method})"
    say(N_("Run {run}: {what}", run=run.id, what=what))
    if run.where:
        say(N_("Subset: {where}", where=run.where))
    rows = terminal.records(run.estimates)
    _print_estimates(_with_catch_floor([row for row in rows if row["status"] == "ok"], run))
    _print_gaps([row for row in rows if row["status"] != "ok"])
    print_sizes(run)
    for alike in run.remarks():
        say("", joined([alike[0].title, f"({places(alike)}).", alike[0].next_step]))
    _print_checks(terminal.records(run.checks[~run.checks["name"].isin(FOR_INFORMATION)]))


def _document(run: "Run") -> dict[str, Any]:
    return {
        "run": run.id,
        "stock": run.stock,
        "assessment": run.assessment,
        "method": run.method,
        "where": run.where,
        "settings": run.settings,
        "estimates": terminal.records(run.estimates),
        "checks": terminal.records(run.checks),
    }


def _with_catch_floor(rows: list[dict[str, Any]], run: "Run") -> list[dict[str, Any]]:
    """Cut a lower limit off at the catch taken, which a stock with no inflow cannot be under."""
    from warehouse.results.runs import cut_off

    if adapter(run.method).role != "depletion":
        return rows
    biomass = run.rows("biomass")
    shown = {
        row["year"]: row for row in terminal.records(cut_off(biomass, run.catch_taken(biomass)))
    }
    return [shown[row["year"]] if row["quantity"] == "biomass" else row for row in rows]


def _print_gaps(rows: list[dict[str, Any]]) -> None:
    """Each reason once, with the quantities and years that it leaves blank."""
    for reason in dict.fromkeys(row["reason"] or row["status"] for row in rows):
        own = [row for row in rows if (row["reason"] or row["status"]) == reason]
        names = ", ".join(dict.fromkeys(term(row["quantity"]) for row in own))
        years = ", ".join(dict.fromkeys(str(row["year"]) for row in own if row["year"]))
        lacking = N_("No estimate of {names}.", names=names)
        if years:
            lacking = N_("No estimate of {names} in {years}.", names=names, years=years)
        say("", joined([lacking, English(reason)]))


def _print_estimates(rows: list[dict[str, Any]]) -> None:
    """A table for each yearly quantity, then one for the parameters."""
    groups: dict[tuple[str, str] | None, list[dict[str, Any]]] = defaultdict(list)
    for row in rows:
        groups[None if row["year"] is None else (row["quantity"], row["unit"])].append(row)
    for key, group in groups.items():
        title = N_("Parameters") if key is None else joined([term(key[0]), _unit(key[1])], ", ")
        say("", joined([title, *terminal.intervals(row["level"] for row in group)], "; "))
        labels = ("quantity", "survey", "series", "unit") if key is None else ("survey", "series")
        numbers = ("value", "se", "lower", "upper")
        used = [
            column
            for column in (*labels, "year", *numbers)
            if any(row[column] not in (None, "") for row in group)
        ]
        cells = [[_cell(row, column) for column in used] for row in group]
        terminal.print_table(list(map(term, used)), cells, right=list(map(term, numbers)))
        if any(row.get("cut") for row in group):
            say(terminal.CUT_OFF)


def _cell(row: dict[str, Any], column: str) -> str:
    value = row[column]
    if isinstance(value, float):
        return Figure(terminal.figure(value) + "*" * bool(column == "lower" and row.get("cut")))
    return {"quantity": term, "unit": _unit}.get(column, str)(value or "")


def _unit(name: str) -> str:
    return spoken().unit(name)


def _print_checks(rows: list[dict[str, Any]]) -> None:
    """Each kind of trouble once, with the years that it touches."""
    passed = sum(row["verdict"] == "pass" for row in rows)
    say("", N_("Checks: {passed} of {all} pass.", passed=passed, all=len(rows)))
    troubles: dict[tuple[str, str, str], list[str]] = defaultdict(list)
    for row in rows:
        if row["verdict"] != "pass":
            place = " ".join(str(row[key]) for key in ("survey", "year", "subject") if row[key])
            place = English(place) if row["name"] in FORECAST_CHECKS else place
            case = joined([place, terminal.figure(row["value"])], ": ")
            troubles[row["verdict"], row["title"], row["next_step"]].append(case)
    for (verdict, title, next_step), cases in sorted(troubles.items()):
        terminal.say_check(verdict, title, joined(cases, "; "), next_step)
