"""Size composition: a ridge for each year, the mean size and the legal share."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import altair as alt
import numpy as np
import pandas as pd

from reports.common import theme
from reports.common.blocks import Block, Figure, Key, Paragraph, Table
from reports.common.dossier import Dossier, ranked
from reports.common.language import Language
from warehouse.results.runs import Run
from zapas_core.messages import N_

SEXES = {"male": N_("Males"), "female": N_("Females"), "": N_("Sex not known")}
SEX_COLOURS = {"male": theme.BLUE, "female": theme.VERMILION, "": theme.GREY}
_LENGTH = "length_mm"
# The tallest ridge, in rows.
_OVERLAP = 2.2
_ROW_PIXELS, _TALLEST_PIXELS = 26, 600
# A sex with less of the animals than this gets no panel.
_LEAST_SHARE = 0.02
# The axis ends where all but this share of the animals have been passed.
_TAIL = 1e-5


@dataclass(frozen=True, eq=False)
class Composition:
    """The classes of one survey, or with no `run`, of the samples of the commercial catch."""

    classes: pd.DataFrame
    survey: str = ""
    run: Run | None = None

    @property
    def runs(self) -> list[int]:
        return [self.run.id] if self.run else []

    def estimates(self, quantity: str) -> pd.DataFrame:
        assert self.run is not None
        rows = self.run.estimates
        own = (rows["quantity"] == quantity) & (rows["survey"].fillna("") == self.survey)
        return rows[own].dropna(subset=["year", "value"]).astype({"year": "int64"})

    def titled(self, text: str, _: Language) -> str:
        if not self.survey:
            return text
        return _("{caption} (survey {survey})", caption=text, survey=_.label(self.survey))


def has_sizes(dossier: Dossier) -> bool:
    return any(_compositions(dossier)) or not dossier.catch_samples.empty


def size_blocks(dossier: Dossier, _: Language) -> list[Block]:
    """Each survey once, by the most informative run that has it."""
    return [block for each in _compositions(dossier) for block in _blocks(each, _)]


def sample_blocks(dossier: Dossier, _: Language) -> list[Block]:
    """The samples of the commercial catch, which are records and come from no run."""
    if dossier.catch_samples.empty:
        return []
    return _blocks(Composition(_tidied(dossier.catch_samples)), _)


def run_size_blocks(run: Run, _: Language) -> list[Block]:
    return [block for each in _of_run(run) for block in _blocks(each, _)]


def size_title(run: Run | None, _: Language) -> str:
    if run is None or "size_weight" not in run.table_names or run.table("size_weight").empty:
        return _("Size, mm")
    by_length = run.table("size_weight")["size"].iloc[0] == _LENGTH
    return _("Length, mm") if by_length else _("Carapace width, mm")


def _compositions(dossier: Dossier) -> Iterator[Composition]:
    seen = set()
    for assessed in ranked(dossier):
        for each in _of_run(assessed.run):
            if each.survey not in seen:
                seen.add(each.survey)
                yield each


def _of_run(run: Run) -> Iterator[Composition]:
    if "size_compositions" in run.table_names:
        for survey, classes in _tidied(run.table("size_compositions")).groupby("survey"):
            yield Composition(classes, str(survey), run)


def _tidied(classes: pd.DataFrame) -> pd.DataFrame:
    known = classes[classes["size_from_mm"].notna() & (classes["abundance"] > 0)]
    return known.assign(survey=known["survey"].fillna(""), sex=known["sex"].fillna(""))


def _blocks(composition: Composition, _: Language) -> list[Block]:
    numbers = composition.classes.groupby("sex")["abundance"].sum()
    sexes = [sex for sex in SEXES if numbers.get(sex, 0) >= _LEAST_SHARE * numbers.sum()]
    yearly = _yearly(composition, sexes)
    return [
        Paragraph(_in_brief(composition, yearly, _)),
        _ridges(composition, sexes, _),
        _table(composition, yearly, _),
    ]


def _yearly(composition: Composition, sexes: Sequence[str]) -> pd.DataFrame:
    """By year: each sex's mean size, and the legal share where it is known."""
    classes = composition.classes
    middle = (classes["size_from_mm"] + classes["size_to_mm"]) / 2
    sums = classes.assign(size=middle * classes["abundance"]).groupby(["year", "sex"])
    means = (sums["size"].sum() / sums["abundance"].sum()).unstack()[list(sexes)]
    if composition.run is None:
        return means
    # A run has the means of the sizes themselves, and not of their classes.
    for sex, rows in composition.estimates("mean_size").fillna({"series": ""}).groupby("series"):
        if sex in means and (sex or len(sexes) == 1):
            means[sex] = rows.set_index("year")["value"]
    share = composition.estimates("legal_share").set_index("year")["value"]
    return means.assign(legal=share) if len(share) else means


def _in_brief(composition: Composition, yearly: pd.DataFrame, _: Language) -> str:
    year, last = int(yearly.index[-1]), yearly.iloc[-1].dropna()
    sizes = [
        _("{size} mm", size=_.number(size, 0)) + (f" ({_(SEXES[sex]).lower()})" if sex else "")
        for sex, size in last.items()
        if sex in SEXES
    ]
    said = {"year": year, "sizes": _.join(sizes) if sizes else _.number(None)}
    if composition.run is None:
        return _("In the samples of the catch of {year}, the mean size was {sizes}.", **said)
    sentence = _("In the survey of {year}, the mean size was {sizes}.", **said)
    if "legal" in last:
        share = _("The legal share was {share} by number.", share=_.percent(last["legal"]))
        sentence = f"{sentence} {share}"
    return sentence


def _table(composition: Composition, yearly: pd.DataFrame, _: Language) -> Table:
    headings = {sex: _("{sex}, mm", sex=_(name)) for sex, name in SEXES.items()}
    headings |= {"legal": _("Legal share")}
    caption = _("Mean size in the survey, by year")
    note = _("The legal share is by number, among the animals of the same sex.")
    if composition.run is None:
        caption = _("Mean size in the samples of the catch, by year")
    return Table(
        composition.titled(caption, _),
        [_("Year"), *(headings[name] for name in yearly)],
        [
            [
                str(year),
                *(_.percent(v, 1) if n == "legal" else _.number(v, 1) for n, v in row.items()),
            ]
            for year, row in yearly.iterrows()
        ],
        note=note if "legal" in yearly else "",
        runs=composition.runs,
    )


def _ridges(composition: Composition, sexes: Sequence[str], _: Language) -> Figure:
    """Years run down at calendar spacing, so a growing year class slants to the lower right."""
    data = composition.classes[["year", "sex", "size_from_mm", "size_to_mm", "abundance"]]
    drawn = data[data["sex"].isin(sexes)]
    if composition.run is None:
        share = drawn["abundance"] / drawn.groupby("year")["abundance"].transform("sum")
        drawn = drawn.assign(abundance=share)
        caption = _(
            "Size composition of the samples of the commercial catch. Each ridge is a year, and "
            "its height the share of that year's animals"
        )
        measure = _("Animals in the samples")
    else:
        drawn = drawn.assign(abundance=np.sqrt(drawn["abundance"]))
        caption = _(
            "Size composition in the survey. Each ridge is a year, and its height the square root "
            "of the number, on one scale for all. A strong year class moves down and to the right "
            "as it grows"
        )
        by_traps = (composition.run.estimates["quantity"] == "index").any()
        measure = _("Number per unit of effort") if by_traps else _("Number of individuals")
    drawn = drawn.assign(height=_OVERLAP * drawn["abundance"] / drawn["abundance"].max())
    years = range(int(drawn["year"].min()), int(drawn["year"].max()) + 1)
    width = theme.WIDTH // len(sexes) - 60
    panels = [
        _panel(
            data[data["sex"] == sex], drawn[drawn["sex"] == sex], years, composition, _
        ).properties(width=width, title=_(SEXES[sex]) if any(sexes) else "")
        for sex in sexes
    ]
    return Figure(
        alt.HConcatChart(hconcat=panels, spacing=16),
        composition.titled(caption, _),
        _("The number of animals by size, as a ridge for each year."),
        data,
        composition.runs,
        key=Key(
            columns={
                "sex": _("Sex"),
                "size_from_mm": _("Size from, mm"),
                "size_to_mm": _("Size under, mm"),
                "abundance": measure,
            },
            cells={sex: _(name) for sex, name in SEXES.items()},
        ),
    )


def _panel(
    counted: pd.DataFrame, drawn: pd.DataFrame, years: range, composition: Composition, _: Language
) -> alt.Chart:
    step = float((drawn["size_to_mm"] - drawn["size_from_mm"]).min())
    passed = counted.groupby("size_from_mm")["abundance"].sum().cumsum()
    largest = passed.index[np.searchsorted(passed, (1 - _TAIL) * passed.iloc[-1])]
    # A class with no animals has no row, and must be drawn as zero.
    numbered = drawn.assign(number=(drawn["size_from_mm"] / step).round().astype(int))
    numbers = range(numbered["number"].min() - 1, round(largest / step) + 2)
    heights = numbered.pivot_table("height", "year", "number", "sum", fill_value=0)
    points = heights.reindex(columns=numbers, fill_value=0).stack().rename("height").reset_index()
    points = pd.DataFrame(
        {
            "year": points["year"],
            "size": (points["number"] + 0.5) * step,
            "top": (points["year"] - points["height"]).round(3),
        }
    )
    rows = len(years) + _OVERLAP
    axis = alt.Axis(format="d", values=list(years), grid=False, ticks=False, domain=False)
    scale = alt.Scale(domain=[years[-1] + 0.1, years[0] - _OVERLAP], nice=False, zero=False)
    size = size_title(composition.run, _)
    return (
        alt.Chart(points, height=round(min(max(_ROW_PIXELS * rows, 130), _TALLEST_PIXELS)))
        .mark_area(
            interpolate="monotone",
            fill=SEX_COLOURS[drawn["sex"].iloc[0]],
            fillOpacity=0.45,
            stroke=theme.INK,
            strokeWidth=0.6,
            orient="vertical",
        )
        .encode(
            x=alt.X("size:Q", title=size, scale=alt.Scale(zero=False, nice=False)),
            y=alt.Y("top:Q", title=None, axis=axis, scale=scale, stack=None),
            y2="year:Q",
            detail="year:O",
            tooltip=[alt.Tooltip("year:Q", title=_("Year")), alt.Tooltip("size:Q", title=size)],
        )
    )
