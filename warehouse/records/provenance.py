"""The files behind a stock's records and runs, as a report may name them."""

from collections.abc import Collection
from dataclasses import dataclass

from warehouse.records.masking import mask_name
from warehouse.storage.database import Warehouse
from warehouse.storage.sqltext import sql_file


@dataclass(frozen=True)
class CitedFile:
    """One import. In `name`, which includes the sheet, `…` stands for a vessel."""

    number: int
    kind: str
    name: str
    sha256: str
    rows_loaded: int
    rows_rejected: int
    undone: bool


def cited_files(warehouse: Warehouse, stock: str, read: Collection[int]) -> list[CitedFile]:
    """The imports in use, and those that runs have `read`, even if they were undone since."""
    with warehouse.read() as connection:
        given = {"stock": stock, "read": sorted(read)}
        rows = connection.execute(sql_file("cited_files", __name__), given).fetchall()
    files = []
    for number, kind, name, vessels, sha256, loaded, rejected, undone in rows:
        # The vessels of an undone import have left the warehouse, so none can be looked for.
        shown = "…" if undone and kind == "daily_reports" else mask_name(name, vessels or [])
        files.append(CitedFile(number, kind, shown, sha256, loaded, rejected, undone))
    return files
