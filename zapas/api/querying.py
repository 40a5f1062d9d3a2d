"""SQL from Python."""

from typing import TYPE_CHECKING

from zapas.api.paths import PathLike
from zapas.errors import plain_errors

if TYPE_CHECKING:
    import pandas as pd


def sql(query: str, *, db: PathLike | None = None) -> "pd.DataFrame":
    """Run one read-only query on the warehouse."""
    from warehouse.database import Warehouse
    from warehouse.queries import query_frame

    with plain_errors():
        return query_frame(Warehouse.at(db), query)
