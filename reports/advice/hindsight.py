"""Looking back: the rule against the TACs of the past."""

import altair as alt
import pandas as pd

from reports.common import theme
from reports.common.blocks import Block, Figure, Key, Paragraph, Table
from reports.common.dossier import Dossier
from reports.common.language import Language
from reports.stock.series import WEIGHT, scale_of, tonnes
from reports.stock.series_chart import up_to, years_of
from warehouse.results.advice import Advice
from warehouse.results.hindsight import MARGIN, PastYear
from zapas_core.messages import year_spans


def hindsight_blocks(dossier: Dossier, _: Language) -> list[Block]:
    """What the rule would have advised in past years, beside the TACs that were set."""
    advice = dossier.advice
    if advice is None or all(each.advised_t is None for each in advice.hindsight):
        return []
    return [Paragraph(_verdict(advice, _)), _figure(advice, _), _table(dossier, advice, _)]


def _verdict(advice: Advice, _: Language) -> str:
    compared = [each for each in advice.hindsight if each.excess_t is not None]
    if not compared:
        return _("No TACs of past years are on record to compare the rule with.")
    above = [each for each in compared if each.overshot]
    totals = _(
        "Over {years}, the approved TACs come to {approved}; from the data then in hand, the "
        "rule would have advised {advised}.",
        years=year_spans([each.year for each in compared]),
        approved=tonnes(sum(each.tac_t or 0 for each in compared), _),
        advised=tonnes(sum(each.advised_t or 0 for each in compared), _),
    )
    margin = _.percent(MARGIN)
    if not above:
        return f"{totals} " + _("No TAC was more than {margin} above the rule's.", margin=margin)
    worst = max(above, key=lambda each: each.excess_t or 0)
    return f"{totals} " + _(
        "The TAC was more than {margin} above the rule's in {years}. The excess was greatest in "
        "{year}: {tac} against {advised}.",
        margin=margin,
        years=year_spans([each.year for each in above]),
        year=worst.year,
        tac=tonnes(worst.tac_t or 0, _),
        advised=tonnes(worst.advised_t or 0, _),
    )


def _table(dossier: Dossier, advice: Advice, _: Language) -> Table:
    notes = [
        _(
            "Each year starts from the catches and TACs that there really were, so the rows do "
            "not show how the stock would have fared under the rule."
        )
    ]
    if _has_standardised_feed(dossier):
        notes.append(_("A standardised index is cut at each year, but not standardised anew."))
    gaps: dict[str, list[int]] = {}
    for each in advice.hindsight:
        if each.reason:
            checks = f" ({'; '.join(map(_, each.failed))})" if each.failed else ""
            gaps.setdefault(f"{_(each.reason).removesuffix('.')}{checks}.", []).append(each.year)
    notes += [f"{year_spans(years)}: {why}" for why, years in gaps.items()]
    past = advice.hindsight
    columns = {
        _("Year"): [str(each.year) for each in past],
        _("Data up to"): [str(each.data_year) for each in past],
    }
    if not advice.index_rule:
        columns[_("Stock as seen then, t")] = [_.estimate(each.stock_t) for each in past]
        columns[_("Stock as seen now, t")] = [_.estimate(each.stock_now_t) for each in past]
    columns[_("By the rule, t")] = [_.tonnes(each.advised_t) for each in past]
    caption = _("The rule in hindsight")
    if any(each.tac_t is not None for each in past):
        caption = _("The rule in hindsight, and the TACs that were approved")
        columns[_("Approved TAC, t")] = [_.tonnes(each.tac_t) for each in past]
        columns[_("Ratio to the rule's")] = [_ratio(each, _) for each in past]
    return Table(
        caption=caption,
        header=list(columns),
        rows=[list(row) for row in zip(*columns.values(), strict=True)],
        note=" ".join(notes),
        runs=advice.runs,
    )


def _has_standardised_feed(dossier: Dossier) -> bool:
    feeds = map(dossier.named, dossier.basis.run.feeds if dossier.basis else ())
    return any(each and (each.run.estimates["quantity"] == "index").any() for each in feeds)


def _ratio(past: PastYear, _: Language) -> str:
    if past.tac_t is None or not past.advised_t:
        return _.number(None)
    return _.number(past.tac_t / past.advised_t, 1)


def _figure(advice: Advice, _: Language) -> Figure:
    data = pd.DataFrame(each.model_dump(exclude={"reason", "failed"}) for each in advice.hindsight)
    names = {"tac_t": _("Approved TAC"), "advised_t": _("What the rule would have advised")}
    rows = data.astype(dict.fromkeys(names, float)).melt("year", list(names), "key")
    top = 1.08 * rows["value"].max() or 1.0
    divisor, unit = scale_of(WEIGHT, top, _)
    rows = rows.assign(x=rows["year"], series=rows["key"].map(names), shown=rows["value"] / divisor)
    colours = {names["tac_t"]: theme.GREY, names["advised_t"]: theme.VERMILION}
    if data["tac_t"].isna().all():
        del colours[names["tac_t"]]
    chart = (
        alt.Chart(rows[rows["series"].isin(colours)])
        .mark_line(point=alt.OverlayMarkDef(size=40))
        .encode(
            x=years_of(data),
            y=up_to(top / divisor, _("TAC, {unit}", unit=unit)),
            color=alt.Color(
                "series:N",
                scale=alt.Scale(domain=list(colours), range=list(colours.values())),
                title=None,
            ),
            tooltip=[
                alt.Tooltip("year:Q", title=_("Year"), format="d"),
                alt.Tooltip("value:Q", title=_("TAC, t"), format=",.5~r"),
            ],
        )
    )
    caption = _("What the rule would have advised each year from the data then in hand.")
    return Figure(
        chart,
        caption,
        caption,
        data,
        advice.runs,
        key=Key(
            columns={
                "data_year": _("Last year of data"),
                "status": "",
                "advised_t": _("TAC that the rule would have advised, t"),
                "stock_t": _("Stock as it was seen then, t"),
                "stock_now_t": _("Stock as it is seen now, t"),
                "traditional_t": _("Traditional TAC, t"),
            }
        ),
    )
