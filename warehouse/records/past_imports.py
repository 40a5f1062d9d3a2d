"""Where each import's file came from, and how it was read."""

import json
from dataclasses import dataclass
from typing import Any

from warehouse.storage.database import Warehouse
from warehouse.storage.sqltext import sql_file


@dataclass(frozen=True)
class PastImport:
    """An import into one stock. `reading` is JSON, and one of format 1 has no `path`."""

    number: int
    stock: str
    kind: str
    file: str
    sheet: str | None
    sha256: str
    reading: str
    path: str | None
    listed: bool
    adds: bool
    rejected: bool
    replaced: bool
    superseded_by: int | None

    @property
    def options(self) -> dict[str, Any]:
        """Those that would read the file the same way again."""
        reading = {key: value for key, value in json.loads(self.reading).items() if key != "stock"}
        flags = {"skip_bad": self.rejected, "adds": self.adds}
        return reading | {name: True for name, is_set in flags.items() if is_set}


def past_imports(warehouse: Warehouse) -> list[PastImport]:
    warehouse.require_analyst()
    if not warehouse.exists:
        return []
    with warehouse.read() as connection:
        rows = connection.execute(sql_file("past_imports", __name__)).fetchall()
    return [PastImport(*row) for row in rows]
