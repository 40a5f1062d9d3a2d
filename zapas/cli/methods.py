"""`zapas methods`."""

from typing import Annotated

import typer

from zapas.adapters.registry import METHODS, adapter
from zapas.cli import terminal
from zapas.cli.options import Db


def methods(
    method: Annotated[
        str | None, typer.Argument(metavar="[METHOD]", help="Show this method's settings.")
    ] = None,
    db: Db = None,
) -> None:
    """List the methods, or one method's settings."""
    from zapas.settings.describing import describe_fields

    if method is None:
        rows = [
            (name, adapter(name).main_table, adapter(name).presentation.title) for name in METHODS
        ]
        terminal.print_table(["method", "main table", "title"], rows)
        return
    chosen = adapter(method)
    print(f"{chosen.presentation.title}. {chosen.presentation.measures}")
    print(f"--where is a predicate on {chosen.main_table}.\n")
    fields = describe_fields(chosen.settings)
    terminal.print_table(
        ["setting", "takes", "default", "meaning"],
        [(field.key, field.takes, field.default, field.meaning) for field in fields],
    )
