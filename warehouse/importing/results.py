"""What an import did, and the words that it is told in."""

from collections.abc import Iterable
from dataclasses import dataclass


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
    """One file's import. It has no `id` where nothing was stored: a dry run, or a repeat."""

    id: int | None
    kind: str
    file: str
    stocks: tuple[Counts, ...]
    notes: tuple[str, ...] = ()

    @property
    def total(self) -> Counts:
        rows = [(each.loaded, each.skipped, each.rejected, each.replaced) for each in self.stocks]
        return Counts(None, *map(sum, zip(*rows, strict=True)))

    @property
    def summary(self) -> str:
        total = self.total
        foreign = sum(each.skipped for each in self.stocks if each.stock is None)
        fates = [
            (total.skipped - foreign, "skipped as already loaded"),
            (foreign, "skipped as of other stocks"),
            (total.rejected, "rejected"),
        ]
        parts = [f"{counted(total.read, 'row')} read", f"{total.loaded:,} loaded"]
        parts += [f"{count:,} {fate}" for count, fate in fates if count]
        replaced = f"; {counted(total.replaced, 'earlier record')} replaced"
        return ", ".join(parts) + (replaced if total.replaced else "")


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def listed(words: Iterable[str], last: str = "and") -> str:
    *others, final = words
    return f"{', '.join(others)} {last} {final}" if others else final
