"""`zapas verify`."""

from dataclasses import asdict
from typing import TYPE_CHECKING, Annotated

import typer

from zapas.cli import terminal
from zapas.cli.options import Db, Json
from zapas.cli.terminal import say, term
from zapas_core.errors import ZapasError
from zapas_core.messages import N_, joined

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
            "{troubled} of {all} stored results could not be reproduced. Use the "
            "version of Zapas that made them, or restore the warehouse from a backup; `zapas "
            "assess` makes a new run from today's records.",
            troubled=troubled,
            all=len(findings),
        )


def _print(findings: list["Finding"]) -> None:
    if not findings:
        say(N_("There are no runs to verify."))
        return
    rows = [
        [f"{term(each.kind)} {each.id}", each.stock, each.name, term(each.verdict), _remark(each)]
        for each in findings
    ]
    header = ["result", "stock", "of", "recomputed", "remark"]
    terminal.print_table(list(map(term, header)), rows)
    for each in findings:
        if each.differences:
            heading = f"{term(each.kind).capitalize()} {each.id} ({each.stock}, "
            say("", joined([heading, each.name, ")"], ""))
            say(*map(terminal.bullet, each.differences[:_DIFFERENCES_SHOWN]))
        if more := each.differences[_DIFFERENCES_SHOWN:]:
            say(terminal.bullet(N_("and {more:,} more, which --json lists", more=len(more))))
    if all(each.verdict == "same" for each in findings):
        say("", N_("Every result was reproduced."))


def _remark(finding: "Finding") -> str:
    remarks = {
        N_("out of date"): finding.out_of_date,
        N_("made by Zapas {version}", version=finding.version): finding.other_version,
    }
    return joined((remark for remark, holds in remarks.items() if holds), "; ")
