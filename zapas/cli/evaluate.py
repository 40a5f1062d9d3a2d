"""`zapas evaluate`."""

from typing import TYPE_CHECKING

from reports.common.language import spoken
from zapas.cli import terminal
from zapas.cli.options import Db, Json, Stock
from zapas.cli.terminal import say

if TYPE_CHECKING:
    from warehouse.results.evaluation import Evaluation


def evaluate(stock: Stock, as_json: Json = False, db: Db = None) -> None:
    """Test the harvest rule in closed loop: its risk and its catch, beside other rates.

    The settings are those of [evaluation] in the stock file, or else the defaults. A stored test
    that is up to date is shown at once.
    """
    from warehouse.storage.database import Warehouse
    from zapas.evaluating import evaluate_stock

    with terminal.progress_display() as progress:
        evaluation = evaluate_stock(Warehouse.at(db), stock, progress)
    if as_json:
        _print_json(evaluation)
    else:
        _print(evaluation)


def _print_json(evaluation: "Evaluation") -> None:
    from zapas.api.evaluating import EvaluationResult

    result = vars(EvaluationResult(evaluation))
    tables = {name: terminal.records(result[name]) for name in ("metrics", "paths", "refits")}
    terminal.print_json(result | tables)


def _print(evaluation: "Evaluation") -> None:
    from reports.advice.evaluation.answer import answer, design
    from reports.advice.evaluation.tables import tables

    _ = spoken()
    say(answer(evaluation, _), "", design(evaluation, _))
    for table in tables(evaluation, _):
        say("", table.caption)
        terminal.print_table(table.header, table.rows, right=table.header[table.text_columns :])
        if table.note:
            say(table.note)
    say("", *(terminal.bullet(note.message) for note in evaluation.all_notes))
