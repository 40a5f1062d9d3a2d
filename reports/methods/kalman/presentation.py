"""How runs of Leslie's method with a Kalman filter are explained, tabulated and drawn."""

from collections.abc import Callable

import altair as alt
import pandas as pd

from reports.common import theme
from reports.common.blocks import Block, Equation, Figure, Key, Paragraph
from reports.common.language import Language, year_span
from reports.common.presentation import Presentation
from reports.methods.cpue.shared import term_name
from reports.methods.depletion.presentation import EFFORTS, STEPS, season_pages, season_refusals
from reports.methods.depletion.seasons import (
    biomass_table,
    panel_titles,
    season_estimates,
    season_sentences,
)
from reports.methods.kalman.charts import balance_panels, profile_panels, rate_panels
from reports.methods.polynomial.presentation import BUYANOVSKY
from warehouse.results.runs import Run
from zapas_core.messages import N_


def _method(run: Run, _: Language) -> list[Block]:
    settings = run.settings
    factors = [term_name(term, _) for term in settings["standardise"]]
    converted = _(
        "Effort is first converted to the season's average unit, by a GLM of catch on "
        "the period and on these factors: {factors}.",
        factors=_.join(factors),
    )
    sentences = [
        *season_sentences(run, _),
        _(STEPS[settings["step"]]),
        _(EFFORTS[settings["effort"]]),
        *([converted] if factors else []),
        _("Where AIC is lower with no flow, the estimate is Leslie's; its limits allow for a flow.")
        if settings["flow"]
        else _("The flow is held at zero, which is Leslie's model."),
        _(
            "The {level} limits come from the profile likelihood.",
            level=_.level(settings["level"]),
        ),
    ]
    symbols = _(
        "N is the stock on the ground, C the catch, y the catch rate and q catchability. m is the "
        "net unseen flow, such as migration and unreported catch, of which the share a passes to "
        "the next period. The errors are normal. The model is fitted by maximum likelihood with "
        "a Kalman filter. Its equations are reconstructed from Buyanovsky's (2019) description "
        "of the program of Mikheev et al. (2012), and may differ from that program's."
    )
    # Not wording: LaTeX.
    return [
        Equation(r"N_t = N_{t-1} - C_{t-1} + m_{t-1}"),
        Equation(r"m_t = a m_{t-1} + \eta_t, \qquad y_t = q N_t + \varepsilon_t"),
        Paragraph(symbols),
        Paragraph(" ".join(sentences)),
    ]


def _key(_: Language) -> Key:
    columns = {
        "flow": _("Net flow, t"),
        "rise": _("Rise in deviance"),
        "cut_off": _("Rise that sets the limits"),
    }
    return Key(_("Catch per unit of effort, t"), columns)


def _diagnostics(run: Run, _: Language) -> list[Block]:
    seasons, periods = season_estimates(run), run.table("periods")
    titles = panel_titles(seasons, _)

    def figures(
        draw: Callable[[pd.DataFrame, Language], alt.FacetChart],
        rows: pd.DataFrame,
        caption: str,
        description: str,
    ) -> list[Block]:
        return [
            Figure(
                draw(page.assign(panel=page["year"].map(titles)), _),
                _(caption, years=year_span(page["year"])),
                _(description),
                page,
                runs=[run.id],
                key=_key(_),
            )
            for page in season_pages(rows)
        ]

    more, note = {}, ""
    if run.settings["flow"]:
        flows = run.rows("net_flow").set_index("year")["value"].reindex(seasons["year"])
        more = {
            _("Net flow, t"): [_.estimate(flow) for flow in flows],
            "a": [_.number(share, 2) for share in seasons["persistence"]],
        }
        note = _("A positive flow is onto the ground. It is as uncertain as the biomass.")
    blocks = figures(
        rate_panels,
        periods.dropna(subset=["catch_rate", "fitted"], how="all"),
        N_(
            "Catch rates and the smoothed model, {years}. "
            "Each panel is headed by the season's initial biomass."
        ),
        N_("A panel for each season, with a point for each period and the fitted line."),
    )
    blocks += [biomass_table(run, seasons, more, note, _), *season_refusals(seasons, _)]
    if "profile" in run.table_names:
        blocks += figures(
            profile_panels,
            run.table("profile"),
            N_(
                "Profile likelihood of the initial biomass, {years}. The limits are where the "
                "curve crosses the dashed line; one that stays under it sets no limit."
            ),
            N_("A panel for each season, with a curve that is lowest at the best fit."),
        )
        blocks += figures(
            balance_panels,
            periods.dropna(subset="biomass"),
            N_("The smoothed stock, with the catch and the net flow up to each date, {years}."),
            N_("A panel for each season, with lines for the stock, the catch and the flow."),
        )
    return blocks


KALMAN_LESLIE = Presentation(
    title=N_("Leslie with a Kalman filter"),
    measures=N_(
        "The stock available on the fishing ground at the start of the season, from catch rates "
        "and catches, allowing for animals that come or go unseen."
    ),
    assumptions=(
        N_("Catchability is constant through the season, and the same for every animal."),
        N_("The unseen flow changes gradually, and does not follow the catch."),
        N_("The catch varies enough from period to period to be told from the flow."),
        N_("The errors of the catch rate are independent, and alike in size."),
    ),
    references=(BUYANOVSKY,),
    scope="available",
    level=3,
    colour=theme.OLIVE,
    method=_method,
    diagnostics=_diagnostics,
)
