"""Size composition of the commercial catch, from its measured samples."""

import pandas as pd

from warehouse.records.aliases import aliases_of
from warehouse.storage.database import Warehouse


def catch_samples(warehouse: Warehouse, stock: str) -> pd.DataFrame:
    """The animals of no tow by year, sex and 5 mm class. A shared warehouse may read it."""
    with warehouse.read() as connection:
        found = connection.execute(
            "SELECT * EXCLUDE (stock) FROM store.catch_samples WHERE stock = ? ORDER BY ALL",
            [stock],
        ).df()
        aliases = aliases_of(warehouse)
    return aliases.frame(found.astype({"survey": "str", "year": "int64", "sex": "str"}))
