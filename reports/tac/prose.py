"""Sentences written from the results."""

from reports.advice import estimate_source, probability, tonnes
from reports.dossier import Dossier
from reports.fishery import fishery, latest_uptake
from reports.language import N_, Language
from reports.series import Series, amount, ranked, run_label
from warehouse.advice import Advice, Rule

_LEVELS = {
    1: N_("The information level is I: the data support a model of the stock's structure."),
    2: N_("The information level is II: the data support a production model."),
    3: N_("The information level is III: the stock is judged by indicators, with no model of it."),
}


def information_level(dossier: Dossier, _: Language) -> str:
    """That of the basis, or else of the best assessment that gave an estimate."""
    candidates = [dossier.basis] if dossier.basis else dossier.assessed
    levels = [
        each.presentation.level for each in candidates if each.run.estimates["value"].notna().any()
    ]
    if not levels:
        return _("The stock has not been assessed, so no information level is given.")
    return _(_LEVELS[min(levels)])


def choice_of_methods(dossier: Dossier, _: Language) -> str:
    names = [run_label(dossier, each, _) for each in ranked(dossier)]
    if dossier.advice is None or dossier.basis is None:
        return _("Assessments made: {names}.", names="; ".join(names))
    said = _("The basis of the advice: {name}.", name=names[0])
    if names[1:]:
        said += " " + _("Also run: {names}.", names="; ".join(names[1:]))
    return said


def fishery_in_brief(dossier: Dossier, _: Language) -> list[str]:
    caught = fishery(dossier).dropna(subset="catch_t")
    said = []
    if len(caught) > 1:
        peak = caught.loc[caught["catch_t"].idxmax()]
        said.append(
            _(
                "Catches are on record from {first} to {last}. The largest, {catch}, was in "
                "{year}.",
                first=caught["year"].min(),
                last=caught["year"].max(),
                catch=tonnes(peak["catch_t"], _),
                year=peak["year"],
            )
        )
    if uptake := latest_uptake(dossier):
        said.append(
            _(
                "In {year} the catch was {catch}, or {share} of the TAC.",
                year=uptake.year,
                catch=tonnes(uptake.catch_t, _),
                share=_.percent(uptake.share),
            )
        )
    return [" ".join(said)] if said else []


def extremes(series: Series, _: Language) -> list[str]:
    values = series.usable
    if values.nunique() < 3:
        return []
    return [
        _(
            "The stock was largest in {high_year} ({high}) and smallest in {low_year} ({low}).",
            high_year=values.idxmax(),
            high=amount(values.max(), series.unit, _),
            low_year=values.idxmin(),
            low=amount(values.min(), series.unit, _),
        )
    ]


def rule_in_words(advice: Advice, rule: Rule, _: Language) -> str:
    if advice.zone is None or advice.points.limit_t is None:
        said = [_("The TAC is a share of the commercial stock.")]
    elif advice.points.target_t is None:
        said = [_("The TAC is a share of the commercial stock: Etr over the limit, else E0.")]
    else:
        said = [
            _(
                "The TAC is a share E of the commercial stock B. The share is Etr at or over the "
                "target, and falls in a straight line to E0 at the limit."
            )
        ]
    if advice.points.limit_t is not None and rule.limit_rate is None:
        said.append(_("At or under the limit the fishery is closed."))
    if advice.data_poor:
        said.append(_("The rule is applied to the latest estimate."))
    elif rule.percentile == 50:
        said.append(_("The rule is applied to the median of the forecast."))
    else:
        said.append(
            _("The rule is applied to percentile {p} of the forecast.", p=_.number(rule.percentile))
        )
    return " ".join(said)


def against_last_year(dossier: Dossier, _: Language) -> list[str]:
    """Last year's TAC, and what has changed since last year's advice."""
    advice = dossier.advice
    if advice is None or advice.tac_t is None:
        return []
    year = advice.year - 1
    said = [_("No TAC is on record for {year}.", year=year)]
    if advice.last_tac_t is not None:
        said = [_("The TAC for {year} was {tac}.", year=year, tac=tonnes(advice.last_tac_t, _))]
    earlier = next((each for each in dossier.earlier_advice if each.year == year), None)
    if earlier is None or earlier.tac_t is None or earlier.stock_t is None:
        said.append(_("No advice for that year is stored, so the two cannot be compared by step."))
    else:
        said.append(
            _(
                "The advice for that year was {tac}, from a stock of {stock} and a rate of {rate}.",
                tac=tonnes(earlier.tac_t, _),
                stock=tonnes(earlier.stock_t, _),
                rate=_.percent(earlier.rate, 1),
            )
        )
    if (available := advice.available) is not None:
        said.append(
            _(
                "The stock available to the fleet is taken as {stock} ({source}, {year}).",
                stock=tonnes(available.value_t, _),
                source=estimate_source(dossier, available, _),
                year=available.year,
            )
        )
    return [" ".join(said)]


def risk(dossier: Dossier, _: Language) -> list[str]:
    advice = dossier.advice
    if advice is None or advice.tac_t is None:
        return []
    if advice.risk is None:
        return [_("The risk of this TAC is not estimated: that needs a forecast and a limit.")]
    return [
        _(
            "If the advised TAC is taken, the risk of a stock under the limit at the start of "
            "{year} is {risk}.",
            year=advice.year + 1,
            risk=probability(advice.risk, _),
        )
    ]
