"""The columns of daily reports that a setting names as factors."""

from collections.abc import Sequence

from methods.depletion.settings import MEASUREMENTS
from zapas.adapters.source import Source
from zapas_core.errors import ZapasError

# Any other factor, such as a kept column of captains, may tell which vessel is meant.
PUBLIC_FACTORS = ("month", "gear", "area", "target")
_NOT_FACTORS = (*MEASUREMENTS, "stock", "zone", "season", "flags", "import", "file", "line")


def require_columns(
    source: Source, names: Sequence[str], setting: str, also: Sequence[str] = ()
) -> None:
    """`also` lists the factors that need no column, for the message."""
    columns = source.columns("daily_reports")
    for name in names:
        if name not in columns:
            choices = [*also, *(each for each in columns if each not in _NOT_FACTORS)]
            raise ZapasError(
                f'{setting} names "{name}", which is not a column of the daily reports. '
                f"Choose from: {', '.join(dict.fromkeys(choices))}."
            )
