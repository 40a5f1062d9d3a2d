"""`zapas variants`."""

from collections import defaultdict
from itertools import groupby
from typing import Annotated, Any

import typer

from zapas.cli import terminal
from zapas.cli.options import Db, Json, Stock
from zapas.cli.terminal import say, term
from zapas_core.messages import N_, English, Figure, joined

Row = dict[str, Any]
_NUMBERS = (N_("biomass, t"), N_("se"), N_("lower"), N_("upper"), N_("caught"))
_TITLES = {
    "variant_standardised": N_("Polynomial, standardised"),
    "variant_raw": N_("Polynomial, raw catches"),
    "variant_ten_days": N_("Leslie, ten days"),
    "variant_kalman": N_("Kalman filter"),
}


def variants(
    stock: Stock,
    season: Annotated[
        int | None, typer.Option(metavar="YEAR", help="Show only this season. Default: all.")
    ] = None,
    where: Annotated[
        str | None, typer.Option(metavar="SQL", help="Predicate on daily_reports.")
    ] = None,
    pairs: Annotated[
        list[str] | None,
        typer.Option("--set", metavar="KEY=VALUE", help="A setting, for each variant that has it."),
    ] = None,
    as_json: Json = False,
    db: Db = None,
) -> None:
    """Set four variants of Leslie's method side by side, and store their runs.

    They are the polynomial method on standardised and on raw catches, ten-day Leslie, and the
    Kalman filter.
    """
    from zapas.api import assessing as api
    from zapas.assessing.assessment import parse_settings
    from zapas.assessing.variants import method_with

    by_method = defaultdict(list)
    for pair in pairs or ():
        by_method[method_with(pair.partition("=")[0].split(".")[0].strip())].append(pair)
    settings: dict[str, Any] = {}
    for method, own in by_method.items():
        settings |= parse_settings(own, method)
    with terminal.progress_display() as progress:
        table = api.variants(
            stock, season=season, where=where, settings=settings, db=db, progress=progress
        )
    rows = terminal.records(table)
    if as_json:
        terminal.print_json(rows)
        return
    for year, alike in groupby(rows, key=lambda row: row["season"]):
        _print_season(year, list(alike))
    say(N_("A variant that fails a check should not be used. The view `checks` says what to do."))


def _print_season(year: int, rows: list[Row]) -> None:
    catch = terminal.figure(rows[0]["catch_t"])
    season = N_("Season {year}: {catch} t caught", year=year, catch=catch)
    say(joined([season, *terminal.intervals(row["level"] for row in rows)], "; "))
    cells = list(map(_cells, rows))
    terminal.print_table([N_("variant"), *_NUMBERS, N_("checks")], cells, right=_NUMBERS)
    if any(row[3].endswith("*") for row in cells):
        say(terminal.CUT_OFF)
    for row in rows:
        if row["reason"]:
            say(joined([_TITLES[row["assessment"]], English(row["reason"])], ". "))
    print()


def _cells(row: Row) -> list[str]:
    title, biomass = _TITLES[row["assessment"]], row["biomass"]
    if biomass is None:
        return [title, *[""] * len(_NUMBERS), N_("no estimate")]
    # Only the Kalman variant lets animals in, and with them a catch above the initial biomass.
    least = 0.0 if row["assessment"] == "variant_kalman" else min(row["catch_t"], biomass)
    lower = row["lower"] or 0.0
    verdict = N_("{count} warn", count=len(row["warned"])) if row["warned"] else term("pass")
    return [
        title,
        terminal.figure(biomass),
        terminal.figure(row["se"]),
        Figure(terminal.figure(max(lower, least)) + ("*" if lower < least else "")),
        terminal.figure(row["upper"]) or term("inf"),
        f"{row['exploitation_rate']:.0%}",
        f"{term('FAIL')} {', '.join(row['failed'])}" if row["failed"] else verdict,
    ]
