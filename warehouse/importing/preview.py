"""What a dry run shows of a file, as far as it could be read."""

from dataclasses import dataclass

from warehouse.importing.refusals import RefusalError
from warehouse.importing.results import ImportResult

SAMPLE_ROWS = 10
REJECTED_ROWS = 200


@dataclass(frozen=True)
class HeaderUse:
    """How one header was understood. `column` is None where it is only kept, or is a wide one."""

    header: str
    column: str | None = None
    unit: str | None = None


@dataclass(frozen=True)
class RejectedRow:
    line: int
    reason: str
    content: str


@dataclass
class Preview:
    """Each step of an import fills in its part, until one is refused.

    `rows` are the first rows as the file has them, a cell for each header; `records` are the first
    good ones as they would be stored. Either `result` or `refusal` is set in the end.
    """

    sheets: tuple[str, ...] = ()
    sheet: str | None = None
    headers: tuple[HeaderUse, ...] = ()
    rows: tuple[tuple[str, ...], ...] = ()
    records: tuple[dict[str, object], ...] = ()
    rejected: tuple[RejectedRow, ...] = ()
    result: ImportResult | None = None
    refusal: RefusalError | None = None
