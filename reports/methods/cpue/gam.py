"""How a GAM index is explained, tabulated and drawn."""

import numpy as np

from reports.common import theme
from reports.common.blocks import Block, Equation, Figure, Key, Paragraph, Table
from reports.common.language import Language
from reports.common.presentation import Presentation
from reports.methods.cpue import shared
from reports.methods.cpue.charts import curve_chart, surface_chart
from warehouse.results.runs import Run
from zapas_core.messages import N_

COLOUR = theme.INDIGO
CURVES = {"depth": N_("Depth, m"), "day_of_year": N_("Day of the year")}


def method(run: Run, _: Language) -> list[Block]:
    said = [
        _(
            "C and f are the catch and effort of observation i, Y is the effect of its year, and F "
            "are the other terms: factors, and penalised cubic splines whose smoothness is chosen "
            "by REML. The catch has a Tweedie distribution, which allows zeros."
        )
    ]
    if "terms" in run.table_names:
        terms = run.table("terms").query("kept")["term"]
        names = _.join([shared.term_name(term, _) for term in terms]) or _("there are none")
        power = _.number(shared.parameter(run, "tweedie_power"), 3)
        said.append(_("Terms besides the year: {terms}.", terms=names))
        said.append(_("The variance grows as the mean to the power {power}.", power=power))
    if run.settings["select"]:
        said.append(_("Terms were dropped one at a time while that lowered BIC."))
    model = r"\ln \mathrm{E} (C_i) = \ln f_i + Y_{y(i)} + \sum_k F_{k}(i)"
    return [
        Equation(rf"{model}, \qquad {shared.INDEX_EQUATION}"),
        Paragraph(" ".join([*said, *_trend(run, _)])),
        shared.data_paragraph(run, _),
    ]


def diagnostics(run: Run, _: Language) -> list[Block]:
    blocks = shared.index_blocks(run, COLOUR, _)
    if "terms" not in run.table_names:
        return blocks
    return [
        *blocks,
        *_term_table(run, _),
        *(_curve(run, name, _) for name in CURVES if name in run.table_names),
        *_surface(run, _),
        *shared.influence_blocks(run, COLOUR, _),
        *shared.effect_blocks(run, COLOUR, _),
        shared.residual_figure(run, COLOUR, _),
    ]


def _trend(run: Run, _: Language) -> list[str]:
    return [
        _(
            "The year is a log-linear trend: the index changes by {change} a year "
            "({level} interval from {lower} to {upper}).",
            change=_.percent(np.expm1(trend.value), 1),
            level=_.level(trend.level),
            lower=_.percent(np.expm1(trend.lower), 1),
            upper=_.percent(np.expm1(trend.upper), 1),
        )
        for trend in run.rows("trend").itertuples()
    ]


def _term_table(run: Run, _: Language) -> list[Block]:
    influence = shared.overall_influence(run)
    rows = [
        [
            shared.term_name(term.term, _),
            _("Retained") if term.kept else _("Dropped by BIC"),
            _.number(term.freedom, 1),
            _.number(term.bic_rise, 1),
            _.percent(influence.get(term.term), 1),
        ]
        for term in run.table("terms").itertuples()
    ]
    header = [_("Term"), _("In the model"), _("Degrees of freedom"), "ΔBIC", _("Influence")]
    notes = [
        _("ΔBIC is the rise in BIC without the term: above zero, the data support it."),
        _("Influence is how far a term moves the index in an average year."),
    ]
    table = Table(_("Terms compared by BIC"), header, rows, 2, " ".join(notes), [run.id])
    return [table] if rows else []


def _curve(run: Run, name: str, _: Language) -> Figure:
    rows = run.table(name)
    return Figure(
        curve_chart(rows, _(CURVES[name]), COLOUR, _),
        _(
            "Partial effect of the term “{term}”, with its {level} band. "
            "Bars count the reports: where they are few, the curve is a guess.",
            term=shared.term_name(name, _),
            level=_.level(run.settings["level"]),
        ),
        _("A smooth curve in a band, over a histogram."),
        rows,
        runs=[run.id],
        key=Key(
            _("Effect on the catch rate, mean = 1"),
            {"se": _("SE, log scale"), "x": _(CURVES[name])},
        ),
    )


def _surface(run: Run, _: Language) -> list[Block]:
    if "position" not in run.table_names:
        return []
    caption = _("Partial effect of position, on the ground that was fished.")
    whole = "all_positions" in run.table_names
    cells = run.table("all_positions" if whole else "position")
    if not whole:
        caption += " " + _("Cells with fewer than three vessels are not shown.")
    if cells.empty:
        return []
    described = _("A map of cells, coloured by their effect on the catch rate.")
    return [
        Figure(
            surface_chart(cells, _),
            caption,
            described,
            cells,
            [run.id],
            whole,
            key=Key(_("Effect on the catch rate, mean = 1"), {"se": _("SE, log scale")}),
        )
    ]


PRESENTATION = Presentation(
    title=N_("CPUE index (GAM)"),
    measures=shared.MEASURES,
    assumptions=shared.ASSUMPTIONS,
    references=(shared.KULIK,),
    scope="index",
    level=3,
    colour=COLOUR,
    method=method,
    diagnostics=diagnostics,
)
