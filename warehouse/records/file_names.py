"""The names of imported files, for checks that point to rows."""

from pathlib import PureWindowsPath

from warehouse.records.masking import mask_name
from warehouse.storage.database import Warehouse


def public_file_names(warehouse: Warehouse, stock: str) -> dict[int, str]:
    """By import, with no folder and no name of a vessel of the stock."""
    with warehouse.read() as connection:
        files = connection.execute(
            "SELECT import, file FROM main.imports WHERE stock = ?", [stock]
        ).fetchall()
        found = connection.execute(
            "SELECT DISTINCT vessel FROM store.daily_reports WHERE stock = ?", [stock]
        ).fetchall()
    vessels = [vessel for (vessel,) in found if vessel]
    return {number: mask_name(PureWindowsPath(file).name, vessels) for number, file in files}
