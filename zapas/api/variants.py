"""The variants of Leslie's method side by side, from Python."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from zapas.recipe.paths import PathLike
from zapas_core.progress import Progress, silent

if TYPE_CHECKING:
    import pandas as pd


def variants(
    stock: str,
    *,
    season: int | None = None,
    where: str | None = None,
    settings: Mapping[str, Any] | None = None,
    db: PathLike | None = None,
    progress: Progress = silent,
) -> "pd.DataFrame":
    """Run and store four variants of Leslie's method on one subset of the daily reports.

    They are the polynomial method on standardised and on raw catches, ten-day Leslie, and the
    Kalman filter. Gives a row for each season and variant; `season` keeps only that one's.
    """
    from warehouse.storage.database import Warehouse
    from zapas.assessing.variants import run_variants, side_by_side

    runs = run_variants(Warehouse.at(db), stock, where, settings or {}, progress)
    return side_by_side(runs, season)
