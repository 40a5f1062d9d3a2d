"""TAC advice from Python."""

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from zapas.recipe.paths import PathLike
from zapas_core.progress import Progress, silent

if TYPE_CHECKING:
    import pandas as pd

    from warehouse.results.advice import Advice


class AdviceResult:
    """Stored advice: `year`, `status`, `tac_t`, `rule_tac_t`, `risk`, `traditional_t`, `notes` and
    the basis `run`, with the data frames `steps`, `forecast`, `options`, `option_years` (each
    option's forecast), `premises`, `alternatives`, `subzones`, `index_terms`,
    `hindsight`, and `bridge` (each step from
    last year's TAC). `difference` is the bridge with all that concerns the stock in one row.

    With no advice, `tac_t` is None and `summary` says why. For a signed year this is still today's
    advice; the view `advice` has the signed one.
    """

    def __init__(self, advice: "Advice") -> None:
        self.year: int = advice.year
        self.status: str = advice.status
        self.tac_t: float | None = advice.tac_t
        self.risk: float | None = advice.risk
        self.traditional_t: float | None = advice.traditional.tac_t if advice.traditional else None
        self.rule_tac_t: float | None = None if advice.tac_t is None else advice.by_rule_t
        self.run: int | None = advice.basis.run
        self.summary: str = str.__str__(advice.summary)
        self.notes: list[str] = [str(note) for note in advice.notes]
        self.steps: pd.DataFrame = _frame(
            map(dict, advice.steps), "name tac_t bound_t changed reason"
        )
        self.forecast: pd.DataFrame = _frame(
            map(dict, advice.forecast), "year median_t lower_t upper_t catch_t risk"
        )
        self.options: pd.DataFrame = _frame(
            (dict(option.next_year) | dict(option) for option in advice.options),
            "name title catch_t rate change median_t lower_t upper_t risk exceeds_stock "
            "years_to_rebuild years_to_target",
        ).astype({"years_to_rebuild": "Int64", "years_to_target": "Int64"})
        self.option_years: pd.DataFrame = _frame(
            (dict(option) | dict(year) for option in advice.options for year in option.forecast),
            "name title year median_t lower_t upper_t catch_t risk exceeds_stock",
        )
        parts = advice.difference.parts if advice.difference else {}
        steps = [{"cause": cause, "change_t": tonnes} for cause, tonnes in parts.items()]
        self.bridge: pd.DataFrame = _frame(steps, "cause change_t")
        of_stock = dict.fromkeys(("revised_records", "new_records", "assessment"), "stock")
        causes = self.bridge.replace({"cause": of_stock}).groupby("cause", sort=False)
        self.difference: pd.DataFrame = causes.sum().reset_index()
        self.alternatives: pd.DataFrame = _frame(
            map(dict, advice.alternatives), "assessment run status stock_t tac_t risk"
        )
        self.premises: pd.DataFrame = _frame(
            (dict(each) | {"what": str(each.what)} for each in advice.premises),
            "what tac_t first_t last_t risk",
        )
        self.subzones: pd.DataFrame = _frame(map(dict, advice.subzones), "zone share tac_t")
        terms = advice.index_rule.terms if advice.index_rule else ()
        self.index_terms: pd.DataFrame = _frame(map(dict, terms), "name value years missing")
        self.hindsight: pd.DataFrame = _frame(
            map(dict, advice.hindsight),
            "year data_year status stock_t stock_now_t advised_t traditional_t tac_t catch_t",
        )

    def __repr__(self) -> str:
        return self.summary


def advise(
    stock: str, *, year: int | None = None, db: PathLike | None = None, progress: Progress = silent
) -> AdviceResult:
    """Apply the stock file's harvest rule to the latest runs, and store the advice if it is new.

    Args:
        stock: The stock's id.
        year: The TAC year. By default, two years after the last data.
        db: The warehouse file.
        progress: Told how the work is going.

    Example:
        >>> advice = zapas.advise("tanner-crab")
        >>> advice.status, advice.tac_t == float(advice.steps["tac_t"].iloc[-1])
        ('ok', True)
    """
    from warehouse.storage.database import Warehouse
    from zapas.advice.service import refresh_advice
    from zapas.assessing.loading import LoadedStock

    advice, _made = refresh_advice(LoadedStock.read(Warehouse.at(db), stock), year, progress)
    return AdviceResult(advice)


def _frame(rows: Iterable[dict[str, Any]], columns: str) -> "pd.DataFrame":
    import pandas as pd

    frame = pd.DataFrame(list(rows), columns=columns.split())
    numbers = [name for name in frame if name.endswith("_t") or name in ("rate", "change", "risk")]
    return frame.astype(dict.fromkeys(numbers, float))
