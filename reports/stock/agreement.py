"""How far two series of a stock agree, in figures and in words, and why they may differ."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from reports.common.language import Language
from reports.stock.areas import ground_and_survey
from reports.stock.series import INDEX, Series

# Series agree in level within this share, and in course from this correlation up.
_CLOSE = 0.15
_TOGETHER = 0.7
_LOOSELY = 0.3
# With fewer years than this, a correlation says next to nothing.
_YEARS_TO_CORRELATE = 4


@dataclass(frozen=True, eq=False)
class Likeness:
    """A series against the reference, over the years in which both are usable.

    `ratios` and `verdicts` are by year, and empty unless the units allow them. A verdict is
    `agrees`, `lower` or `higher`.
    """

    years: int
    ratios: pd.Series
    verdicts: pd.Series
    correlation: float | None

    @property
    def ratio(self) -> float | None:
        return float(self.ratios.median()) if len(self.ratios) else None

    @property
    def agreeing(self) -> int:
        return int((self.verdicts == "agrees").sum())

    @property
    def differs(self) -> bool:
        return self.ratio is not None and abs(self.ratio - 1) > _CLOSE

    @property
    def strays(self) -> bool:
        return self.correlation is not None and self.correlation < _TOGETHER


def likeness(series: Series, reference: Series) -> Likeness:
    own, other = series.usable.align(reference.usable, join="inner")
    alike = series.unit == reference.unit != INDEX
    varied = len(own) >= _YEARS_TO_CORRELATE and own.nunique() > 1 and other.nunique() > 1
    return Likeness(
        years=len(own),
        ratios=(own / other)[(other > 0) & alike],
        verdicts=_verdicts(series, reference, own.index if alike else own.index[:0]),
        correlation=float(np.corrcoef(own, other)[0, 1]) if varied else None,
    )


def _verdicts(series: Series, reference: Series, years: pd.Index) -> pd.Series:
    """Two estimates agree if they differ by no more than the arms of their intervals that face
    each other, added in quadrature. Two with no interval agree within `_CLOSE`."""
    own, other = (each.rows.set_index("year").loc[years] for each in (series, reference))
    gap = own["value"] - other["value"]

    def arm(rows: pd.DataFrame, upward: pd.Series) -> pd.Series:
        above = (rows["upper"] - rows["value"]).mask(rows["open"], np.inf)
        return above.where(upward, rows["value"] - rows["lower"])

    first, second = arm(own, gap < 0), arm(other, gap > 0)
    allowed = np.hypot(first.fillna(0), second.fillna(0))
    allowed = allowed.mask(first.isna() & second.isna(), _CLOSE * other["value"])
    return pd.Series(
        np.select([gap.abs() <= allowed, gap < 0], ["agrees", "lower"], "higher"), years
    )


def reference_among(series: Sequence[Series]) -> Series:
    """The first that shares years with another."""
    return next(
        (
            each
            for each in series
            if any(other is not each and likeness(other, each).years for other in series)
        ),
        series[0],
    )


def principal(series: Sequence[Series], reference: Series) -> list[Series]:
    """The reference, and the best of the others in its unit: one for the whole stock and one for
    the ground. A published series stands in where we have neither."""
    others = [each for each in series if each is not reference and each.unit == reference.unit]
    others.sort(key=lambda each: likeness(each, reference).years < _YEARS_TO_CORRELATE)
    chosen = [
        found
        for scope in ("whole", "available")
        if (found := next((each for each in others if _scope(each) == scope), None))
    ]
    return [reference, *(chosen or others[:1])]


def in_words(series: Sequence[Series], _: Language) -> list[str]:
    """A paragraph on how the principal series agree, and one on why they differ, if they do."""
    reference = reference_among(series)
    told = (
        principal(series, reference)[1:] or [each for each in series if each is not reference][:1]
    )
    found = [_("The other estimates are held against “{name}”.", name=reference.label)]
    found += [_against(each, reference, _) for each in told]
    if fed := [each for each in series if _feeds(each, reference)]:
        found.append(
            _(
                "The model is fitted to {names}, so agreement there is no independent check.",
                names=_.join([_("“{name}”", name=each.label) for each in fed]),
            )
        )
    elif _is_a_model(reference) and any(
        _scope(each) == "whole" and not _is_a_model(each) for each in told
    ):
        found.append(
            _(
                "If the model's indices come from the same survey, agreement with it is no "
                "independent check."
            )
        )
    why = [said for each in told for said in _reasons(each, reference, series, _)]
    return [" ".join(dict.fromkeys(said)) for said in (found, why) if said]


def _scope(series: Series) -> str:
    return series.assessed.presentation.scope if series.assessed else ""


def _is_a_model(series: Series) -> bool:
    return series.assessed is not None and series.assessed.presentation.level < 3


def _feeds(series: Series, model: Series) -> bool:
    if series.assessed is None or model.assessed is None:
        return False
    return series.assessed.run.assessment in model.assessed.run.feeds


def _against(series: Series, reference: Series, _: Language) -> str:
    alike, found = likeness(series, reference), []
    if alike.ratio is not None:
        share = _.percent(abs(alike.ratio - 1))
        if not alike.differs:
            found.append(_("gives much the same level"))
        elif alike.ratio < 1:
            found.append(_("is typically {share} lower", share=share))
        else:
            found.append(_("is typically {share} higher", share=share))
    if alike.correlation is not None:
        r = _.number(alike.correlation, 2)
        if not alike.strays:
            found.append(_("follows the same course (r = {r})", r=r))
        elif alike.correlation > _LOOSELY:
            found.append(_("follows its course only loosely (r = {r})", r=r))
        else:
            found.append(_("does not follow its course (r = {r})", r=r))
    if not found:
        return _("{name} shares too few usable years with it to be compared.", name=series.label)
    return _.ngettext(
        "{name}, over {n} year in common, {findings}.",
        "{name}, over {n} years in common, {findings}.",
        alike.years,
        name=series.label,
        findings=_.join(found),
    )


def _reasons(
    series: Series, reference: Series, among: Sequence[Series], _: Language
) -> Iterator[str]:
    """Only what follows from how the two are made; any other difference is called unexplained."""
    alike, scopes = likeness(series, reference), {_scope(series), _scope(reference)}
    if "" in scopes:
        return
    if alike.ratio is not None and scopes == {"available", "whole"}:
        if alike.differs and (alike.ratio < 1) == (_scope(series) == "available"):
            yield _why_less_on_the_ground(among, _)
        elif alike.differs:
            yield _(
                "The stock on the fishing ground cannot exceed the whole stock: either animals "
                "enter the ground during the season, or the whole stock is underestimated."
            )
        if alike.strays:
            yield _(
                "The share of the stock that is on the ground may change from year to year, "
                "and a season with a weak fall in catch rate gives a poor estimate."
            )
    elif _feeds(series, reference):
        if alike.differs:
            yield _(
                "The model puts its difference from its own data down to catchability, to the "
                "time of year, or to observation error."
            )
    elif alike.strays and _scope(series) == "index":
        yield _(
            "A catch rate also changes with how and where the fleet fishes, not only with "
            "the stock."
        )
    elif alike.differs or alike.strays:
        yield _(
            "Nothing in what these methods measure explains the difference, so it counts as "
            "uncertainty beyond their intervals."
        )


def _why_less_on_the_ground(series: Sequence[Series], _: Language) -> str:
    both = ground_and_survey(series)
    shares = (both.years["ground_km2"] / both.years["survey_km2"]).dropna() if both else ()
    if len(shares) and 0.005 < (share := float(np.median(shares))) < 1 - _CLOSE:
        return _(
            "A depletion estimate is expected to be the lower: it counts only the stock on the "
            "fishing ground (typically {share} of the surveyed area), only the animals that the "
            "gear can catch, and only those that are there in the fishing season.",
            share=_.percent(share),
        )
    return _(
        "A depletion estimate is expected to be the lower: it counts only the stock on the "
        "fishing ground, only the animals that the gear can catch, and only those that are there "
        "in the fishing season."
    )
