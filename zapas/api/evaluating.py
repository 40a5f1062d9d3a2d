"""Testing a harvest rule in closed loop, from Python."""

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from zapas.recipe.paths import PathLike
from zapas_core.progress import Progress, silent

if TYPE_CHECKING:
    import pandas as pd
    from pydantic import BaseModel

    from warehouse.results.evaluation import Evaluation


class EvaluationResult:
    """A stored evaluation. `summary` is the answer in a sentence, and `verdict` its figures.

    `metrics` has the rows of the view `evaluations`, `paths` each year's stock, catch and risk,
    and `refits` the simulated assessments, of which `failed_refits` gave no TAC. `notes` say what
    was assumed. `evaluation` is its number, `run` that of the true stock, `first_year` that of the
    first simulated TAC, and `settings` has every default filled in.
    """

    def __init__(self, evaluation: "Evaluation") -> None:
        from reports.advice.evaluation.answer import answer
        from reports.common.language import Language

        results = evaluation.results
        self.stock: str = evaluation.stock
        self.evaluation: int | None = evaluation.id
        self.run: int = evaluation.inputs.run
        self.first_year: int = results.first_year
        self.settings: dict[str, Any] = dict(evaluation.inputs.settings)
        self.summary: str = answer(evaluation, Language())
        self.verdict: dict[str, Any] = results.verdict.model_dump(mode="json")
        self.notes: list[str] = [str(note) for note in evaluation.all_notes]
        self.failed_refits: int = sum(row.failed for row in results.refits)
        self.metrics: pd.DataFrame = _frame(results.metrics)
        self.paths: pd.DataFrame = _frame(results.paths)
        self.refits: pd.DataFrame = _frame(results.refits)

    def __repr__(self) -> str:
        return self.summary


def evaluate(
    stock: str, *, db: PathLike | None = None, progress: Progress = silent
) -> EvaluationResult:
    """Test the stock's harvest rule in closed loop, unless the stored test still stands.

    The settings are those of `[evaluation]` in the stock file, or else the defaults.

    Args:
        stock: The stock's id.
        db: The warehouse file.
        progress: Told how the work is going.

    Example:
        >>> tested = zapas.evaluate("tanner-crab")
        >>> sorted(set(tested.metrics["rule"]))
        ['no_fishing', 'stock_file', 'traditional']
    """
    from warehouse.storage.database import Warehouse
    from zapas.evaluating import evaluate_stock

    return EvaluationResult(evaluate_stock(Warehouse.at(db), stock, progress))


def _frame(rows: Iterable["BaseModel"]) -> "pd.DataFrame":
    import pandas as pd

    return pd.DataFrame(map(dict, rows)).astype({"rate": float})
