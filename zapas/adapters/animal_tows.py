"""Which tow each measured animal belongs to."""

from collections.abc import Iterable, Mapping

import pandas as pd

from methods.swept_area.groups import BETWEEN_ROWS
from methods.swept_area.records import UNNAMED, first_few
from methods.swept_area.settings import SweptAreaSettings
from zapas.adapters.source import Source
from zapas_core.errors import MethodError
from zapas_core.messages import Control

_KEY = ["survey", "year", "haul"]


def named_rows(rows: Iterable[float], files: Mapping[int, str], most: int = 5) -> str:
    """The first few rows as `FILE:LINE`. A row is its import * 2³² + its line."""
    places = (divmod(int(row), 2**32) for row in sorted({*rows})[:most])
    return BETWEEN_ROWS.join(f"{files[number]}:{line}" for number, line in places)


def linked(
    source: Source, hauls: pd.DataFrame, tows: pd.DataFrame, settings: SweptAreaSettings
) -> pd.DataFrame:
    """The rows of `animal_hauls.sql` that have a tow, with its place among the tows as `tow`.

    Samples of the commercial catch are passed over. Any other animal with no tow is an error.
    """
    named = hauls.dropna(subset="haul").reset_index(names="place")
    pairs = named.merge(
        tows[_KEY].reset_index(names="tow"), on=["year", "haul"], suffixes=("", "_of_tow")
    )
    surveys = pairs[["survey", "survey_of_tow"]]
    same = surveys["survey"] == surveys["survey_of_tow"]
    loose = (surveys == UNNAMED).any(axis=1) & ~pairs["place"].isin(pairs["place"][same])
    pairs = pairs[same | loose].assign(used=lambda rows: rows["tow"].map(tows["used"]).astype(bool))

    twice = pairs[pairs["place"].duplicated(keep=False) & pairs["used"]].drop_duplicates("place")
    if len(twice):
        raise MethodError(
            "Animals name no survey, and several surveys have their haul: {hauls}. See these rows: "
            "{rows}. Add a column survey to the specimens, and import them with {replace}.",
            **_described(source, twice),
            replace=Control("replace"),
        )
    lost = hauls[_of_a_survey(hauls, tows) & ~hauls.index.isin(pairs["place"])]
    if len(lost) and len(lost := _within_subset(source, lost, settings)):
        raise MethodError(
            "Animals with no tow: {animals}, in {hauls}. See these rows: {rows}. Import their "
            "tows, or mend their year, haul or survey. To leave them out, name their year or haul "
            "in the setting exclude.",
            animals=int(lost["animals"].sum()),
            **_described(source, lost),
        )
    if len(bad := pairs["bad_factor_row"][pairs["used"]].dropna()):
        raise MethodError(
            "A sampling factor is zero or less. Mend these rows, and import the file again: "
            "{rows}.",
            rows=named_rows(bad, source.files()),
        )
    return pairs


def _of_a_survey(hauls: pd.DataFrame, tows: pd.DataFrame) -> pd.Series:
    """With a haul, or beside others that have one, or in a survey that has tows that year."""
    beside = hauls["haul"].notna().groupby([hauls["import"], hauls["year"]]).transform("any")
    towed = pd.MultiIndex.from_frame(tows.loc[tows["survey"] != UNNAMED, ["survey", "year"]])
    return beside | pd.MultiIndex.from_frame(hauls[["survey", "year"]]).isin(towed)


def _within_subset(source: Source, lost: pd.DataFrame, settings: SweptAreaSettings) -> pd.DataFrame:
    """All but those whose year, survey or haul alone puts them outside it."""
    where, exclude = source.where or "true", (settings.exclude or "").strip() or "false"
    as_tows = lost[_KEY].assign(survey=lost["survey"].mask(lost["survey"] == UNNAMED))
    predicate = f"({where}\n) IS NOT FALSE AND ({exclude}\n) IS NOT TRUE"
    kept = source.unstored("tows", as_tows.reset_index(names="#place"), predicate)
    return lost.loc[kept["#place"]]


def _described(source: Source, hauls: pd.DataFrame) -> dict[str, str]:
    names = (f"{row.year}/{row.haul}" for row in hauls.fillna({"haul": "—"}).itertuples())
    return {
        "hauls": first_few(dict.fromkeys(names), 5),
        "rows": named_rows([*hauls["row"], *hauls["last_row"]], source.files()),
    }
