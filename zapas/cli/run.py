"""`zapas run`."""

from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from zapas.cli import terminal
from zapas.cli.options import Db, Formats, Languages, Out, comma_list, format_list
from zapas.cli.terminal import say, term
from zapas.recipe.paths import DEFAULT_OUT, as_paths
from zapas_core.messages import N_, joined

if TYPE_CHECKING:
    from zapas.pipeline import Task


def run(
    stock_files: Annotated[
        list[Path], typer.Argument(metavar="STOCK.toml...", help="Stock files.")
    ],
    out: Out = Path(DEFAULT_OUT),
    formats: Formats = None,
    languages: Languages = None,
    replace: Annotated[
        bool, typer.Option("--replace", help="Let changed figures replace those already loaded.")
    ] = False,
    fresh: Annotated[
        bool, typer.Option("--fresh", help="Make the stock's records exactly those of its files.")
    ] = False,
    db: Db = None,
) -> None:
    """Import, assess, advise and report from stock files: only what is out of date."""
    from warehouse.storage.database import Warehouse
    from zapas.pipeline import Request, run_stock_files

    chosen = format_list(formats)
    request = Request(out, chosen, comma_list(languages), replace, fresh)
    with terminal.progress_display() as progress:
        print_steps(run_stock_files(Warehouse.at(db), as_paths(stock_files), request, progress))


def print_steps(steps: Iterable["Task"]) -> None:
    """Each step as soon as it ends, under its stock."""
    stock = None
    width = len(term("import"))  # The longest of the steps' names.
    for step in steps:
        if step.stock != stock:
            stock = step.stock
            print(stock)
        result = step.result
        if not (step.done or step.step == "note"):
            result = joined([N_("up to date"), result if step.step == "advise" else None], "; ")
        said = terminal.shown(joined([step.name, result], ": "))
        say(f"  {term(step.step):<{width}} " + said.replace("\n", f"\n   {'':<{width}}- "))
