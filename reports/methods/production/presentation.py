"""How the production model is explained, and the order in which a run is shown."""

from collections.abc import Iterable, Iterator

from reports.common import theme
from reports.common.blocks import Block, Equation, Paragraph, annexed
from reports.common.language import Language
from reports.common.presentation import Presentation
from reports.methods.cpue.shared import KULIK
from reports.methods.production import diagnostics, status
from reports.methods.production.scenarios import SCENARIOS
from warehouse.results.runs import Run
from zapas_core.messages import N_, year_spans

PELLA = r"g(P) = \frac{r}{m-1} P \left(1 - P^{m-1}\right)"
CURVES = {
    "schaefer": (r"g(P) = r P (1 - P)", N_("The curve is Schaefer's, with m = 2.")),
    "fox": (PELLA, N_("The curve is Fox's, with m = 1.001.")),
    "pella": (PELLA, N_("The curve is Pella and Tomlinson's.")),
}
CATCH_ERRORS = {
    "none": N_("Catches are taken as exact."),
    "random": N_("The true catch may lie on either side of the reported one, with log sd {sd}."),
    "under": N_(
        "The true catch is at least the reported one; the logarithm of their ratio is half-normal "
        "with scale {sd}. Forecasts assume that this under-reporting goes on."
    ),
}
Q_PRIORS = {
    "flat": N_("The prior on catchability is flat in q, as in JABBA."),
    "log_flat": N_("The prior on catchability is flat in log q."),
}
STATUS_RATIOS = {"b_k": "B/K", "b_bmsy": "B/Bmsy", "f_fmsy": "F/Fmsy"}


def _method(run: Run, _: Language) -> list[Block]:
    curve, named = CURVES[run.settings["shape"]]
    symbols = _(
        "B is the biomass at the start of the year, K the carrying capacity, g surplus production, "
        "r the rate of increase, m the shape of the curve, C the catch, I an index and q its "
        "catchability. The errors η and ε are normal. F is the share of the stock caught, C / B."
    )
    return [
        Equation(r"P_{t+1} = \left(P_t + g(P_t) - C_t / K\right) e^{\eta_t}, \qquad P_t = B_t / K"),
        Equation(curve + r", \qquad I_{i,t} = q_i B_t e^{\varepsilon_{i,t}}"),
        Equation(r"B_{MSY} = K m^{-1/(m-1)}, \qquad F_{MSY} = r / m, \qquad MSY = F_{MSY} B_{MSY}"),
        Paragraph(f"{symbols} {_(named)}"),
        Paragraph(" ".join([*_data(run, _), *_beliefs(run, _)])),
    ]


def _diagnostics(run: Run, _: Language) -> list[Block]:
    if warning := status.why_no_estimate(run, _):
        return [*warning, diagnostics.chains_table(run, _), *diagnostics.fit_figures(run, _)]
    return [
        *diagnostics.fit_figures(run, _),
        status.parameters_table(run, _),
        *annexed([status.ratios_figure(run, _), status.production_figure(run, _)]),
        *annexed([diagnostics.priors_figure(run, _), *diagnostics.q_prior_tables(run, _)]),
        *diagnostics.residual_figures(run, _),
        diagnostics.series_table(run, _),
        *annexed([diagnostics.deviations_figure(run, _)]),
        *diagnostics.retrospective_figures(run, _),
        *annexed([diagnostics.chains_table(run, _), status.yearly_table(run, _)]),
    ]


def _data(run: Run, _: Language) -> Iterator[str]:
    settings = run.settings
    yield _(
        "The model covers {years} and is fitted to {series}.",
        years=year_spans(run.rows("biomass")["year"]),
        series=_named(run.table("fits")["series"].unique(), _),
    )
    for series, sd in settings["series_sd"].items():
        yield _(
            "The log sd of {series} is set to {sd}.", series=_named([series], _), sd=_.number(sd, 2)
        )
    for group in settings["variance_groups"]:
        yield _("The series {series} share one additional error.", series=_named(group, _))
    if settings["catch_sources"] == "largest":
        yield _("Where several sources give a year's catch, the largest is taken.")
    # The setting also serves for years before the fishery began, and one with a record keeps it.
    if closed := set(settings["closed_years"]) & set(run.rows("biomass")["year"]):
        yield _(
            "In {years}, a catch that is not on record is taken as zero.", years=year_spans(closed)
        )
    error = settings["catch_error"] if settings["catch_sd"] else "none"
    yield _(CATCH_ERRORS[error], sd=_.number(settings["catch_sd"], 2))


def _named(series: Iterable[str], _: Language) -> str:
    return _.join([_("“{name}”", name=_.label(name)) for name in series])


def _beliefs(run: Run, _: Language) -> Iterator[str]:
    settings = run.settings
    if settings["plim"]:
        yield _(
            "Under B/K = {plim}, recruitment fails: production is multiplied by P / {plim}.",
            plim=_.number(settings["plim"], 2),
        )
    yield _(Q_PRIORS[settings["q_prior"]])
    if known := settings["catchability_prior"]:
        yield _(
            "The catchability of {series} has a prior of its own.",
            series=_named([known["series"]], _),
        )
    if known := settings["status_prior"]:
        ratio = STATUS_RATIOS[known["quantity"]]
        yield _("There is a prior on {ratio} in {year}.", ratio=ratio, year=known["year"])
    if memory := run.table("forecast_rules")["autocorrelation"].iloc[0]:
        yield _("Forecasts give η an autocorrelation of {value}.", value=_.number(memory, 2))
    yield _(
        "The posterior is sampled by Hamiltonian Monte Carlo. Estimates are its medians, and the "
        "limits are its central {level} intervals.",
        level=_.percent(settings["level"]),
    )


PRESENTATION = Presentation(
    title=N_("Bayesian production model"),
    measures=N_("The exploitable biomass at the start of the year."),
    assumptions=(
        N_("Each index is proportional to the stock, with a catchability that does not change."),
        N_("Production depends on biomass alone: age, size and migration are of no account."),
        N_("Carrying capacity and the rate of increase do not change."),
        N_("The priors are justified. With little contrast in the data, they decide the result."),
    ),
    references=(
        "Winker H., Carvalho F., Kapur M. 2018. JABBA: Just Another Bayesian Biomass Assessment.",
        KULIK,
    ),
    scope="whole",
    level=2,
    colour=theme.PURPLE,
    method=_method,
    diagnostics=_diagnostics,
    status=status.status,
    scenarios=SCENARIOS,
)
