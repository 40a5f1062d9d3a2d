"""Catch-survey analysis: what it reads, what it stores, and its forecast from a stored run."""

from collections.abc import Iterator
from dataclasses import asdict, replace

import numpy as np
import pandas as pd

from methods.csa.forecast import CsaProjector
from methods.csa.results import CsaResult, Draws, ForecastStart
from methods.csa.settings import CsaSettings
from methods.shared.estimates import Fixed
from methods.shared.operating import Truth
from methods.shared.skill import hindcasts_table
from warehouse.results.runs import Run
from zapas.adapters.base import Adapter, Inputs, Outcome, changed, stored_fit
from zapas.adapters.feeds import feed_checks
from zapas.adapters.source import Source
from zapas.settings.validation import validated
from zapas_core.messages import N_, Figure, Message

CATCH_COLUMNS = ("year", "source", "catch_t", "catch_n", "catch_mid_date")


def series(settings: CsaSettings) -> list[str]:
    return [*settings.stages, *([] if settings.cpue is None else [settings.cpue])]


def read(source: Source, settings: CsaSettings) -> dict[str, pd.DataFrame]:
    indices = source.indices(series(settings), prefer=("abundance", "index"))
    source.refuse_overlap(settings.stages, "stages")
    return {
        "indices": indices,
        "catches": source.records("catches", CATCH_COLUMNS, where=settings.catch_where),
    }


def compute(inputs: Inputs, settings: CsaSettings) -> Outcome:
    # Loading numba takes a second, which only a fit should pay.
    from methods.csa.assess import assess
    from methods.csa.state_space.stated_priors import priors_table

    inputs.progress(N_("Fitting the catch-survey model"), None)
    weight = settings.mean_weight_kg or inputs.mean_weight_kg
    settings = settings.model_copy(update={"mean_weight_kg": weight})
    result = assess(inputs.tables["indices"], inputs.tables["catches"], settings, inputs.progress)
    checks = [*result.checks, *feed_checks(inputs.tables["indices"])]
    years = set(result.years.tolist())
    caught = {year for year in years if year - settings.catch_lag in years}
    used = {"indices": years, "catches": caught - set(settings.closed_years)}
    tables = _tables(result)
    if settings.errors == "state_space":
        tables["priors"] = priors_table(settings.level)
    return Outcome(result.estimates, checks, tables, years_used=used)


def up_to(settings: CsaSettings, year: int) -> CsaSettings:
    """Retrospective refits leave the fit and its draws as they are, so they are left out."""
    return changed(
        settings,
        last_year=settings.last_year and min(settings.last_year, year),
        closed_years=[closed for closed in settings.closed_years if closed <= year],
        peels=0,
    )


def projector(run: Run) -> CsaProjector:
    draws = {name: column.to_numpy(dtype=float) for name, column in run.table("draws").items()}
    [start] = run.table("forecast_start").to_dict("records")
    start = {name: None if pd.isna(value) else value for name, value in start.items()}
    return CsaProjector(Draws(**draws), ForecastStart(**start))


def truth(run: Run) -> Truth:
    from methods.csa.inputs import prepare
    from methods.csa.operating import truth_of

    model, tables = projector(run), run.inputs()
    weight = model.start.mean_weight_kg
    settings = validated(CsaSettings, {**run.settings, "mean_weight_kg": weight})
    inputs = prepare(tables["indices"], tables["catches"], settings)
    return truth_of(inputs, settings, model, stored_fit(run))


def premises(run: Run) -> Iterator[tuple[Message, CsaProjector | None]]:
    """Recruitment as in other spans of years. The draws are scaled as the estimates' means are."""
    youngest = run.rows("abundance", run.settings["stages"][0]).set_index("year")["value"]
    if run.settings["errors"] == "state_space":
        yield from _persisting(projector(run), youngest)
        return
    model, own = projector(run), youngest.tail(run.settings["recruitment_years"])
    for length in dict.fromkeys((len(own), min(2, len(youngest)), len(youngest))):
        past = youngest.tail(length)
        times = past.mean() / own.mean()
        draws = replace(model.draws, mean_recruitment=model.draws.mean_recruitment * times)
        yield _as_in(past), None if length == len(own) else replace(model, draws=draws)


def _persisting(
    model: CsaProjector, youngest: pd.Series
) -> Iterator[tuple[Message, CsaProjector | None]]:
    """The state-space model's own premise, and recruitment that stays as it lately was."""
    draws = model.draws
    usual = np.median(draws.mean_recruitment * np.exp(-(draws.recruitment_sd**2) / 2))
    yield (
        N_(
            "Recruitment returns from its last level to the usual {millions} million a year.",
            millions=_millions(float(usual)),
        ),
        None,
    )
    for length in dict.fromkeys((min(5, len(youngest)), min(2, len(youngest)))):
        past = youngest.tail(length)
        mean = draws.mean_recruitment * past.mean() / np.median(draws.mean_recruitment)
        steady = replace(draws, mean_recruitment=mean, recruitment_autocorrelation=np.zeros(1))
        yield _as_in(past), replace(model, draws=steady)


def _as_in(past: pd.Series) -> Message:
    return N_(
        "Recruitment is as in {years}: {millions} million a year.",
        years="–".join(dict.fromkeys(map(str, past.index[[0, -1]]))),
        millions=_millions(past.mean()),
    )


def _millions(individuals: float) -> Figure:
    return Figure(f"{float(f'{individuals / 1e6:.3g}'):,g}")


def _tables(result: CsaResult) -> dict[str, pd.DataFrame]:
    fits = [
        pd.DataFrame(
            {
                "series": fit.name,
                "unit": fit.unit or "",
                "year": fit.years,
                "observed": fit.observed,
                "fitted": fit.fitted,
                "lower": fit.lower,
                "upper": fit.upper,
                "residual": fit.residuals,
            }
        )
        for fit in result.fits
    ]
    peels = [
        (peel.last_year, int(year), float(legal))
        for peel in result.peels
        for year, legal in zip(result.years, peel.legal, strict=False)
    ]
    fixed = [
        (each.quantity, each.series or "") for each in result.estimates if isinstance(each, Fixed)
    ]
    return {
        "fits": pd.concat(fits, ignore_index=True),
        "peels": pd.DataFrame(peels, columns=["last_year", "year", "legal"]).astype(
            {"last_year": "int64", "year": "int64", "legal": float}
        ),
        "hindcasts": hindcasts_table(result.hindcasts),
        "fixed": pd.DataFrame(fixed, columns=["quantity", "series"], dtype="str"),
        "draws": pd.DataFrame(result.draws.columns()),
        "forecast_start": pd.DataFrame([asdict(result.forecast_start)]).astype(
            {"catch_already_taken": float, "mean_weight_kg": float}
        ),
    }


ADAPTER = Adapter(
    name="csa",
    role="model",
    main_table="indices",
    settings=CsaSettings,
    read=read,
    compute=compute,
    presented_by="reports.methods.csa.presentation:PRESENTATION",
    predicates=lambda settings: [("catches", settings.catch_where)],
    series=series,
    up_to=up_to,
    projector=projector,
    truth=truth,
    premises=premises,
    proposed={"errors": "state_space"},
)
