"""`zapas evaluate`: test a stock's rule by the `[evaluation]` that its file has now."""

from dataclasses import replace

from warehouse.records.stocks import Stock, load_stock, save_stock
from warehouse.results.evaluation import Evaluation
from warehouse.storage.database import Warehouse
from zapas.assessing.loading import LoadedStock
from zapas.evaluation.service import refresh_evaluation
from zapas.recipe.home import written_definition
from zapas_core.errors import ZapasError
from zapas_core.progress import Progress, silent


def evaluate_stock(warehouse: Warehouse, stock: str, progress: Progress = silent) -> Evaluation:
    warehouse.require_analyst()
    _follow_file(warehouse, load_stock(warehouse, stock))
    return refresh_evaluation(LoadedStock.read(warehouse, stock), progress)[0]


def _follow_file(warehouse: Warehouse, stock: Stock) -> None:
    """A test may take minutes, which must not go to settings or a rule that have been edited."""
    stored, written = stock.definition, written_definition(warehouse, stock)
    if written is None:
        return
    if (written.advice, written.reference_points) != (stored.advice, stored.reference_points):
        raise ZapasError(
            'The rule or the reference points in the stock file of "{stock}" have changed since it '
            "was run. Give it to `zapas run` first.",
            stock=stock.id,
        )
    if written.evaluation != stored.evaluation:
        definition = stored.model_copy(update={"evaluation": written.evaluation})
        save_stock(warehouse, replace(stock, definition=definition))
