"""`zapas import`."""

from pathlib import Path
from typing import Annotated, Any

import typer

from warehouse.storage.kinds import KINDS
from zapas.api.records import load_files
from zapas.cli import terminal
from zapas.cli.options import Db
from zapas.cli.terminal import say
from zapas.cli.usage import placeholders
from zapas_core.errors import CallError
from zapas_core.messages import N_, choose_from, joined


def _option(name: str, form: str | None, meaning: str) -> Any:
    return typer.Option(name, metavar=form, help=meaning)


def import_files(
    kind: Annotated[str, typer.Argument(metavar="KIND", help=choose_from(KINDS))],
    files: Annotated[
        list[Path],
        typer.Argument(metavar="FILE...", help="CSV or other text, xlsx, xls, ods or Parquet."),
    ],
    stock: Annotated[
        str | None,
        typer.Option(
            "--stock", metavar="ID", help="The stock, unless the file has a stock column."
        ),
    ] = None,
    zone: Annotated[
        str | None, typer.Option("--zone", metavar="CODE", help="The zone of a new stock.")
    ] = None,
    headers: Annotated[
        list[str] | None,
        typer.Option("--map", metavar="COLUMN=HEADER", help="The header that holds a column."),
    ] = None,
    units: Annotated[
        list[str] | None,
        typer.Option("--unit", metavar="COLUMN=UNIT", help="A column's unit in the file."),
    ] = None,
    sheet: Annotated[
        str | None,
        typer.Option("--sheet", metavar="NAME", help="A workbook's sheet; * matches several."),
    ] = None,
    where: Annotated[
        str | None, _option("--where", "SQL", N_("Read only the rows that match."))
    ] = None,
    compute: Annotated[
        list[str] | None, _option("--compute", "COLUMN=SQL", N_("Work a column out from others."))
    ] = None,
    route: Annotated[
        list[str] | None, _option("--route", "VALUE=STOCK", N_("The stock of a species or a zone."))
    ] = None,
    wide: Annotated[
        str | None,
        _option("--wide", "WHAT", N_("A wide table's columns: series, se_log, fleets or sources.")),
    ] = None,
    add_up: Annotated[
        bool, _option("--add-up", None, N_("Add up a year's fleets or areas, or a haul's animals."))
    ] = False,
    haul_table: Annotated[
        str | None, _option("--haul-table", "FILE", N_("The file or sheet that lists all hauls."))
    ] = None,
    header_line: Annotated[
        int | None, _option("--header-line", "N", N_("The header's line."))
    ] = None,
    encoding: Annotated[
        str | None, _option("--encoding", "NAME", N_("Such as windows-1251."))
    ] = None,
    separator: Annotated[
        str | None, _option("--separator", "MARK", N_("Such as ; or tab."))
    ] = None,
    decimal: Annotated[
        str | None, _option("--decimal", "MARK", N_("point, comma or both."))
    ] = None,
    dates: Annotated[
        str | None, _option("--dates", "ORDER", N_("dmy, mdy, ymd or serial."))
    ] = None,
    missing: Annotated[
        list[str] | None, _option("--missing", "CODE", N_("A code for no value, such as -999."))
    ] = None,
    real: Annotated[
        list[str] | None,
        _option("--real", "FIGURE", N_("A figure, such as 9999, that is no code.")),
    ] = None,
    repeated: Annotated[
        str | None,
        _option("--repeated", "HOW", N_("A TAC on each fleet's row counts: once, or each.")),
    ] = None,
    blank: Annotated[
        str | None, _option("--blank", "WHAT", N_("A blank catch is: zero, or unknown."))
    ] = None,
    replace: Annotated[
        bool, typer.Option("--replace", help="Let changed figures replace those already loaded.")
    ] = False,
    replaces: Annotated[
        int | None,
        typer.Option("--replaces", metavar="N", help="This file takes the place of import N."),
    ] = None,
    adds: Annotated[
        bool, typer.Option("--adds", help="These rows add to those loaded, and replace none.")
    ] = False,
    skip_bad: Annotated[
        bool, typer.Option("--skip-bad", help="Load the good rows, and list the bad ones.")
    ] = False,
    dry_run: Annotated[
        bool, typer.Option("--dry-run", help="Say what would be loaded, and change nothing.")
    ] = False,
    db: Db = None,
) -> None:
    """Load files of one kind of record: all of them, or none.

    Makes the warehouse and the stock if need be. Rows that are already loaded are skipped.
    """
    options = {
        "map": _pairs("--map", "COLUMN=HEADER", headers),
        "unit": _pairs("--unit", "COLUMN=UNIT", units),
        "compute": _pairs("--compute", "COLUMN=SQL", compute),
        "route": _pairs("--route", "VALUE=STOCK", route),
        "where": where,
        "wide": wide,
        "add_up": add_up,
        "haul_table": haul_table,
        "sheet": sheet,
        "header_line": header_line,
        "encoding": encoding,
        "separator": separator,
        "decimal": decimal,
        "dates": dates,
        "missing": missing or [],
        "real": real or [],
        "repeated": repeated,
        "blank": blank,
        "replace": replace,
        "replaces": replaces,
        "adds": adds,
        "skip_bad": skip_bad,
    }
    with terminal.progress_display() as progress:
        results = load_files(
            kind, files, options, stock=stock, zone=zone, dry_run=dry_run, db=db, progress=progress
        )
    for result in results:
        number = "" if result.id is None else N_("(import {number})", number=result.id)
        say(joined([joined([result.name, result.summary], ": "), number]))
        for note in filter(None, (result.reading, *result.notes)):
            terminal.note(note)
        if result.total.rejected and result.id is not None:
            query = f"FROM rejected_rows WHERE import = {result.id}"
            terminal.note(N_('To list the rejected rows: zapas sql "{query}"', query=query))
    if dry_run:
        say(N_("Dry run: nothing was imported."))


def _pairs(option: str, form: str, given: list[str] | None) -> dict[str, str]:
    pairs: dict[str, str] = {}
    for pair in given or ():
        column, sign, value = (part.strip() for part in pair.partition("="))
        if not (column and sign and (value or option == "--map")):
            raise CallError(
                '{option} takes {form}, not "{pair}".',
                option=option,
                form=placeholders(form),
                pair=pair,
            )
        if pairs.setdefault(column, value) != value:
            raise CallError(
                "{option} names {column} twice. Keep one.", option=option, column=column
            )
    return pairs
