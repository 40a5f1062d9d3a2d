"""`zapas methods`."""

from typing import Annotated

import typer

from zapas.adapters.registry import METHODS, adapter
from zapas.cli import terminal
from zapas.cli.options import Db
from zapas.cli.terminal import say
from zapas_core.messages import N_, joined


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
        terminal.print_table([N_("method"), N_("main table"), N_("title")], rows)
        return
    chosen = adapter(method)
    say(joined([chosen.presentation.title, chosen.presentation.measures], ". "))
    say(N_("--where is a predicate on {table}.", table=chosen.main_table))
    if chosen.raw_table:
        say(N_("For a survey of measured animals, it is on {table}.", table=chosen.raw_table))
    say("")
    fields = describe_fields(chosen.settings)
    terminal.print_table(
        [N_("setting"), N_("takes"), N_("default"), N_("meaning")],
        [(field.key, field.takes, field.default, field.meaning) for field in fields],
    )
