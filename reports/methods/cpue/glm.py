"""How a GLM index is explained, tabulated and drawn."""

from reports.common import theme
from reports.common.blocks import Block, Equation, Figure, Key, Paragraph, Table
from reports.common.language import Language
from reports.common.presentation import Presentation
from reports.methods.cpue import shared
from reports.methods.cpue.charts import step_panels
from warehouse.results.runs import Run
from zapas_core.messages import N_

COLOUR = theme.SKY
FAMILIES = {
    "lognormal": N_("lognormal"),
    "gamma": N_("gamma"),
    "gaussian": N_("normal, log link"),
    "tweedie": N_("Tweedie"),
}


def method(run: Run, _: Language) -> list[Block]:
    family = run.settings["family"]
    if "families" in run.table_names:
        family = run.table("families").query("chosen")["family"].item()
    left = r"\mathrm{E} (\ln U_i)" if family == "lognormal" else r"\ln \mathrm{E} (U_i)"
    factors = [shared.term_name(term, _) for term in run.settings["factors"]]
    said = [
        _(
            "U is the catch rate of observation i, Y is the effect of its year, and F are the "
            "effects of the other factors: {factors}.",
            factors=_.join(factors) or _("there are none"),
        )
    ]
    if family in FAMILIES:
        said.append(_("Distribution: {family}.", family=_(FAMILIES[family])))
    if family in FAMILIES and run.settings["family"] == "auto":
        said.append(_("It was chosen by AIC."))
    if family == "tweedie" and "families" in run.table_names:
        power = _.number(shared.parameter(run, "tweedie_power"), 3)
        said.append(_("The variance grows as the mean to the power {power}.", power=power))
    return [
        Equation(rf"{left} = Y_{{y(i)}} + \sum_k F_{{k}}(i), \qquad {shared.INDEX_EQUATION}"),
        Paragraph(" ".join(said)),
        shared.data_paragraph(run, _),
    ]


def diagnostics(run: Run, _: Language) -> list[Block]:
    blocks = shared.index_blocks(run, COLOUR, _)
    if "steps" not in run.table_names:
        return blocks
    if run.settings["factors"]:
        blocks += [
            _step_figure(run, _),
            *shared.influence_blocks(run, COLOUR, _),
            _step_table(run, _),
        ]
    if run.settings["family"] == "auto":
        blocks.append(_family_table(run, _))
    return [*blocks, *shared.effect_blocks(run, COLOUR, _), shared.residual_figure(run, COLOUR, _)]


def _step_name(term: str, _: Language) -> str:
    return ("" if term == "year" else "+ ") + shared.term_name(term, _)


def _step_figure(run: Run, _: Language) -> Figure:
    rows = run.table("step_index")
    panels = rows.assign(
        panel=[_step_name(term, _) for term in rows["term"]],
        earlier=rows.groupby("year")["value"].shift(),
    )
    return Figure(
        step_panels(panels, COLOUR, _),
        _("The index as each factor is added. A factor matters where the two lines part."),
        _("A panel for each step, with the index before and after it."),
        rows,
        runs=[run.id],
        key=Key(_("Index, mean = 1"), cells={term: _step_name(term, _) for term in rows["term"]}),
    )


def _step_table(run: Run, _: Language) -> Table:
    influence = shared.overall_influence(run)
    return Table(
        _("The model as each factor is added"),
        [_("Term"), _("Parameters"), "AIC", _("Deviance explained"), _("Influence")],
        [
            [
                _step_name(step.term, _),
                _.number(step.parameters, 0),
                _.number(step.aic, 1),
                _.percent(step.explained, 1),
                _.percent(influence.get(step.term), 1),
            ]
            for step in run.table("steps").itertuples()
        ],
        note=_("Influence is how far a term moves the index in an average year."),
        runs=[run.id],
    )


def _family_table(run: Run, _: Language) -> Table:
    families = run.table("families").sort_values(["chosen", "aic"], ascending=[False, True])
    chosen = families["aic"].iloc[0]
    note = _("The first was chosen. Every AIC is for the same catch rates, zeros included.")
    if families["aic"].min() < chosen:
        note += " " + _("Those with a lower AIC drop too many zero catches.")
    return Table(
        _("Distributions compared"),
        [_("Distribution"), _("Parameters"), _("Zeros left out"), "AIC", "ΔAIC"],
        [
            [
                _(FAMILIES[each.family]),
                _.number(each.parameters, 0),
                _.number(each.zeros_dropped, 0),
                _.number(each.aic, 1),
                _.number(each.aic - chosen, 1),
            ]
            for each in families.itertuples()
        ],
        note=note,
        runs=[run.id],
    )


PRESENTATION = Presentation(
    title=N_("CPUE index (GLM)"),
    measures=shared.MEASURES,
    assumptions=shared.ASSUMPTIONS,
    references=(shared.KULIK,),
    scope="index",
    level=3,
    colour=COLOUR,
    method=method,
    diagnostics=diagnostics,
)
