"""How a catch-survey analysis is explained, tabulated and drawn."""

from dataclasses import dataclass, replace

import pandas as pd

from reports.common import theme
from reports.common.blocks import Block, Equation, Figure, Key, Paragraph, Table, annexed
from reports.common.language import BLANK, Language, is_blank
from reports.common.presentation import Presentation
from reports.methods.csa import state_space
from reports.methods.csa.charts import (
    count_unit,
    fit_panels,
    peel_lines,
    residual_panels,
    stage_lines,
)
from reports.methods.csa.state_space import is_state_space
from reports.stock.series import NUMBER
from reports.stock.series_chart import measure_of
from warehouse.results.runs import Run
from zapas_core.estimates import LEGAL
from zapas_core.messages import N_


@dataclass(frozen=True)
class Structure:
    """The wording that sets one structure apart."""

    stages: tuple[str, ...]
    equations: tuple[str, ...]
    symbols: str


STRUCTURES = {
    "terminal_moult": Structure(
        (
            N_("Small-clawed males just under legal size"),
            N_("Small-clawed legal males"),
            N_("Large-clawed legal males"),
        ),
        (
            r"N_{2,t+1} = \left[p(1-r)N_{1,t} + (1-pr)N_{2,t}\right]S",
            r"N_{3,t+1} = \left(N_{3,t}S^{\tau} - C_t\right)S^{1-\tau} + pr(N_{1,t}+N_{2,t})S",
            r"I_{j,t} = q_j S^{\delta} N_{j,t}, \qquad S = e^{-M}",
        ),
        N_(
            "N₁, N₂ and N₃ are the numbers of small-clawed males just under legal size, of "
            "small-clawed legal males and of large-clawed legal males, which have stopped growing "
            "and alone make up the commercial stock. C is the catch, M natural mortality, p the "
            "probability of a moult, r the probability that it is terminal, I the survey index and "
            "q its catchability. The parts of the year before the fishery and the survey are "
            "τ = {tau} and δ = {delta}. The equations are reconstructed from the description by "
            "Ilyin and Ivanov (2018)."
        ),
    ),
    "three_stage": Structure(
        (N_("Pre-recruits"), N_("Recruits"), N_("Post-recruits")),
        (
            r"R_{t+1} = g P_t",
            r"N_{t+1} = (R_t + N_t)e^{-M d_t} - C_t e^{-M u_t}",
            r"I_{P,t} = q_P P_t, \qquad I_{R,t} = q_R R_t, \qquad I_{N,t} = q_N N_t",
        ),
        N_(
            "P, R and N are the numbers of pre-recruits, recruits and post-recruits at the survey; "
            "R + N is the commercial stock. C is the catch, M natural mortality, g the recruits "
            "per pre-recruit, I the survey index and q its catchability. The times from one survey "
            "to the next (d) and from the catch to the next survey (u) come from the dates; "
            "without dates they are 1 and {after}."
        ),
    ),
    "two_stage": Structure(
        (N_("Recruits"), N_("Post-recruits")),
        (
            r"N_{t+1} = (R_t + N_t)e^{-M} - C_t e^{-M(1-\tau)}",
            r"I_{R,t} = q_R R_t, \qquad I_{N,t} = q_N N_t",
        ),
        N_(
            "R and N are the numbers of recruits and post-recruits at the survey; R + N is the "
            "commercial stock. C is the catch, M natural mortality, I the survey index and q its "
            "catchability. The part of the year from the survey to the fishery is τ = {tau}."
        ),
    ),
}
PARAMETERS = {
    "natural_mortality": N_("Natural mortality M, per year"),
    "terminal_moult_probability": N_("Probability that a moult is terminal, r"),
    "moult_probability": N_("Probability of a moult, p"),
    "recruit_ratio": N_("Recruits per pre-recruit, g"),
    "catchability": N_("Survey catchability q"),
    "sigma_survey": N_("Survey error σ, log scale"),
    "sigma_cpue": N_("CPUE error σ, log scale"),
    "stage_correlation": N_("Correlation of the stages' survey errors"),
    **state_space.PARAMETERS,
}
# The settings that each form of the model takes no notice of.
_IDLE = {
    "observation": ("mortality_autocorrelation",),
    "state_space": (
        "recruitment_years",
        "starts",
        "thresholds.failed_refits",
        "thresholds.refits_on_bound",
    ),
}


def method(run: Run, _: Language) -> list[Block]:
    settings = run.settings
    structure = STRUCTURES[settings["structure"]]
    symbols = _(
        structure.symbols,
        tau=_.number(settings["fishery_time"], 2),
        after=_.number(1 - settings["fishery_time"], 2),
        delta=_.number(settings["survey_time"], 2),
    )
    if is_state_space(run):
        said = [*_data(run, _), *state_space.how_fitted(run, _)]
        return [
            *state_space.equations(run),
            Paragraph(symbols),
            state_space.errors(run, _),
            Paragraph(" ".join(said)),
        ]
    likelihood = _("Errors are lognormal, and the model is fitted by maximum likelihood.")
    said = [likelihood, *_data(run, _), *_bootstrap(run, _)]
    return [*map(Equation, structure.equations), Paragraph(symbols), Paragraph(" ".join(said))]


def diagnostics(run: Run, _: Language) -> list[Block]:
    fits = run.table("fits")
    legal = run.rows("abundance", LEGAL)
    if legal["value"].isna().all():
        return [Paragraph(_(legal["reason"].iloc[0]), "warning"), _fits(fits, run, _)]
    return [
        _fits(fits, run, _),
        _parameters(run, _),
        *annexed([_stages(run, _), *state_space.mortality_figures(run, _)]),
        _residuals(fits, run, _),
        *_retrospective(legal, run, _),
        *annexed([_yearly_table(legal, run, _)]),
    ]


def _data(run: Run, _: Language) -> list[str]:
    settings, sentences = run.settings, []
    if settings["fishery_time"] < settings["survey_time"]:
        sentences.append(_("The fishery comes first, so the survey sees the stock less the catch."))
    if settings["cpue"]:
        sentences.append(
            _(
                "The CPUE {series} is proportional to the commercial stock.",
                series=_("“{name}”", name=_.label(settings["cpue"])),
            )
        )
    if settings["catch_lag"]:
        sentences.append(_("Each survey is paired with the next calendar year's catch."))
    if weight := settings["mean_weight_kg"] or run.mean_weight_kg:
        sentences.append(
            _(
                "The mean weight of a commercial animal is taken as {weight} kg in all years.",
                weight=_.number(weight),
            )
        )
    return sentences


def _bootstrap(run: Run, _: Language) -> list[str]:
    settings, sentences = run.settings, []
    if settings["replicates"]:
        sentences.append(
            _(
                "The {level} limits are percentiles of a parametric bootstrap (refits: {count}), "
                "whose error variance is corrected for the number of parameters.",
                level=_.percent(settings["level"]),
                count=_.number(settings["replicates"]),
            )
        )
    if len(run.rows("stage_correlation")):
        sentences.append(_("It allows for survey errors that the stages of one year share."))
    return sentences


def _stage_names(run: Run, _: Language) -> dict[str, str]:
    roles = STRUCTURES[run.settings["structure"]].stages
    names = {series: _(role) for series, role in zip(run.settings["stages"], roles, strict=True)}
    return names | ({run.settings["cpue"]: _("Fishery CPUE")} if run.settings["cpue"] else {})


def _band(run: Run, _: Language) -> str:
    if run.rows("abundance", LEGAL)["lower"].isna().all():
        return ""
    return " " + _("Bands are {level} intervals.", level=_.percent(run.settings["level"]))


def _calendar(run: Run, _: Language) -> str:
    """The stock goes by the year of its fishery, and only the fits by that of the survey."""
    said = _("Years are those of the fishery, which follows the survey of the year before.")
    return f" {said}" if run.lag else ""


def _fits(fits: pd.DataFrame, run: Run, _: Language) -> Figure:
    names, panels = _stage_names(run, _), []
    for (series, unit), rows in fits.groupby(["series", "unit"], sort=False):
        size, label = 1.0, _.unit(unit)
        if unit == "individuals":
            size, label = count_unit(rows["observed"], _)
        scaled = rows[["observed", "fitted", "lower", "upper"]] / size
        title = names[series] + (f", {label}" if label else "")
        panels.append(scaled.assign(year=rows["year"], panel=title))
    return Figure(
        fit_panels(pd.concat(panels), _),
        _("Observed indices (points) and the catch-survey model (lines).") + _band(run, _),
        _("A panel for each series, with its observations and fitted values by year."),
        fits.drop(columns="residual"),
        runs=[run.id],
        key=Key(_("Index"), cells=names),
    )


def _residuals(fits: pd.DataFrame, run: Run, _: Language) -> Figure:
    rows = fits[["series", "year", "residual"]].dropna()
    return Figure(
        residual_panels(rows.assign(panel=rows["series"].map(_stage_names(run, _))), _),
        _(
            "Residuals, ln(observed / fitted). Years on end of one sign mean that the model "
            "misses a change in the stock or the survey."
        ),
        _("A panel for each series, with a stem for each year's residual."),
        rows,
        runs=[run.id],
        key=Key(
            columns={"residual": _("Residual, ln(observed / fitted)")}, cells=_stage_names(run, _)
        ),
    )


def _stages(run: Run, _: Language) -> Figure:
    rows = pd.concat([run.rows("abundance", series) for series in run.settings["stages"]])
    rows = rows[["series", "year", "value", "lower", "upper", "unit"]]
    rows = rows.assign(year=rows["year"] + run.lag)
    size, unit = count_unit(rows["value"], _)
    drawn = (rows[["value", "lower", "upper"]] / size).assign(
        year=rows["year"].astype(int), stage=rows["series"].map(_stage_names(run, _))
    )
    return Figure(
        stage_lines(drawn, _("Abundance, {unit}", unit=unit)),
        _("Abundance of each stage at the start of the model year.")
        + _band(run, _)
        + _calendar(run, _),
        _("A line for each stage's abundance by year."),
        rows,
        runs=[run.id],
        key=Key(measure_of(NUMBER, _), {"unit": ""}, _stage_names(run, _)),
    )


def _retrospective(legal: pd.DataFrame, run: Run, _: Language) -> list[Figure]:
    peels = run.table("peels")
    if peels.empty:
        return []
    years = legal["year"].astype(int)
    full = pd.DataFrame({"last_year": years.max(), "year": years, "legal": legal["value"]})
    rows = pd.concat([peels, full], ignore_index=True)
    rows[["last_year", "year"]] += run.lag
    size, unit = count_unit(rows["legal"], _)
    rho = run.checks.loc[run.checks["name"] == "mohn_rho", "value"].iloc[0]
    chart = peel_lines(
        rows.assign(legal=rows["legal"] / size), _("Abundance, {unit}", unit=unit), _
    )
    caption = _(
        "The commercial stock as it would have been estimated with the last years left out. "
        "Mohn's rho is {rho}.",
        rho=_.number(rho, 2),
    )
    alt = _("A line of the commercial stock for each last year of data.")
    return [
        Figure(
            chart,
            caption + _calendar(run, _),
            alt,
            rows,
            runs=[run.id],
            key=Key(columns={"legal": measure_of(NUMBER, _)}),
        )
    ]


def _limits(row: dict, _: Language, size: float = 1.0) -> str:
    if is_blank(row["lower"]):
        return BLANK
    return f"{_.number(row['lower'] / size)} – {_.number(row['upper'] / size)}"


def _limits_heading(run: Run, _: Language) -> str:
    return _("{level} interval", level=_.percent(run.settings["level"]))


def _parameters(run: Run, _: Language) -> Table:
    fixed = set(run.table("fixed").itertuples(index=False, name=None))
    priors, rows = state_space.priors(run, _), []
    for row in run.estimates[run.estimates["quantity"].isin(PARAMETERS)].to_dict("records"):
        series = "" if is_blank(row["series"]) else row["series"]
        name = _("CPUE catchability") if series else _(PARAMETERS[row["quantity"]])
        size = 1.0
        if row["unit"].endswith("per individual") and row["value"] < 0.001:
            size, name = 1e-6, _("{parameter}, per million individuals", parameter=name)
        is_fixed = (row["quantity"], series) in fixed
        limits = _("held fixed") if is_fixed else _limits(row, _, size)
        cv = row["se"] / abs(row["value"]) if row["value"] else None
        rows.append([name, _.number(row["value"] / size), limits, _.percent(cv)])
        if priors:
            rows[-1].append(BLANK if is_fixed else priors.get(row["quantity"], BLANK))
    header = [_("Parameter"), _("Estimate"), _limits_heading(run, _), _("CV")]
    if priors:
        header.append(_("Prior median and interval"))
    return Table(_("Parameters of the catch-survey model."), header, rows, runs=[run.id])


def _yearly_table(legal: pd.DataFrame, run: Run, _: Language) -> Table:
    size, unit = count_unit(legal["value"], _)
    biomass = run.rows("biomass").set_index("year")["value"]
    rate = run.rows("exploitation_rate").set_index("year")["value"]
    rows = [
        [
            str(row["year"] + run.lag),
            _.number(row["value"] / size),
            _limits(row, _, size),
            _.estimate(biomass.get(row["year"])),
            _.percent(rate.get(row["year"]), 1),
        ]
        for row in legal.to_dict("records")
    ]
    header = [
        _("Year"),
        _("Abundance, {unit}", unit=unit),
        _limits_heading(run, _),
        _("Biomass, t"),
        _("Exploitation rate"),
    ]
    return Table(
        _("The commercial stock at the start of the model year, by catch-survey analysis."),
        header,
        rows,
        note=_calendar(run, _).strip(),
        runs=[run.id],
    )


# Not wording: a paper is cited as it was printed.
REFERENCES = (
    "Collie J. S., Sissenwine M. P. 1983. Estimating population size from relative abundance "
    "data measured with error.",
    "Collie J. S., Kruse G. H. 1998. Estimating king crab (Paralithodes camtschaticus) "
    "abundance from commercial catch and research survey data.",
    N_(
        "Ilyin O. I., Ivanov P. Yu. 2018. [A model of three functional groups for the Tanner "
        "crab of the Kamchatka-Kuril subzone.] "
        "Issledovaniya Vodnykh Biologicheskikh Resursov Kamchatki i Severo-Zapadnoi Chasti "
        "Tikhogo Okeana 50: 27–33. In Russian."
    ),
)

_PUBLISHED = Presentation(
    title=N_("Catch-survey analysis (CSA)"),
    measures=N_("The commercial stock at the start of the model year, over the surveyed area."),
    assumptions=(
        N_("The survey covers the same stock every year, with the same catchability."),
        N_("Natural mortality and the rates of passing between stages do not change."),
        N_("Catches are known exactly, and are taken in one short season."),
        N_("Animals are assigned to the right stage, and none migrate in or out."),
    ),
    references=REFERENCES,
    scope="whole",
    level=1,
    colour=theme.BLUE,
    method=method,
    diagnostics=diagnostics,
    idle_settings=lambda run: _IDLE[run.settings.get("errors", "observation")],
)
PRESENTATION = replace(
    _PUBLISHED,
    assumptions=(
        _PUBLISHED.assumptions[0],
        N_(
            "Recruitment and natural mortality return to usual levels that do not change, and nor "
            "do the rates of passing between stages."
        ),
        _PUBLISHED.assumptions[2],
        N_("Animals are assigned to the right stage, and migration has no lasting direction."),
    ),
    variant=lambda run: None if is_state_space(run) else _PUBLISHED,
)
