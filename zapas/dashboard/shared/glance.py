"""A stock in a few words and figures, for the overview and the top of its own page."""

from dataclasses import dataclass, replace

from reports.advice.staleness import staleness_notice, tac_is_doubtful
from reports.advice.summary import advice_sentence, probability, signed, standing, tac_label
from reports.common.document import Fact
from reports.common.dossier import Dossier, ranked
from reports.common.language import BLANK, Language
from reports.stock.fishery import last_data_year, latest_uptake
from reports.stock.series import tonnes
from reports.stock.status import Level, Status, latest_estimate, stock_status, stock_trend

_ARROWS = {"rising": "↗ ", "steady": "→ ", "falling": "↘ ", "unknown": ""}


@dataclass(frozen=True)
class Glance:
    """`alerts` say what is wrong with the figures themselves. Lower `urgency` comes first.

    `standing` is a badge's word and style, for advice that is signed, in draft or out of date.
    """

    stock: str
    name: str
    place: str
    simulated: bool
    status: Status
    interval: str
    advice: str
    standing: tuple[str, str] | None
    facts: tuple[Fact, ...]
    alerts: tuple[str, ...]
    urgency: tuple[int, ...]


def glance_at(dossier: Dossier, _: Language) -> Glance:
    status, advice = stock_status(dossier, _), advice_sentence(dossier, _)
    latest, alerts = latest_estimate(dossier, _), []
    if dossier.advice is not None and dossier.advice.tac_t is None:
        alerts.append(advice)
    if stale := staleness_notice(dossier, _):
        alerts.append(stale)
    alerts += standing(dossier, _)
    falling = stock_trend(dossier, _).direction == "falling"
    return Glance(
        stock=dossier.stock.id,
        name=dossier.name(_),
        place=" · ".join(filter(None, [dossier.zone_name(_), dossier.stock.species])),
        simulated=dossier.stock.simulated,
        status=replace(status, level=trusted(status.level, dossier)),
        interval=latest.interval if latest else "",
        advice=advice,
        standing=_standing(dossier, _),
        facts=tuple(fact(dossier, _) for fact in (_size, _tac, _uptake, _freshness)),
        alerts=tuple(alerts),
        urgency=(
            status.level != "danger",
            not alerts,
            dossier.advice is None or dossier.advice.tac_t != 0,
            not dossier.assessed,
            status.rank,
            not falling,
        ),
    )


def trusted(level: Level, dossier: Dossier) -> Level:
    """Nothing is shown in green while the TAC, or with none the stock's size, is out of date."""
    lead = None if dossier.advice else next(iter(ranked(dossier)), None)
    doubtful = tac_is_doubtful(dossier) or (lead is not None and lead.run.out_of_date)
    return "unknown" if doubtful and level == "good" else level


def _standing(dossier: Dossier, _: Language) -> tuple[str, str] | None:
    if dossier.advice is None:
        return None
    if dossier.signature:
        return _("Signed"), "signed"
    return (_("Out of date"), "stale") if dossier.advice_out_of_date else (_("Draft"), "draft")


def _size(dossier: Dossier, _: Language) -> Fact:
    latest, trend = latest_estimate(dossier, _), stock_trend(dossier, _)
    if latest is None:
        return Fact(_("Stock size"), BLANK)
    label = latest.label
    if not dossier.assessed:
        label = _("Published, {year}", year=latest.year)
    change = "" if trend.change is None else f", {signed(trend.change, _)}"
    return Fact(label, latest.amount, f"{_ARROWS[trend.direction]}{trend.word}{change}")


def _tac(dossier: Dossier, _: Language) -> Fact:
    advice = dossier.advice
    if advice is None or advice.tac_t is None:
        return Fact(_("Advised TAC"), BLANK, _("No advice"))
    remarks = []
    if advice.change is not None:
        remarks.append(
            _("{change} on {year}", change=signed(advice.change, _), year=advice.compared_year)
        )
    if advice.risk is not None:
        remarks.append(_("risk {risk}", risk=probability(advice.risk, _)))
    if advice.data_poor:
        remarks.append(_("few data"))
    if advice.illustrative:
        remarks.append(_("illustrative"))
    return Fact(tac_label(advice, _), tonnes(advice.tac_t, _), " · ".join(remarks))


def _uptake(dossier: Dossier, _: Language) -> Fact:
    uptake = latest_uptake(dossier)
    if uptake is None:
        return Fact(_("Uptake of the TAC"), BLANK)
    return Fact(
        _("Uptake in {year}", year=uptake.year),
        _.percent(uptake.share),
        _("{catch} of {tac}", catch=_.tonnes(uptake.catch_t), tac=tonnes(uptake.tac_t, _)),
    )


def _freshness(dossier: Dossier, _: Language) -> Fact:
    year = last_data_year(dossier, _)
    made = max((each.run.made_at for each in dossier.assessed), default=None)
    remark = _("Assessed on {date}", date=_.date(made.date())) if made else ""
    return Fact(_("Latest data"), str(year or BLANK), remark)
