"""SQL from Python."""

from typing import TYPE_CHECKING

from zapas.recipe.paths import PathLike

if TYPE_CHECKING:
    import pandas as pd


def sql(query: str, *, db: PathLike | None = None) -> "pd.DataFrame":
    """Run one read-only query on the warehouse."""
    from warehouse.export.queries import query_frame
    from warehouse.storage.database import Warehouse

    return query_frame(Warehouse.at(db), query)
