"""The largest input that is read. Each limit is far above real use."""

from warehouse.importing.refusals import RefusalError

UPLOAD_BYTES = 1 << 30
UNPACKED_BYTES = 1 << 30
COLUMNS = 1_000
SHEET_CELLS = 50_000_000
LINE_BYTES = 1 << 20


def require_few_columns(place: str, columns: int) -> None:
    if columns > COLUMNS:
        raise RefusalError(
            f"{place} has {columns:,} columns, and the limit is {COLUMNS:,}. Delete those that "
            "are not needed."
        )
