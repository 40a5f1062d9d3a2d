"""What is said and drawn of a catch-survey analysis only when it has process error."""

from collections.abc import Iterator

from reports.common import theme
from reports.common.blocks import Block, Equation, Figure, Key, Paragraph
from reports.common.language import Language
from reports.methods.production.charts import band_panels
from warehouse.results.runs import Run
from zapas_core.messages import N_

# By structure: the youngest stage's symbol, and the equations of the others and of the survey.
_EQUATIONS = {
    "terminal_moult": (
        "N_{{1,{t}}}",
        r"N_{2,t+1} = \left[p(1-r)N_{1,t} + (1-pr)N_{2,t}\right]S_t e^{\eta_{2,t}}",
        r"N_{3,t+1} = \left[\left(N_{3,t}S_t^{\tau} - C_t\right)S_t^{1-\tau} "
        r"+ pr(N_{1,t}+N_{2,t})S_t\right]e^{\eta_{3,t}}",
        r"I_{j,t} = q_j S_t^{\delta} N_{j,t} e^{\varepsilon_{j,t}}, \qquad S_t = e^{-M_t}",
    ),
    "three_stage": (
        "P_{{{t}}}",
        r"R_{t+1} = g P_t e^{\eta_{R,t}}",
        r"N_{t+1} = \left[(R_t + N_t)e^{-M_t d_t} - C_t e^{-M_t u_t}\right]e^{\eta_{N,t}}",
        r"I_{P,t} = q_P P_t e^{\varepsilon_{P,t}}, \qquad I_{R,t} = q_R R_t e^{\varepsilon_{R,t}}, "
        r"\qquad I_{N,t} = q_N N_t e^{\varepsilon_{N,t}}",
    ),
    "two_stage": (
        "R_{{{t}}}",
        r"N_{t+1} = \left[(R_t + N_t)e^{-M_t} - C_t e^{-M_t(1-\tau)}\right]e^{\eta_t}",
        r"I_{R,t} = q_R R_t e^{\varepsilon_{R,t}}, \qquad I_{N,t} = q_N N_t e^{\varepsilon_{N,t}}",
    ),
}
PARAMETERS = {
    "youngest_catchability": N_("Catchability of the youngest stage, as a multiple of q"),
    "sigma_process": N_("Process error σ, log scale"),
    "sigma_recruits": N_("Variation in recruitment σ, log scale"),
    "recruitment_autocorrelation": N_("Autocorrelation of recruitment φ"),
    "sigma_mortality": N_("Variation in mortality σ, log scale"),
}


def is_state_space(run: Run) -> bool:
    return run.settings.get("errors") == "state_space"


def equations(run: Run) -> list[Equation]:
    youngest, *others = _EQUATIONS[run.settings["structure"]]
    now, then = youngest.format(t="t"), youngest.format(t="t+1")
    recruits = rf"\ln {then} = \mu + \varphi\left(\ln {now} - \mu\right) + \xi_t"
    mortality = r"M_t = M e^{m_t}, \qquad m_{t+1} = \psi m_t + \nu_t"
    return [*map(Equation, (recruits, *others, mortality if _mortality_varies(run) else "M_t = M"))]


def errors(run: Run, _: Language) -> Paragraph:
    said = [
        _(
            "This is the model's state-space form: besides the survey's error ε, the stages stray "
            "from their equations by the process error η. The youngest stage varies about its "
            "usual level μ by ξ, with autocorrelation φ."
        )
    ]
    if _mortality_varies(run):
        said.append(
            _(
                "Mortality varies about M by ν, with an autocorrelation that is set at ψ = {psi}.",
                psi=_.number(run.settings["mortality_autocorrelation"], 2),
            )
        )
    return Paragraph(" ".join([*said, _("All errors are normal.")]))


def how_fitted(run: Run, _: Language) -> Iterator[str]:
    yield _(
        "The fit is Bayesian: an extended Kalman filter follows the stages, and the parameters "
        "are drawn by importance sampling. Their priors, which the table of parameters gives, are "
        "the same for all stocks."
    )
    if ("catchability", "") not in set(run.table("fixed").itertuples(index=False, name=None)):
        yield _("The prior on survey catchability is a wide one on the mean exploitation rate.")
    if run.settings["replicates"]:
        yield _(
            "The {level} limits are central intervals of the posterior (draws: {count}).",
            level=_.percent(run.settings["level"]),
            count=_.number(run.settings["replicates"]),
        )


def priors(run: Run, _: Language) -> dict[str, str]:
    """By quantity: the median, with its limits in brackets."""
    rows = run.table("priors").to_dict("records") if "priors" in run.table_names else []
    return {
        row["quantity"]: "{} ({} – {})".format(
            *(_.number(row[name], 2) for name in ("median", "lower", "upper"))
        )
        for row in rows
    }


def mortality_figures(run: Run, _: Language) -> list[Block]:
    rows = run.rows("yearly_mortality")[["year", "value", "lower", "upper"]]
    if rows.empty:
        return []
    rows, title = rows.assign(year=rows["year"] + run.lag), _("Natural mortality M, per year")
    caption = _(
        "Natural mortality in each model year, against its usual level (dashed). It takes in any "
        "loss that the recorded catch does not explain."
    )
    if rows["lower"].notna().any():
        caption += " " + _("Bands are {level} intervals.", level=_.percent(run.settings["level"]))
    usual = float(run.rows("natural_mortality")["value"].iloc[0])
    chart = band_panels(rows.assign(panel=title), usual, theme.BLUE)
    alt = _("A line of natural mortality by year.")
    return [Figure(chart, caption, alt, rows, runs=[run.id], key=Key(title))]


def _mortality_varies(run: Run) -> bool:
    return bool(run.rows("sigma_mortality")["value"].ne(0).any())
