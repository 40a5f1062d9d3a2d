"""The files behind a stock's records and runs, as a report may name them."""

import re
from collections.abc import Collection
from dataclasses import dataclass

from warehouse.database import Warehouse
from warehouse.sqltext import sql_file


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
        rows = connection.execute(sql_file("cited_files"), given).fetchall()
    return [
        CitedFile(number, kind, _without(vessels or [], name), *rest)
        for number, kind, name, vessels, *rest in rows
    ]


def _without(vessels: list[str], name: str) -> str:
    for vessel in sorted(vessels, key=len, reverse=True):
        if words := re.findall(r"[^\W_]+", vessel):
            pattern = r"(?<![^\W_])" + r"[\W_]*".join(words) + r"(?![^\W_])"
            name = re.sub(pattern, "…", name, flags=re.IGNORECASE)
    return name
