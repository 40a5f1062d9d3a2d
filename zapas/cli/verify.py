"""`zapas verify`."""

from dataclasses import asdict
from typing import TYPE_CHECKING, Annotated

import typer

from zapas.cli import terminal
from zapas.cli.options import Db, Json
from zapas_core.errors import ZapasError

if TYPE_CHECKING:
    from zapas.verification.service import Finding

_DIFFERENCES_SHOWN = 8


def verify(
    run: Annotated[
        int | None,
        typer.Argument(
            metavar="[RUN]",
            min=1,
            max=2**31 - 1,
            help="One run, with the advice from it. Default: everything stored.",
        ),
    ] = None,
    stock: Annotated[
        str | None, typer.Option("--stock", metavar="ID", help="Only this stock.")
    ] = None,
    as_json: Json = False,
    db: Db = None,
) -> None:
    """Recompute stored runs and advice from their own inputs, and report any difference."""
    from warehouse.storage.database import Warehouse
    from zapas.verification import service

    with terminal.progress_display() as progress:
        findings = service.verify(Warehouse.at(db), run, stock, progress)
    if as_json:
        terminal.print_json([asdict(each) for each in findings])
    else:
        _print(findings)
    if troubled := sum(each.verdict != "same" for each in findings):
        raise ZapasError(
            f"{troubled} of {len(findings)} stored results could not be reproduced. Use the "
            "version of Zapas that made them, or restore the warehouse from a backup; `zapas "
            "assess` makes a new run from today's records."
        )


def _print(findings: list["Finding"]) -> None:
    if not findings:
        print("There are no runs to verify.")
        return
    rows = [
        [f"{each.kind} {each.id}", each.stock, each.name, each.verdict, _remark(each)]
        for each in findings
    ]
    terminal.print_table(["result", "stock", "of", "recomputed", "remark"], rows)
    for each in findings:
        if each.differences:
            print(f"\n{each.kind.capitalize()} {each.id} ({each.stock}, {each.name})")
            print(*(f"- {said}" for said in each.differences[:_DIFFERENCES_SHOWN]), sep="\n")
        if more := each.differences[_DIFFERENCES_SHOWN:]:
            print(f"- and {len(more):,} more, which --json lists")
    if all(each.verdict == "same" for each in findings):
        print("\nEvery result was reproduced.")


def _remark(finding: "Finding") -> str:
    remarks = {
        "out of date": finding.out_of_date,
        f"made by Zapas {finding.version}": finding.other_version,
    }
    return "; ".join(remark for remark, holds in remarks.items() if holds)
