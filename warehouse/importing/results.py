"""What an import did, and what a dry run shows of a file."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from warehouse.importing.refusals import RefusalError
from zapas_core.messages import N_, Message, counted, joined

SAMPLE_ROWS = 10
REJECTED_ROWS = 200


@dataclass(frozen=True)
class Counts:
    """What became of one stock's rows. `replaced` counts earlier records put out of use."""

    stock: str | None
    loaded: int
    skipped: int
    rejected: int
    replaced: int

    @property
    def read(self) -> int:
        return self.loaded + self.skipped + self.rejected


@dataclass(frozen=True)
class ImportResult:
    """The import of a file or a sheet. It has no `id` after a dry run or a repeat.

    `skipped` gives the rows for each reason, and `reading` says how the columns were understood.
    """

    id: int | None
    kind: str
    file: str
    stocks: tuple[Counts, ...]
    notes: tuple[str, ...] = ()
    sheet: str | None = None
    skipped: Mapping[str, int] = field(default_factory=dict)
    reading: str = ""

    @property
    def name(self) -> str:
        return table_name(self.file, self.sheet)

    @property
    def total(self) -> Counts:
        rows = [(each.loaded, each.skipped, each.rejected, each.replaced) for each in self.stocks]
        return Counts(None, *map(sum, zip(*rows, strict=True)))

    @property
    def summary(self) -> Message:
        total = self.total
        read = counted("{n} row read", "{n} rows read", total.read)
        others = fates({**self.skipped, N_("rejected"): total.rejected})
        parts = joined([read, N_("{loaded:,} loaded", loaded=total.loaded), others], ", ")
        replaced = counted(
            "{n} earlier record replaced", "{n} earlier records replaced", total.replaced
        )
        return joined([parts, replaced if total.replaced else None], "; ")


def table_name(file: str, sheet: str | None) -> str:
    return file if sheet is None else N_("{file}, sheet {sheet}", file=file, sheet=sheet)


def fates(counts: Mapping[str, int]) -> Message:
    """Such as `2 skipped as totals, 1 rejected`."""
    return joined(
        (N_("{count:,} {fate}", count=count, fate=fate) for fate, count in counts.items() if count),
        ", ",
    )


def combined(results: Sequence[ImportResult]) -> ImportResult:
    """The sheets of one file as one result."""
    if len(results) == 1:
        return results[0]
    return replace(
        results[0],
        sheet=None,
        stocks=tuple(counts for result in results for counts in result.stocks),
        notes=tuple(note for result in results for note in result.notes),
        skipped=sum((Counter(result.skipped) for result in results), Counter()),
    )


@dataclass(frozen=True)
class HeaderUse:
    """How one header was understood. `column` is None where it is only kept, or is a wide one."""

    header: str
    column: str | None = None
    unit: str | None = None


@dataclass(frozen=True)
class RejectedRow:
    """`cells` are the row's text by column, where that has been looked up."""

    line: int
    reason: str
    content: str
    cells: Mapping[str, str] = field(default_factory=dict)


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
