"""Looking back: the change from last year's advice, and the rule against the TACs of the past."""

import altair as alt
import pandas as pd

from reports.common import theme
from reports.common.blocks import Block, Figure, Paragraph, Table
from reports.common.dossier import Dossier
from reports.common.language import Language, year_ranges
from reports.stock.series import WEIGHT, scale_of, tonnes
from reports.stock.series_chart import up_to, years_of
from warehouse.results.advice import Advice
from warehouse.results.hindsight import MARGIN, Difference, PastYear


def change_blocks(dossier: Dossier, _: Language) -> list[Block]:
    """How much of the change comes from the stock estimate, the rule and the caps."""
    advice = dossier.advice
    if advice is None or advice.tac_t is None:
        return []
    found = advice.difference
    if found is None:
        said = _("There is no advice for {year} to compare with.", year=advice.year - 1)
        return [Paragraph(said, "note")]
    earlier = found.earlier
    stock_t, rule_t, caps_t = found.shown_parts(advice.tac_t)
    rate = f"{_.percent(found.earlier_rate, 1)} → {_.percent(advice.rate, 1)}"
    rows = [
        [_("Advice for {year}", year=earlier.year), "", _.tonnes(earlier.tac_t)],
        [
            _("Stock estimate"),
            f"{tonnes(earlier.stock_t, _)} → {tonnes(advice.stock_t or 0, _)}",
            _plus(stock_t, _),
        ],
        [_("Rate that the rule gives"), rate, _plus(rule_t, _)],
        [_("Caps and other limits"), _limits_at_work(advice, _), _plus(caps_t, _)],
        [_("Advice for {year}", year=advice.year), "", _.tonnes(advice.tac_t)],
    ]
    notes = [_("The change in the stock is counted at last year's rate.")]
    if abs(found.settings_t) > 1e-3 * max(advice.tac_t, earlier.tac_t):
        notes.append(
            _(
                "Changed reference points or rates make up {amount} t of the rule's part.",
                amount=_plus(found.settings_t, _),
            )
        )
    table = Table(
        caption=_("Why the advised TAC differs from last year's advice"),
        header=[_("Cause"), _("What changed"), _("TAC, t")],
        rows=rows,
        text_columns=2,
        totals=[len(rows) - 1],
        note=" ".join(notes),
        runs=[advice.basis.run],
    )
    return [Paragraph(" ".join(_change_in_words(advice, found, _))), table]


def hindsight_blocks(dossier: Dossier, _: Language) -> list[Block]:
    """What the rule would have advised in past years, beside the TACs that were set."""
    advice = dossier.advice
    if advice is None or all(each.advised_t is None for each in advice.hindsight):
        return []
    return [Paragraph(_verdict(advice, _)), _figure(advice, _), _table(dossier, advice, _)]


def _change_in_words(advice: Advice, found: Difference, _: Language) -> list[str]:
    earlier = found.earlier
    values = {"year": earlier.year, "tac": tonnes(earlier.tac_t, _)}
    said = [
        _("From the data in hand a year earlier, the rule gives {tac} for {year}.", **values)
        if earlier.advice is None
        else _("The advice for {year} was {tac}.", **values)
    ]
    if advice.last_tac_t is not None and _.tonnes(advice.last_tac_t) != _.tonnes(earlier.tac_t):
        said.append(_("The TAC that was approved is {tac}.", tac=tonnes(advice.last_tac_t, _)))
    if _.tonnes(advice.tac_t) == _.tonnes(earlier.tac_t):
        return [*said, _("This year's advice is the same.")]
    causes = {
        _("The change in the advice comes mainly from the stock estimate."): found.stock_t,
        _("The change in the advice comes mainly from the rate that the rule gives."): found.rule_t,
        _("The change in the advice comes mainly from the caps and other limits."): found.caps_t,
    }
    return [*said, max(causes, key=lambda cause: causes[cause] * found.total_t)]


def _limits_at_work(advice: Advice, _: Language) -> str:
    names = [_(step.title) for step in advice.steps[1:] if step.changed]
    return "; ".join(names) or _("No limit binds this year")


def _plus(value: float, _: Language) -> str:
    return ("+" if value > 0 else "") + _.tonnes(value)


def _verdict(advice: Advice, _: Language) -> str:
    compared = [each for each in advice.hindsight if each.excess_t is not None]
    if not compared:
        return _("No TACs of past years are on record to compare the rule with.")
    above = [each for each in compared if each.overshot]
    totals = _(
        "Over {years}, the approved TACs come to {approved}; from the data then in hand, the "
        "rule would have advised {advised}.",
        years=year_ranges([each.year for each in compared]),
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
        years=year_ranges([each.year for each in above]),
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
    notes += [f"{year_ranges(years)}: {why}" for why, years in gaps.items()]
    return Table(
        caption=_("The rule in hindsight, and the TACs that were approved"),
        header=[
            *(_("Year"), _("Data up to"), _("Stock as seen then, t"), _("Stock as seen now, t")),
            *(_("By the rule, t"), _("Approved TAC, t"), _("Ratio to the rule's")),
        ],
        rows=[
            [
                *(str(each.year), str(each.data_year)),
                *map(_.tonnes, (each.stock_t, each.stock_now_t, each.advised_t, each.tac_t)),
                _ratio(each, _),
            ]
            for each in advice.hindsight
        ],
        note=" ".join(notes),
        runs=[advice.basis.run],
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
    return Figure(chart, caption, caption, data, [advice.basis.run])
