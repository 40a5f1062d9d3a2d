"""The wording, tables and figures that the GLM and the GAM have in common."""

import numpy as np
import pandas as pd
from babel.dates import get_month_names

from reports.common.blocks import Block, Figure, Key, Paragraph, Table
from reports.common.language import BLANK, Language, is_blank
from reports.methods.cpue import charts
from warehouse.results.runs import Run
from zapas_core.messages import N_, year_spans

TERMS = {
    "year": N_("year"),
    "month": N_("month"),
    "vessel": N_("vessel"),
    "gear": N_("gear"),
    "area": N_("fishing area"),
    "target": N_("target species"),
    "depth": N_("depth"),
    "day_of_year": N_("day of year"),
    "position": N_("position"),
}
MEASURES = N_(
    "The catch rate of each year with changes in the fleet and its habits taken out, relative to "
    "the average year. It shows how the stock changes, not how large it is."
)
ASSUMPTIONS = (
    N_("Once the model's terms are allowed for, the catch rate is proportional to the stock."),
    N_("The effect of a vessel, gear, place or time of year is the same in every year."),
    N_("Reports are independent. Those of one trip are not, so the errors are on the small side."),
)
# Not wording: a paper is cited as it was printed.
KULIK = N_(
    "Kulik V. V., Alferov A. I., Goryunov M. I. 2023. [Maximum sustainable yield of giant "
    "grenadier in the Russian Far East, by the Bayesian production model JABBA.] "
    "Izvestiya TINRO 203(2): 443–463. In Russian. doi:10.26428/1606-9919-2023-203-443-463"
)
INDEX_EQUATION = r"I_y = \exp (Y_y - \bar{Y})"


def term_name(term: str, _: Language) -> str:
    """A kept column's name is shown by its label, if it has one."""
    return _(TERMS[term]) if term in TERMS else _.label(term)


def level_name(term: str, level: str, _: Language) -> str:
    if term == "month":
        return get_month_names("wide", "stand-alone", _.code)[int(level)]
    return level or _("(blank)")


def parameter(run: Run, quantity: str) -> float:
    """NaN where the run has none."""
    return float(run.rows(quantity)["value"].max())


def data_paragraph(run: Run, _: Language) -> Paragraph:
    years = run.table("years")
    said = [
        _("An observation is one report, with its effort as reported.")
        if years["effort_kind"].iloc[0] == "reported"
        else _("An observation is one vessel's total catch in one day."),
        _(
            "The index I is relative to the geometric mean of the years, and its error is that "
            "of this contrast, so no year is a base without error."
        ),
    ]
    if "residuals" in run.table_names:
        said.append(
            _(
                "Observations in the fit: {used}. Zero catches left out: {zeros}. "
                "The model explains {share} of the deviance.",
                used=_.number(years["reports"].sum(), 0),
                zeros=_.number(parameter(run, "zeros_dropped"), 0),
                share=_.percent(parameter(run, "deviance_explained"), 1),
            )
        )
    return Paragraph(" ".join(said))


def index_blocks(run: Run, colour: str, _: Language) -> list[Block]:
    """The index beside the raw catch rate, and why any year has none."""
    rows = run.table("years").merge(run.rows("index"), on="year")
    gaps: list[Block] = [
        Paragraph(
            _(
                "No estimate for {years}. {reason}",
                years=year_spans(own["year"]),
                reason=_(reason),
            ),
            "warning",
        )
        for reason, own in rows.groupby("reason", sort=False)
    ]
    if rows["value"].isna().all():
        return gaps
    level = _.level(run.settings["level"])
    drawn = rows.set_index("year")[["value", "lower", "upper", "nominal"]]
    drawn = drawn.reindex(range(drawn.index.min(), drawn.index.max() + 1)).reset_index()
    figure = Figure(
        charts.against_nominal(drawn, colour, _),
        _(
            "The standardised index with its {level} interval, and total catch over total effort. "
            "Each is relative to its own geometric mean.",
            level=level,
        ),
        _("Two lines by year: the standardised index in a band, and the raw catch rate."),
        drawn,
        runs=[run.id],
        key=Key(_("Index, mean = 1"), {"nominal": _("Raw catch rate, mean = 1")}),
    )
    header = [_("Year"), _("Observations"), _("Zero catches"), _("Raw catch rate"), _("Index")]
    header += [_("SE, log scale"), _("{level} interval", level=level)]
    cells = [
        [
            str(row.year),
            _.number(row.reports, 0),
            _.number(row.zeros, 0),
            *(_.number(value, 3) for value in (row.nominal, row.value, row.se)),
            BLANK if is_blank(row.value) else f"{_.number(row.lower, 3)}–{_.number(row.upper, 3)}",
        ]
        for row in rows.itertuples()
    ]
    return [figure, Table(_("The index by year"), header, cells, runs=[run.id]), *gaps]


def overall_influence(run: Run) -> pd.Series:
    """By term, the mean distance of its yearly influence from one (Bentley et al. 2012)."""
    rows = run.table("influence")
    return np.expm1(np.log(rows["value"]).abs().groupby(rows["term"]).mean())


def influence_blocks(run: Run, colour: str, _: Language) -> list[Block]:
    rows = run.table("influence")
    if rows.empty:
        return []
    panels = rows.assign(panel=[term_name(term, _) for term in rows["term"]])
    caption = _(
        "Influence of each term. Above 1, that year's mix of vessels, places or times raised the "
        "raw catch rate, and the index takes the rise out; below 1, it lowered it."
    )
    described = _("A panel for each term, with a stem from 1 for each year.")
    return [
        Figure(
            charts.influence_panels(panels, colour, _),
            caption,
            described,
            rows,
            [run.id],
            key=Key(
                _("Influence, none = 1"), cells={term: term_name(term, _) for term in rows["term"]}
            ),
        )
    ]


def effect_blocks(run: Run, colour: str, _: Language) -> list[Block]:
    """Factors that may tell the vessel are drawn for analysts only."""
    public = run.table("effects")
    effects = run.table("all_effects") if "all_effects" in run.table_names else public
    blocks: list[Block] = []
    for term, own in effects.dropna(subset="value").groupby("term", sort=False):
        if len(own) < 2:
            continue
        rows = own if term == "month" else own.sort_values("value", ascending=False)
        labelled = rows.assign(label=[level_name(term, level, _) for level in rows["level"]])
        blocks.append(
            Figure(
                charts.level_chart(labelled, colour, _),
                _(
                    "Effect of the factor “{term}”, relative to the average report, "
                    "with {level} intervals.",
                    term=term_name(term, _),
                    level=_.level(run.settings["level"]),
                ),
                _("A point with its interval for each level of the factor."),
                rows,
                runs=[run.id],
                dashboard_only=term not in set(public["term"]),
                key=Key(
                    _("Effect on the catch rate, mean = 1"),
                    {"se": _("SE, log scale"), "term": "", "level": term_name(term, _)},
                    dict(zip(rows["level"], labelled["label"], strict=True)),
                ),
            )
        )
    return blocks


def residual_figure(run: Run, colour: str, _: Language) -> Figure:
    rows = run.table("residuals")
    return Figure(
        charts.quantile_chart(rows, colour, _),
        _("Normal Q-Q plot of the residuals. Points follow the line where the distribution fits."),
        _("Points along a diagonal line."),
        rows,
        runs=[run.id],
        key=Key(columns={"expected": _("Quantile of the normal distribution")}),
    )
