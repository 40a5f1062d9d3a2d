"""How far a production model can be trusted: its fit, its priors, its peels and its chains."""

import pandas as pd

from reports.common.blocks import Block, Figure, Key, Table
from reports.common.language import Language
from reports.methods.csa.charts import fit_panels, residual_panels
from reports.methods.production.charts import band_panels, fit_lines, prior_panels
from reports.methods.production.status import PARAMETERS, RATIOS, bands, last
from warehouse.results.runs import Run
from zapas_core.messages import N_

PEELED = {"biomass": N_("Biomass, t"), "exploitation_rate": N_("Exploitation rate"), **RATIOS}
LAST_RATIOS = {"b_bmsy": N_("Last year's B/Bmsy"), "f_fmsy": N_("Last year's F/Fmsy")}
# On a longer axis the peels' ends cannot be told apart.
_PEELED_YEARS_SHOWN = 30
# As many panels as a page holds.
_FITS_IN_A_FIGURE = 4
_RESIDUALS_IN_A_FIGURE = 6


def fit_figures(run: Run, _: Language) -> list[Block]:
    caption = _(
        "Observed indices (points) and the production model (lines). An observation should fall "
        "within the band {level} of the time.",
        level=_.percent(run.settings["level"]),
    )
    alt = _("A panel for each series, with its observations and fitted values by year.")
    figures: list[Block] = []
    for rows in _in_batches(run.table("fits"), _FITS_IN_A_FIGURE):
        units = [f", {_.unit(unit)}" if unit else "" for unit in rows["unit"]]
        drawn = rows[["year", "observed", "fitted"]].assign(
            panel=rows["series"].map(_.label) + units,
            lower=rows["predictive_lower"],
            upper=rows["predictive_upper"],
        )
        figures.append(
            Figure(
                fit_panels(drawn, _),
                caption,
                alt,
                rows,
                runs=[run.id],
                key=Key(_("Index"), {"residual": _("Residual, ln(observed / fitted)")}),
            )
        )
    return figures


def residual_figures(run: Run, _: Language) -> list[Block]:
    residuals = run.table("fits")[["series", "year", "residual"]].dropna()
    caption = _(
        "Residuals, ln(observed / fitted). Years on end of one sign mean that the model "
        "misses a change in the stock or the survey."
    )
    alt = _("A panel for each series, with a stem for each year's residual.")
    return [
        Figure(
            residual_panels(rows.assign(panel=rows["series"].map(_.label)), _),
            caption,
            alt,
            rows,
            runs=[run.id],
            key=Key(columns={"residual": _("Residual, ln(observed / fitted)")}),
        )
        for rows in _in_batches(residuals, _RESIDUALS_IN_A_FIGURE)
    ]


def series_table(run: Run, _: Language) -> Table:
    fits = run.table("series_fits").merge(run.table("mase"), on="series", how="left")
    columns = {"runs_p": _("Runs test, p"), "control_limit": _("Three-sigma limit")}
    if fits["mase"].notna().any():
        columns |= {"mase": "MASE", "adjusted_mase": _("Adjusted MASE")}
    rows = [
        [
            _.label(row["series"]),
            _.number(row["observations"]),
            *(_.number(row[c], 3) for c in columns),
        ]
        for row in fits.to_dict("records")
    ]
    note = _(
        "Over all series, RMSE is {rmse} and the sd of standardised residuals is {sdnr}.",
        rmse=_.percent(last(run, "rmse")["value"] / 100, 1),
        sdnr=_.number(last(run, "sdnr")["value"], 2),
    )
    if "mase" in columns:
        note += " " + _(
            "Under a MASE of 1, the model foretells an index better than its last value."
        )
    header = [_("Index series"), _("Observations"), *columns.values()]
    return Table(_("The fit to each index."), header, rows, note=note, runs=[run.id])


def deviations_figure(run: Run, _: Language) -> Figure:
    names = {"process_deviation": "value", "deviation_lower": "lower", "deviation_upper": "upper"}
    rows = run.table("yearly")[["year", *names]].rename(columns=names)
    caption = _(
        "Process deviations: how far each year's stock departs from what the year before leads "
        "one to expect. The autocorrelation of their medians is {value}.",
        value=_.number(last(run, "process_autocorrelation")["value"], 2),
    )
    return Figure(
        band_panels(rows.assign(panel=_("Process deviation, log scale")), 0),
        f"{caption} {bands(run, _)}",
        _("A line of the process deviation by year, about zero."),
        rows,
        runs=[run.id],
        key=Key(_("Process deviation, log scale")),
    )


def priors_figure(run: Run, _: Language) -> Figure:
    rows = run.table("densities")
    drawn = rows.assign(panel=rows["quantity"].map(PARAMETERS).map(_))
    is_k = drawn["quantity"] == "k"
    if drawn.loc[is_k, "value"].max() >= 10_000:
        drawn.loc[is_k, "value"] /= 1000
        drawn.loc[is_k, "panel"] = _("Carrying capacity K, thousand t")
    return Figure(
        prior_panels(drawn, _),
        _("Priors and posteriors. Where the two coincide, the data have added nothing."),
        _("A panel for each parameter, with its density before and after the data."),
        rows,
        runs=[run.id],
        key=Key(
            columns={"prior": _("Prior density"), "posterior": _("Posterior density")},
            cells={name: _(title) for name, title in PARAMETERS.items()},
        ),
    )


def q_prior_tables(run: Run, _: Language) -> list[Block]:
    names = PARAMETERS | LAST_RATIOS
    rows = [
        [
            _(names[row["quantity"]]),
            _.number(row["flat"]),
            _.number(row["log_flat"]),
            _.percent(row["log_flat"] / row["flat"] - 1 if row["flat"] else None),
        ]
        for row in run.table("q_prior").to_dict("records")
    ]
    table = Table(
        _("Medians under each prior on catchability."),
        [_("Parameter"), _("Flat in q"), _("Flat in log q"), _("Difference")],
        rows,
        note=_("A prior that is flat in q pulls K down, and more so with each index."),
        runs=[run.id],
    )
    return [table] if rows else []


def retrospective_figures(run: Run, _: Language) -> list[Block]:
    peels = run.table("peels")
    if peels.empty:
        return []
    rho = run.table("mohn_rho").set_index("quantity")["rho"]
    titles = {name: f"{_(title)}; ρ = {_.number(rho[name], 2)}" for name, title in PEELED.items()}
    recent = peels[peels["year"] > peels["year"].max() - _PEELED_YEARS_SHOWN]
    rows = recent.sort_values(["last_year", "year"]).melt(
        ["last_year", "year"], list(PEELED), var_name="quantity"
    )
    drawn = rows.assign(panel=rows["quantity"].map(titles), fit=rows["last_year"].astype(str))
    chart = fit_lines(
        drawn[["panel", "fit", "year", "value"]],
        sorted(set(drawn["fit"]), reverse=True),
        _("Last year of data"),
        [titles[name] for name in RATIOS],
    )
    caption = _(
        "The estimates as they would have been with the last years left out. Mohn's ρ is their "
        "mean departure from the full fit."
    )
    alt = _("Four panels, with a line for each last year of data.")
    return [
        Figure(
            chart,
            caption,
            alt,
            peels,
            runs=[run.id],
            key=Key(
                columns={
                    "exploitation_rate": _("Share caught, from 0 to 1"),
                    "process_factor": _("Process error, none = 1"),
                    "msy": _("MSY, t"),
                }
            ),
        )
    ]


def chains_table(run: Run, _: Language) -> Table:
    names = PARAMETERS | LAST_RATIOS
    rows = [
        [
            _(names[row["quantity"]]),
            _.number(row["ess"], 0),
            *(_.number(row[name], 3) for name in ("rhat", "geweke_p", "heidelberger_welch_p")),
        ]
        for row in run.table("chains").to_dict("records")
    ]
    return Table(
        _("Convergence of the Markov chains."),
        [
            _("Parameter"),
            _("Effective sample"),
            "R-hat",
            _("Geweke, p"),
            _("Heidelberger-Welch, p"),
        ],
        rows,
        note=_("Each p is the smallest among the chains, times their number."),
        runs=[run.id],
    )


def _in_batches(rows: pd.DataFrame, most: int) -> list[pd.DataFrame]:
    """The rows in parts of about equal size, each with at most that many series."""
    position, names = pd.factorize(rows["series"])
    parts = -(-len(names) // most)
    return [part for _key, part in rows.groupby(position * parts // len(names))]
