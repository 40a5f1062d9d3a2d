"""Page one: all that a manager needs of a stock."""

from reports.advice.summary import (
    advice_sentence,
    main_caveats,
    notices,
    probability,
    signature_text,
    tac_label,
)
from reports.common.document import Authored, Fact, Sheet
from reports.common.dossier import Dossier
from reports.common.language import Language
from reports.stock.fishery import latest_uptake, pressure
from reports.stock.history import summary_figure
from reports.stock.series import lead_series, stock_tonnes, tonnes
from reports.stock.status import latest_estimate, stock_status, stock_trend
from reports.tac.prose import decade


def report_kind(dossier: Dossier, _: Language) -> str:
    if dossier.advice is None:
        return _("Stock report")
    if dossier.advice.correction:
        return _("Correction of the TAC for {year}", year=dossier.advice.year)
    return _("TAC advice for {year}", year=dossier.advice.year)


def stock_sheet(dossier: Dossier, _: Language, authored: Authored | None = None) -> Sheet:
    _ = dossier.worded(_)
    status, trend = stock_status(dossier, _), stock_trend(dossier, _)
    said = [status.sentence] if trend.change is None else [status.sentence, trend.sentence]
    if trend.direction == "steady" and (lead := lead_series(dossier, _)):
        said += decade(lead, _)
    said += pressure(dossier, _)
    advice, signed = dossier.advice, dossier.signature
    if advice is not None and advice.forecast and advice.stock_t is not None:
        stock = stock_tonnes(advice.stock_t, _)
        said.append(
            _(
                "The advice rests on a forecast of {stock} for {year}.",
                stock=stock,
                year=advice.year,
            )
        )
    return Sheet(
        kind=report_kind(dossier, _),
        title=dossier.name(_),
        species=dossier.stock.species or "",
        zone=dossier.zone_name(_),
        notices=[*notices(dossier, _), *([signature_text(signed, _)] if signed else [])],
        advice=advice_sentence(dossier, _),
        facts=[
            Fact(_("Stock status"), status.word, trend.word, status.level),
            *_figures(dossier, _),
        ],
        status_heading=_("State of the stock"),
        status=" ".join(said),
        figure=summary_figure(dossier, _),
        caveats_heading=_("Main caveats"),
        caveats=main_caveats(dossier, _),
        authored=authored,
    )


def _figures(dossier: Dossier, _: Language) -> list[Fact]:
    facts = []
    if latest := latest_estimate(dossier, _):
        facts.append(Fact(latest.label, latest.amount, latest.interval))
    if uptake := latest_uptake(dossier):
        share = _("{share} of the TAC", share=_.percent(uptake.share))
        facts.append(Fact(_("Catch in {year}", year=uptake.year), tonnes(uptake.catch_t, _), share))
    advice = dossier.advice
    if advice is not None and advice.tac_t is not None:
        detail = _("Data-poor advice") if advice.data_poor else ""
        if advice.risk is not None:
            detail = _(
                "Risk of a stock under the limit in {year}: {risk}",
                year=advice.year + 1,
                risk=probability(advice.risk, _),
            )
        label = tac_label(advice, _)
        facts.append(Fact(label, tonnes(advice.tac_t, _), detail))
    return facts
