"""`zapas scenarios`."""

from collections.abc import Sequence
from itertools import groupby
from pathlib import Path
from typing import Annotated, Any

import typer

from zapas.cli import terminal
from zapas.cli.options import Db, Json
from zapas.cli.terminal import say, term
from zapas_core.errors import CallError
from zapas_core.messages import N_, English, Figure, Message, joined

Row = dict[str, Any]
_HEADER = (
    N_("scenario"),
    N_("year"),
    N_("K, t"),
    "r",
    N_("MSY, t"),
    "B/Bmsy",
    "F/Fmsy",
    N_("P(safe)"),
    "RMSE, %",
)


def scenarios(
    stocks: Annotated[
        list[str] | None,
        typer.Argument(metavar="[STOCK]...", help="Default: all that have a production model."),
    ] = None,
    name: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="First fit and store one more scenario, of this name."),
    ] = None,
    pairs: Annotated[
        list[str] | None,
        typer.Option(
            "--set",
            metavar="KEY=VALUE",
            help="How that scenario differs from the leading one. KEY= restores a default.",
        ),
    ] = None,
    as_json: Json = False,
    db: Db = None,
) -> None:
    """Set a stock's production models side by side, and sum MSY over zones.

    Each assessment by the production model is a scenario. The leading one is the basis of advice,
    or else the one named production.
    """
    from zapas.api import scenarios as api

    if name is not None or pairs:
        if name is None or not pairs or not stocks:
            raise CallError("A new scenario needs a STOCK, --name NAME and --set KEY=VALUE.")
        _fit(stocks, name, pairs, db)
    found = api.scenarios(stocks, db=db)
    rows, totals = terminal.records(found.scenarios), terminal.records(found.total_msy)
    if as_json:
        terminal.print_json({"scenarios": rows, "total_msy": totals})
        return
    for stock, own in groupby(rows, key=lambda row: row["stock"]):
        _print_stock(stock, list(own))
    levels = Figure("/".join(dict.fromkeys(f"{100 * row['level']:g}%" for row in rows)))
    say(
        N_(
            "Medians, with {levels} intervals. Safe is B > Bmsy and F < Fmsy in that year.",
            levels=levels,
        )
    )
    for total in totals:
        say("", English(total["reason"] or "") or _total(total))


def _fit(stocks: Sequence[str], name: str, pairs: Sequence[str], db: Path | None) -> None:
    from warehouse.storage.database import Warehouse
    from zapas.assessing import runner
    from zapas.assessing.loading import LoadedStock
    from zapas.assessing.scenarios import derived
    from zapas.publishing.dossier import modelled_stocks

    warehouse = Warehouse.at(db)
    wanted = {
        each.stock.id: derived(each, name, pairs) for each in modelled_stocks(warehouse, stocks)
    }
    with terminal.progress_display() as progress:
        for stock, assessment in wanted.items():
            runner.assess(LoadedStock.read(warehouse, stock), assessment, progress)


def _print_stock(stock: str, rows: list[Row]) -> None:
    print(stock)
    terminal.print_table([*_HEADER, N_("checks")], list(map(_cells, rows)), right=_HEADER[1:])
    for row in rows[1:]:
        say(joined([f"  {row['scenario']}", row["differences"] or N_("the same settings")], ": "))
    if stale := [row["scenario"] for row in rows if row["out_of_date"]]:
        say(N_("Out of date, as the records have changed since: {names}.", names=", ".join(stale)))
    print()


def _cells(row: Row) -> list[str]:
    counts = ((row["failures"], N_("{count} FAIL")), (row["warnings"], N_("{count} warn")))
    return [
        row["scenario"],
        str(row["year"]),
        terminal.figure(row["k"]),
        _fixed(row["r"], ".3f"),
        terminal.figure(row["msy"]),
        _ratio(row, "b_bmsy"),
        _ratio(row, "f_fmsy"),
        _fixed(row["p_green"], ".0%"),
        _fixed(row["rmse"], ".1f"),
        joined((Message(said, {"count": n}) for n, said in counts if n), ", ") or term("pass"),
    ]


def _fixed(value: float | None, form: str) -> str:
    return "" if value is None else Figure(format(value, form))


def _ratio(row: Row, name: str) -> str:
    if row[name] is None:
        return ""
    return Figure(f"{row[name]:.2f} ({row[f'{name}_lower']:.2f}-{row[f'{name}_upper']:.2f})")


def _total(total: Row) -> str:
    value, lower, upper = (terminal.figure(total[key]) for key in ("msy", "msy_lower", "msy_upper"))
    return N_(
        "MSY summed over {stocks}: {value} t ({level:.0%} interval {lower}-{upper}), from the "
        "leading scenarios' draws.",
        stocks=", ".join(total["stocks"]),
        value=value,
        level=total["level"],
        lower=lower,
        upper=upper,
    )
