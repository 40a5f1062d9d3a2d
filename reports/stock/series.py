"""Yearly figures of stock size from any source, in one form."""

import re
from dataclasses import dataclass, replace
from weakref import WeakKeyDictionary

import numpy as np
import pandas as pd

from reports.common import theme
from reports.common.dossier import Assessed, Dossier, ranked
from reports.common.language import Language, is_blank
from warehouse.results.advice import ReferencePoint
from warehouse.results.runs import cut_off
from zapas_core.messages import N_

WEIGHT, NUMBER, INDEX = "t", "individuals", "index"
_QUANTITIES = {WEIGHT: "biomass", NUMBER: "abundance", INDEX: "index"}
_PUBLISHED_NAMES = {
    "biomass": N_("biomass"),
    "abundance": N_("abundance"),
    "biomass_on_ground": N_("biomass on the fishing ground"),
}
# Published quantities that share a unit with stock size, but are something else.
_NOT_STOCK_SIZE = re.compile(
    r"catch|landing|yield|discard|quota|limit|target|msy|mean_weight|вылов|улов"
    r"|(?:^|[\W_])(?:tac|ofl|abc|blim|btr|оду)(?:$|[\W_])",
    re.IGNORECASE,
)
_SHORT_SOURCE = 30

_gathered: WeakKeyDictionary[Dossier, dict[Language, tuple["Series", ...]]] = WeakKeyDictionary()


@dataclass(frozen=True, eq=False)
class Series:
    """One run's estimates from one survey, or figures from one publication (no `assessed`).

    `rows` has year, value, lower and upper, a row for each year. `cut` marks a lower limit that
    was raised to the catch taken or to zero, `open` a missing upper limit, and `failed` a year
    whose estimate failed a check. `unit` is WEIGHT, NUMBER or INDEX. A year is that of the fishery
    which draws on the stock: `lag` years after the survey, which `estimates` goes by.
    """

    label: str
    unit: str
    colour: str
    level: float | None
    measures: str
    rows: pd.DataFrame
    assessed: Assessed | None = None
    survey: str | None = None
    lag: int = 0

    @property
    def runs(self) -> tuple[int, ...]:
        return (self.assessed.run.id,) if self.assessed else ()

    @property
    def known(self) -> pd.DataFrame:
        return self.rows[self.rows["value"].notna()]

    @property
    def usable(self) -> pd.Series:
        """By year, the values that failed no check."""
        return self.known[~self.known["failed"]].set_index("year")["value"]

    def times(self, factor: float) -> "Series":
        scaled = {name: self.rows[name] * factor for name in ("value", "lower", "upper")}
        return replace(self, rows=self.rows.assign(**scaled))


def run_label(dossier: Dossier, assessed: Assessed, _: Language) -> str:
    """The method's title, with a name of the user's where the stock has the method twice."""
    title = _(assessed.presentation.title)
    twins = [each for each in dossier.assessed if each.presentation is assessed.presentation]
    name = assessed.run.assessment
    label = f"{title}: {_.label(name)}" if len(twins) > 1 and name != assessed.run.method else title
    if credit := assessed.presentation.credit:
        label += f" ({credit(assessed.run)})"
    return f"{label}, {_.label(assessed.stage)}" if assessed.stage else label


def run_series(
    dossier: Dossier, assessed: Assessed, _: Language, unit: str | None = None
) -> list[Series]:
    """One for each survey, in the unit asked for; by default weight, else numbers, else index."""
    found: dict[str | None, Series] = {}
    lag = dossier.lag_of(assessed)
    for candidate in [unit] if unit else _QUANTITIES:
        quantity, run = _QUANTITIES[candidate], assessed.run
        rows = run.rows(quantity, assessed.stage) if assessed.stage else run.headline(quantity)
        rows = rows.dropna(subset="year")
        for name, own in rows.groupby(rows["survey"].fillna("")):
            if name in found or own["value"].isna().all():
                continue
            label = run_label(dossier, assessed, _)
            levels = own["level"].dropna()
            floor = run.catch_taken(own) if assessed.presentation.scope == "available" else 0.0
            found[name] = Series(
                label=f"{label}, {_.label(name)}"
                if name and rows["survey"].nunique(False) > 1
                else label,
                unit=candidate,
                colour=assessed.presentation.colour,
                level=float(levels.iloc[-1]) if len(levels) else None,
                measures=_(assessed.presentation.measures),
                rows=marked(own, floor, np.array([*map(bool, run.failures(own))]), lag),
                lag=lag,
                assessed=assessed,
                survey=name or None,
            )
    return list(found.values())


def published_series(dossier: Dossier, _: Language) -> list[Series]:
    """Published stock sizes. Sources that continue each other's years make one series."""
    rows = dossier.published.dropna(subset="year")
    # Those that stand as an assessment are shown as that.
    taken = {each.run.settings.get("published") for each in dossier.assessed}
    rows = rows[rows["unit"].isin([WEIGHT, NUMBER]) & ~rows["quantity"].isin(taken)]
    groups = sorted(
        rows.groupby(["quantity", "unit"]),
        key=lambda group: (group[0][1] != WEIGHT, group[0][0] not in _QUANTITIES.values()),
    )
    found = []
    for (quantity, unit), alike in groups:
        if _NOT_STOCK_SIZE.search(quantity):
            continue
        known = _PUBLISHED_NAMES.get(quantity)
        name = _(known) if known else _.label(quantity).replace("_", " ")
        rivals = alike["year"].duplicated().any()
        for own in [own for _source, own in alike.groupby("source")] if rivals else [alike]:
            own = own.drop_duplicates("year", keep="last").sort_values("year")
            sources = "; ".join(map(_, own["source"].unique()))
            by = sources if rivals or len(sources) <= _SHORT_SOURCE else _("Published figures")
            measures = _("A figure from elsewhere. Source: {source}", source=sources)
            lag = 0 if "ground" in quantity else dossier.lag
            yearly = marked(own, 0.0, False, lag)
            found.append(Series(f"{by}: {name}", unit, theme.GREY, None, measures, yearly, lag=lag))
    return found


def all_series(dossier: Dossier, _: Language) -> tuple[Series, ...]:
    """Ours, the most informative method first, and then those published."""
    known = _gathered.setdefault(dossier, {})
    if _ not in known:
        ours = [
            series
            for assessed in ranked(dossier)
            for series in sorted(
                run_series(dossier, assessed, _),
                key=lambda each: (each.survey != dossier.basis_survey, -each.known["year"].max()),
            )
        ]
        known[_] = (*ours, *published_series(dossier, _))
    return known[_]


def lead_series(dossier: Dossier, _: Language) -> Series | None:
    """The one series that stands for the stock, if there is any."""
    return next(iter(all_series(dossier, _)), None)


def scale_of(unit: str, largest: float, _: Language) -> tuple[float, str]:
    """What to divide by so that an axis has short numbers, and the name of the resulting unit."""
    if unit == WEIGHT:
        return (1e3, _("thousand t")) if largest >= 1e4 else (1, _.unit(WEIGHT))
    if unit == NUMBER:
        return (1e6, _("million individuals")) if largest >= 1e6 else (1, _.unit(NUMBER))
    return 1, ""


def amount(value: float, unit: str, _: Language) -> str:
    """An estimate: `12,900 t`, `16.2 million individuals`, or a bare index."""
    if unit == WEIGHT:
        return f"{_.estimate(value)}\N{NO-BREAK SPACE}{_.unit(WEIGHT)}"
    divisor, name = scale_of(unit, value, _)
    return f"{_.number(value / divisor)} {name}".strip()


def tonnes(value: float, _: Language) -> str:
    """A catch, a TAC or a reference point, to the tonne."""
    return f"{_.tonnes(value)}\N{NO-BREAK SPACE}{_.unit(WEIGHT)}"


def point_figure(point: ReferencePoint, _: Language) -> str:
    """One that is read from an assessment is rounded as its estimates are."""
    return (_.estimate if point.run else _.tonnes)(point.tonnes)


def stock_tonnes(value: float, _: Language) -> str:
    return amount(value, WEIGHT, _)


def limits(row: pd.Series, unit: str, _: Language, divisor: float = 1) -> str:
    """A row's interval without its unit. A star marks a lower limit that was cut off."""
    if is_blank(row["lower"]):
        return _.number(None)
    show = _.estimate if unit == WEIGHT else _.number
    upper = "∞" if row["open"] else show(row["upper"] / divisor)
    return f"{show(row['lower'] / divisor)}{'*' if row['cut'] else ''}–{upper}"


def marked(
    rows: pd.DataFrame, floor: np.ndarray | float, failed: np.ndarray | bool, lag: int = 0
) -> pd.DataFrame:
    """The `rows` of a series, from estimates whose lower limits cannot be under `floor`."""
    rows = cut_off(rows, floor)
    upper = rows["upper"].to_numpy()
    return pd.DataFrame(
        {
            "year": rows["year"].to_numpy(int) + lag,
            "value": rows["value"].to_numpy(float),
            "lower": rows["lower"].to_numpy(),
            "upper": np.where(np.isinf(upper), np.nan, upper),
            "cut": rows["cut"].to_numpy(),
            "open": np.isinf(upper),
            "failed": failed,
        }
    )
