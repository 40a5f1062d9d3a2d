"""Sentences written from the results."""

from collections.abc import Sequence

from reports.advice.summary import estimate_source, probability
from reports.common.dossier import Dossier, described, other_scenarios
from reports.common.language import Language
from reports.stock.fishery import fishery, latest_uptake
from reports.stock.series import Series, amount, run_label, stock_tonnes, tonnes
from warehouse.records.inventory import RecordCount
from warehouse.results.advice import Advice, Rule
from zapas_core.messages import N_

_LEVELS = {
    1: N_("The information level is I: the data support a model of the stock's structure."),
    2: N_("The information level is II: the data support a production model."),
    3: N_("The information level is III: the stock is judged by indicators, with no model of it."),
}


def information_level(dossier: Dossier, _: Language) -> str:
    """That of the basis, or else of the best assessment that gave an estimate."""
    if dossier.advice and dossier.advice.index_rule:
        return _(_LEVELS[3])
    candidates = [dossier.basis] if dossier.basis else dossier.assessed
    levels = [
        each.run.settings.get("information_level", each.presentation.level)
        for each in candidates
        if each.run.estimates["value"].notna().any()
    ]
    if not levels:
        return _("The stock has not been assessed, so no information level is given.")
    return _(_LEVELS[min(levels)])


def data_in_brief(
    record_counts: Sequence[RecordCount], _: Language, of_fleet: bool = False
) -> list[str]:
    """The primary records, counted."""
    found = []
    for each in record_counts:
        if each.kind == "daily_reports":
            records = _.ngettext("{n} daily report", "{n} daily reports", each.records)
            if of_fleet:
                records = _.ngettext(
                    "{n} total of the fleet's catch",
                    "{n} totals of the fleet's catch",
                    each.records,
                )
            span = _.ngettext("from {n} season", "from {n} seasons", len(each.years))
            found.append(f"{records} {span}")
        elif each.kind in ("hauls", "tows"):
            found.append(_.ngettext("surveys of {n} year", "surveys of {n} years", len(each.years)))
        elif each.kind == "indices":
            years = len(each.years)
            found.append(_.ngettext("indices for {n} year", "indices for {n} years", years))
        elif each.kind == "specimens":
            count = each.records
            found.append(_.ngettext("{n} measured specimen", "{n} measured specimens", count))
    return [_("The data include {records}.", records=_.join(found))] if found else []


def choice_of_methods(dossier: Dossier, _: Language) -> str:
    names = [run_label(dossier, each, _) for each in described(dossier)]
    if dossier.advice is None or dossier.basis is None:
        said = [_("Assessments made: {names}.", names="; ".join(names))]
    else:
        said = [_("The basis of the advice: {name}.", name=names[0])]
        if dossier.advice.forecast:
            said.append(_("As a model of the stock's dynamics, it gives a forecast and its risk."))
        elif dossier.advice.data_poor:
            said.append(_("It gives no forecast, so the advice is data-poor."))
        if names[1:]:
            said.append(_("Also run: {names}.", names="; ".join(names[1:])))
    if others := len(other_scenarios(dossier)):
        said.append(
            _.ngettext(
                "The model was also run under {n} other scenario, to test its assumptions.",
                "The model was also run under {n} other scenarios, to test its assumptions.",
                others,
            )
        )
    return " ".join(said)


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


def decade(series: Series, _: Language) -> list[str]:
    """The change over about ten years, which a trend of the last few can hide."""
    values = series.usable
    earlier = values[(values > 0) & (values.index <= values.index.max() - 10)]
    if earlier.empty:
        return []
    change = values.iloc[-1] / earlier.iloc[-1] - 1
    said = {"first": earlier.index[-1], "last": values.index[-1], "change": _.percent(abs(change))}
    last = series.rows.set_index("year").loc[said["last"]]
    if abs(change) > 0.1 and last["lower"] <= earlier.iloc[-1] <= last["upper"]:
        return []
    if abs(change) <= 0.1:
        return [_("In {last} the stock was much the same as in {first}.", **said)]
    if change > 0:
        return [_("Between {first} and {last} the stock rose by {change}.", **said)]
    return [_("Between {first} and {last} the stock fell by {change}.", **said)]


def rule_in_words(advice: Advice, rule: Rule, _: Language) -> str:
    if advice.stock_status is None or advice.points.limit_t is None:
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
    if advice.data_poor and rule.percentile != 50:
        said.append(
            _(
                "The rule is applied to percentile {p} of the latest estimate.",
                p=_.number(rule.percentile),
            )
        )
    elif advice.data_poor:
        said.append(_("The rule is applied to the latest estimate."))
    elif rule.percentile == 50:
        said.append(_("The rule is applied to the median of the forecast."))
    else:
        said.append(
            _("The rule is applied to percentile {p} of the forecast.", p=_.number(rule.percentile))
        )
    return " ".join(said)


def outlook(dossier: Dossier, _: Language) -> list[str]:
    """Where the forecast goes from the TAC year on."""
    advice = dossier.advice
    ahead = [each for each in advice.forecast if each.year >= advice.year] if advice else []
    if len(ahead) < 2:
        return []
    first, last = ahead[0], ahead[-1]
    said = {
        "first": first.year,
        "last": last.year,
        "start": stock_tonnes(first.median_t, _),
        "end": stock_tonnes(last.median_t, _),
    }
    wording = N_(
        "If the advised TAC is taken each year, the median stock changes little: {start} in "
        "{first}, and {end} in {last}."
    )
    if last.median_t > 1.1 * first.median_t:
        wording = N_(
            "If the advised TAC is taken each year, the median stock rises from {start} in "
            "{first} to {end} in {last}."
        )
    elif last.median_t < 0.9 * first.median_t:
        wording = N_(
            "If the advised TAC is taken each year, the median stock falls from {start} in "
            "{first} to {end} in {last}."
        )
    return [_(wording, **said)]


def available_stock(dossier: Dossier, _: Language) -> list[str]:
    available = dossier.advice.available if dossier.advice else None
    if available is None:
        return []
    return [
        _(
            "The stock available to the fleet is taken as {stock} ({source}, {year}).",
            stock=stock_tonnes(available.value_t, _),
            source=estimate_source(dossier, available, _),
            year=available.year,
        )
    ]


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
