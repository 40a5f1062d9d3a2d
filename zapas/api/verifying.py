"""Recomputing stored results from Python."""

from dataclasses import asdict, fields
from typing import TYPE_CHECKING

from zapas.recipe.paths import PathLike
from zapas_core.progress import Progress, silent

if TYPE_CHECKING:
    import pandas as pd


def verify(
    run: int | None = None,
    *,
    stock: str | None = None,
    db: PathLike | None = None,
    progress: Progress = silent,
) -> "pd.DataFrame":
    """Recompute stored runs and advice from the inputs that they keep. Nothing is written.

    A row for each, with `kind`, `id`, `stock`, `name`, `verdict` (`same`, `differs` or `failed`),
    `out_of_date`, `version` and `differences`. With `run`, only that run and the advice from it.
    """
    import pandas as pd

    from warehouse.storage.database import Warehouse
    from zapas.verification import service

    findings = service.verify(Warehouse.at(db), run, stock, progress)
    columns = [each.name for each in fields(service.Finding)]
    return pd.DataFrame([asdict(each) for each in findings], columns=columns)
