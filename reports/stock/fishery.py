"""The fishery by year: catch, TAC, uptake and exploitation."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from reports.common.blocks import Block, Paragraph, Table
from reports.common.dossier import Dossier
from reports.common.language import Language
from reports.stock.series import NUMBER, WEIGHT, Series, lead_series, marked
from zapas_core.estimates import LEGAL
from zapas_core.messages import N_

_ORIGINS: dict[str, str] = {
    "annual": N_("Catch"),
    "counted": N_("Catch, from numbers"),
    "reported": N_("Catch in daily reports"),
}


@dataclass(frozen=True)
class Uptake:
    """The last year that has both a catch and a TAC."""

    year: int
    catch_t: float
    tac_t: float

    @property
    def share(self) -> float:
        return self.catch_t / self.tac_t


def is_of_the_fleet(dossier: Dossier) -> bool:
    """Whether the reports carry one name, and so are totals and not single vessels'."""
    return bool(max(dossier.catches["vessels"].dropna(), default=0) == 1)


def origins(dossier: Dossier) -> dict[str, str]:
    fleet = {"reported": N_("Catch that the fleet reported")} if is_of_the_fleet(dossier) else {}
    return _ORIGINS | fleet


def fishery(dossier: Dossier) -> pd.DataFrame:
    """Year, catch_t, origin, tac_t and advised_t.

    The catch is the annual figure; failing that, numbers times that year's mean weight, or the
    stock's; failing that, the sum of the daily reports. `origin` is the key of `origins` that says
    which. Of other years than the current one, only signed advice counts.
    """
    history = dossier.catches.set_index("year")
    weights = mean_weights(dossier).reindex(history.index)
    counted = history["catch_n"] * weights.fillna(dossier.stock.mean_weight_kg or np.nan) / 1000
    candidates = [history["catch_t"], counted, history["reported_t"]]
    known = [each.notna() for each in candidates]
    rows = pd.DataFrame(
        {
            "catch_t": np.select(known, candidates, np.nan),
            "origin": np.select(known, list(_ORIGINS), ""),
            "tac_t": history["tac_t"],
        },
        index=history.index,
    )
    given = [*(each.advice for each in dossier.signed), *filter(None, [dossier.advice])]
    advised = pd.Series({each.year: each.tac_t for each in given}, dtype=float, name="advised_t")
    rows = rows.join(advised.rename_axis("year"), how="outer")
    rows = rows.dropna(subset=["catch_t", "tac_t", "advised_t"], how="all").sort_index()
    return rows.reset_index().astype({"year": int})


def mean_weights(dossier: Dossier) -> pd.Series:
    """Kilograms an animal by year: of the catch, or else of a survey's commercial stock."""
    caught = dossier.catches.set_index("year")
    weights = 1000 * caught["catch_t"] / caught["catch_n"].where(caught["catch_n"] > 0)
    for each in dossier.assessed:
        weighed, counted = (each.run.rows(name, LEGAL) for name in ("biomass", "abundance"))
        if each.presentation.dated_by_survey and weighed["year"].is_unique and len(weighed):
            tonnes, animals = (rows.set_index("year")["value"] for rows in (weighed, counted))
            surveyed = 1000 * tonnes / animals.where(animals > 0)
            surveyed.index = surveyed.index.astype(int) + dossier.lag_of(each)
            weights = weights.combine_first(surveyed)
    return weights.where(weights > 0).dropna()


def pressure(dossier: Dossier, _: Language) -> list[str]:
    """The last year's fishing against its reference: Fmsy, or else the rule's target rate."""
    lead, rates = lead_series(dossier, _), exploitation(dossier, _)
    if lead is None or rates is None or rates.usable.empty:
        return []
    relative = (
        lead.assessed.run.rows("f_fmsy").dropna(subset="value") if lead.assessed else pd.DataFrame()
    )
    if len(relative):
        last = relative.iloc[-1]
        said = {"year": int(last["year"]), "times": _.number(last["value"], 2)}
        return [
            _(
                "Fishing in {year} was {times} times the level that gives the maximum sustainable "
                "yield (Fmsy).",
                **said,
            )
        ]
    said = {"year": int(rates.usable.index[-1]), "rate": _.percent(rates.usable.iloc[-1], 1)}
    rule = dossier.advice.rule if dossier.advice else None
    if rule is None:
        return [_("The fishery of {year} took {rate} of the stock.", **said)]
    target = _.percent(rule.target_rate.value, 1)
    return [
        _(
            "The fishery of {year} took {rate} of the stock, against a target rate of {target}.",
            target=target,
            **said,
        )
    ]


def latest_uptake(dossier: Dossier) -> Uptake | None:
    """Daily reports are not used for it, since their season may still be going on."""
    rows = fishery(dossier)
    rows = rows[rows["origin"].isin(["annual", "counted"]) & (rows["tac_t"] > 0)]
    if rows.empty:
        return None
    last = rows.iloc[-1]
    return Uptake(int(last["year"]), float(last["catch_t"]), float(last["tac_t"]))


def last_data_year(dossier: Dossier, _: Language) -> int | None:
    """The last year with a catch or an estimate."""
    series = lead_series(dossier, _)
    caught = dossier.catches.dropna(subset=["catch_t", "catch_n", "reported_t"], how="all")
    years = [*caught["year"], *(series.known["year"] - series.lag if series else ())]
    return int(max(years)) if years else None


def exploitation(dossier: Dossier, _: Language) -> Series | None:
    """The lead run's own rate, or else the catch over the same year's stock.

    Its `measures` is a sentence that says which.
    """
    lead = lead_series(dossier, _)
    if lead is None:
        return None
    failed = lead.rows.loc[lead.rows["failed"], "year"]
    own = lead.assessed.run.headline("exploitation_rate") if lead.assessed else None
    if own is not None and own["value"].notna().any():
        own = own.dropna(subset="year").drop_duplicates("year")
        rows = marked(own, 0.0, (own["year"] + lead.lag).isin(failed).to_numpy(bool), lead.lag)
        said = _("Exploitation is the share of the stock caught, as the assessment estimates it.")
        if (rows["open"] | (rows["upper"] > 1)).any():
            most = rows["value"].clip(lower=1)
            rows = rows.assign(upper=rows["upper"].mask(rows["open"], most).clip(upper=most))
            rows["open"] = False
            said += " " + _("Its interval is cut off at 100%.")
        said += _beyond_the_stock(rows, _)
        return Series(lead.label, "share", lead.colour, lead.level, said, rows, lead.assessed)
    catches = {
        WEIGHT: fishery(dossier).set_index("year")["catch_t"],
        NUMBER: dossier.catches.set_index("year")["catch_n"],
    }
    if lead.unit not in catches:
        return None
    stock = lead.known[lead.known["value"] > 0]
    rates = stock.assign(
        value=stock["year"].map(catches[lead.unit]) / stock["value"], lower=np.nan, upper=np.nan
    ).dropna(subset="value")
    if rates.empty:
        return None
    said = _("Exploitation is the catch over the stock estimated for the same year.")
    rows = marked(rates, 0.0, rates["failed"].to_numpy(bool))
    said += _beyond_the_stock(rows, _)
    return Series(lead.label, "share", lead.colour, None, said, rows, lead.assessed)


def _beyond_the_stock(rates: pd.DataFrame, _: Language) -> str:
    if not (rates["value"] > 1).any():
        return ""
    return " " + _("Over 100% means that more was caught than the estimate holds.")


def fishery_table(dossier: Dossier, _: Language) -> list[Block]:
    """Advised, approved and caught, and the vessels. A column with nothing in it is left out."""
    signed = {each.advice.year: each.advice.tac_t for each in dossier.signed}
    years = sorted({*dossier.catches["year"], *signed})
    history = dossier.catches.set_index("year").reindex(years).reset_index()
    if history.empty:
        return [Paragraph(_("There are no records of catch or TAC."), "note")]
    uptake = history["catch_t"] / history["tac_t"].where(history["tac_t"] > 0)
    vessels, reported = history["vessels"].astype(float), _("In daily reports, t")
    if is_of_the_fleet(dossier):
        vessels, reported = vessels * np.nan, _("Reported by the fleet, t")
    columns: list[tuple[str, pd.Series, Callable[[float], str]]] = [
        (_("Signed advice, t"), history["year"].map(signed).astype(float), _.tonnes),
        (_("TAC, t"), history["tac_t"], _.tonnes),
        (_("Catch, t"), history["catch_t"], _.tonnes),
        (_("Catch, individuals"), history["catch_n"], _.tonnes),
        (_("Uptake of the TAC"), uptake, _.percent),
        (reported, history["reported_t"], _.tonnes),
        (_("Vessels"), vessels, _.number),
    ]
    columns = [each for each in columns if each[1].notna().any()]
    has_gaps = any(values.isna().any() for _heading, values, _show in columns)
    notes = [_("A dash means no record, not a zero catch.")] if has_gaps else []
    if (history["catch_sources"] > 1).any():
        notes.append(_("Where sources differ on a year's catch, the largest figure is shown."))
    cells = [history["year"].map(str), *(list(map(show, values)) for _h, values, show in columns)]
    return [
        Table(
            caption=_("The fishery by year"),
            header=[_("Year"), *(heading for heading, _values, _show in columns)],
            rows=list(zip(*cells, strict=True)),
            note=" ".join(notes),
        )
    ]
