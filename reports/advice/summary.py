"""The advice in words and tables."""

import re
from collections.abc import Mapping, Sequence

from reports.advice.staleness import staleness_notice
from reports.common.blocks import Block, Paragraph, Table
from reports.common.dossier import Dossier
from reports.common.language import NO_BREAK, Language
from reports.stock.series import (
    NUMBER,
    amount,
    lead_series,
    point_figure,
    run_label,
    stock_tonnes,
    tonnes,
)
from warehouse.results.advice import (
    Advice,
    Alternative,
    AppliedIndexRule,
    ForecastYear,
    Note,
    Option,
    ReferencePoint,
    Sourced,
    StockEstimate,
)
from warehouse.results.signatures import Signature
from zapas_core.estimates import Verdict
from zapas_core.messages import N_

SIMULATED = N_("Simulated data. This stock does not exist, and this is not real advice.")
_MINOR = ("risk_by_draw", "traditional_from_model", "option_left_out", "options_need_model")


def note_text(note: Note, _: Language) -> str:
    """For a reader: with names in words, and without the remedy."""
    values = dict(note.values)
    if "assessment" in values:
        values["assessment"] = _.label(values["assessment"])
    if "place" in values:
        values["place"] = re.sub(r"[\w.]+", lambda name: _.label(name[0]), values["place"])
    return _(note.model_copy(update={"values": values, "remedy": None}).message)


def signed(change: float | None, _: Language) -> str:
    """A change as `+12%` or `−40%`."""
    return ("+" if change and round(100 * change) > 0 else "") + _.percent(change)


def probability(value: float | None, _: Language) -> str:
    """A finite number of draws cannot show that a thing is impossible, or certain."""
    if value is not None and not 0.001 <= value <= 0.999:
        return "<" + _.percent(0.001, 1) if value < 0.5 else ">" + _.percent(0.999, 1)
    return _.percent(value, 1)


def advice_sentence(dossier: Dossier, _: Language) -> str:
    """The TAC, or why there is none."""
    advice = dossier.advice
    if advice is None:
        if dossier.stock.definition.advice:
            return _("No TAC is advised: the advice has not been computed yet.")
        return _("No TAC is advised: no harvest rule is set for this stock.")
    if advice.tac_t is None:
        reason = note_text(advice.reason, _) if advice.reason else ""
        return _("No TAC can be advised for {year}. {reason}", year=advice.year, reason=reason)
    said = [_corrected(advice, _) if advice.correction else _advised(advice, advice.tac_t, _)]
    if advice.recommendation:
        rule = tonnes(advice.by_rule_t, _)
        said.append(_("That is the authors' recommendation; the rule gives {tac}.", tac=rule))
    return " ".join(said)


def tac_label(advice: Advice, _: Language) -> str:
    if advice.correction:
        return _("Corrected TAC for {year}", year=advice.year)
    return _("Advised TAC for {year}", year=advice.year)


def _corrected(advice: Advice, _: Language) -> str:
    figures = {"tac": advice.tac_t, "approved": advice.last_tac_t, "caught": advice.caught_t}
    said = {name: tonnes(figure or 0, _) for name, figure in figures.items()}
    wording = N_("The TAC for {year} should be corrected from the approved {approved} to {tac}.")
    if said["tac"] == said["approved"]:
        wording = N_("The TAC for {year} should stay at the approved {approved}.")
    so_far = (
        N_("The catch so far is {caught}.")
        if advice.caught_t
        else N_("No catch of {year} is on record yet.")
    )
    return " ".join(_(each, year=advice.year, **said) for each in (wording, so_far))


def _advised(advice: Advice, tac_t: float, _: Language) -> str:
    if tac_t == 0:
        return _("There should be no catch in {year}: the advised TAC is 0 t.", year=advice.year)
    said = {"year": advice.year, "tac": tonnes(tac_t, _), "last": advice.year - 1}
    if advice.change is None:
        return " ".join(
            [
                _("The catch in {year} should be no more than {tac}.", **said),
                *_on_last_catch(advice, tac_t, _),
            ]
        )
    said["change"] = _.percent(abs(advice.change))
    if abs(advice.change) <= 0.005:
        return _("The catch in {year} should be no more than {tac}, much as in {last}.", **said)
    if advice.change > 0:
        return _(
            "The catch in {year} should be no more than {tac}, {change} above the TAC of {last}.",
            **said,
        )
    return _(
        "The catch in {year} should be no more than {tac}, {change} below the TAC of {last}.",
        **said,
    )


def _on_last_catch(advice: Advice, tac_t: float, _: Language) -> list[str]:
    """With no TAC to set it against."""
    last = advice.last_catch
    if last is None or not last.catch_t or advice.last_tac_t is not None:
        return []
    change = tac_t / last.catch_t - 1
    said = {"change": _.percent(abs(change)), "year": last.year, "catch": tonnes(last.catch_t, _)}
    if abs(change) <= 0.005:
        return [_("That is much as the catch of {year}.", year=last.year)]
    if change > 0:
        return [_("That is {change} above the catch of {year}, {catch}.", **said)]
    return [_("That is {change} below the catch of {year}, {catch}.", **said)]


def notices(dossier: Dossier, _: Language) -> list[str]:
    """What a reader must know before any figure."""
    said = []
    if dossier.stock.simulated:
        said.append(_(SIMULATED))
    if stale := staleness_notice(dossier, _):
        said.append(stale)
    return said + standing(dossier, _)


def signature_text(signature: Signature, _: Language) -> str:
    said = {"date": _.date(signature.signed_at.date()), "version": signature.version}
    if signature.signed_by:
        return _(
            "Signed on {date} by {name} (version {version}).", name=signature.signed_by, **said
        )
    return _("Signed on {date} (version {version}).", **said)


def standing(dossier: Dossier, _: Language) -> list[str]:
    """Where what is signed and what today's data give are two things, the one that is not shown."""
    signed, draft = dossier.signed_for_the_year, dossier.draft
    if signed is None:
        return []
    year, tac = signed.advice.year, tonnes(signed.advice.tac_t or 0, _)
    if dossier.signature is None:
        return [_("This is a draft. The signed advice for {year} is {tac}.", year=year, tac=tac)]
    if draft is None or _.tonnes(draft.tac_t) == _.tonnes(signed.advice.tac_t):
        return []
    if draft.tac_t is None:
        return [_("The signed advice stands. Today's data and settings give no TAC.")]
    today = tonnes(draft.tac_t, _)
    if draft.correction:
        return [_("The signed advice stands. A correction to {tac} is in draft.", tac=today)]
    return [_("The signed advice stands. Today's data and settings give {tac}.", tac=today)]


def caveats(dossier: Dossier, _: Language) -> list[str]:
    """The weightiest first: an overridden check, the advice's own notes, the lead run's checks."""
    said, advice = [], dossier.advice
    if advice is not None:
        if reason := _override_text(advice, _):
            said.append(reason)
        said += [note_text(note, _) for note in advice.notes]
    lead = lead_series(dossier, _)
    if lead is not None and lead.assessed is None:
        said.append(_("The stock sizes are published figures. Zapas has not assessed this stock."))
    if lead is not None and lead.assessed is not None:
        run, year = lead.assessed.run, lead.known["year"].iloc[-1] - lead.lag

        def titles(verdict: Verdict) -> str:
            own = [each for each in run.checks_that(verdict) if each.bears_on(year, lead.survey)]
            return "; ".join(map(_, dict.fromkeys(each.title for each in own)))

        # Advice words the warnings of its own basis, by what they do to the TAC.
        advised = advice is not None and advice.basis.run == run.id and advice.warnings
        if failed := titles("fail"):
            said.insert(0, _("Checks that failed: {names}.", names=failed))
        if not advised and (warned := titles("warn")):
            said.append(_("Checks that warn: {names}.", names=warned))
        if lead.assessed.presentation.scope == "available":
            said.append(lead.measures)
    return said


def main_caveats(dossier: Dossier, _: Language) -> list[str]:
    """All but those on how a side figure was made."""
    notes = dossier.advice.notes if dossier.advice else ()
    minor = {note_text(note, _) for note in notes if note.code in _MINOR}
    return [text for text in caveats(dossier, _) if text not in minor]


def steps_blocks(dossier: Dossier, _: Language) -> list[Block]:
    """From the stock to the TAC, with the traditional figure beside it."""
    advice = dossier.advice
    if advice is None or advice.tac_t is None:
        return []
    blocks: list[Block] = []
    if advice.stock_t is not None and advice.rate is not None:
        said = {"stock": stock_tonnes(advice.stock_t, _), "rate": _.percent(advice.rate, 1)}
        blocks.append(
            Paragraph(
                _("The rule is applied to a stock of {stock}, and gives a rate of {rate}.", **said)
            )
        )
    blocks.append(
        Table(
            caption=_("From the harvest rule to the TAC for {year}", year=advice.year),
            header=[_("Step"), _("Outcome"), _("Its bound, t"), _("TAC after it, t")],
            rows=[
                [_(step.title), _(step.reason), _.tonnes(step.bound_t), _.tonnes(step.tac_t)]
                for step in advice.steps
            ],
            text_columns=2,
            runs=advice.runs,
        )
    )
    if advice.recommendation:
        reason = advice.recommendation.reason
        blocks.append(Paragraph(_("The authors' reason for their figure: {reason}", reason=reason)))
    if (traditional := advice.traditional) is not None:
        blocks.append(
            Paragraph(
                _(
                    "The traditional figure, with no forecast and no reference points, is {tac}: "
                    "{rate} of the {year} estimate of {stock} ({source}).",
                    tac=tonnes(traditional.tac_t, _),
                    rate=_.percent(traditional.rate.value, 1),
                    year=shown_year(dossier, traditional.estimate),
                    stock=stock_tonnes(traditional.estimate.value_t, _),
                    source=estimate_source(dossier, traditional.estimate, _),
                )
            )
        )
    return blocks


def alternatives_blocks(dossier: Dossier, _: Language) -> list[Block]:
    """The TAC and its risk under each of the other assessments that the stock file names."""
    advice = dossier.advice
    if advice is None or not advice.alternatives:
        return []
    own = Alternative(
        assessment=advice.basis.assessment,
        run=advice.basis.run or 0,
        status=advice.status,
        tac_t=advice.by_rule_t,
        stock_t=advice.stock_t,
        risk=advice.risk,
    )
    every = [own, *advice.alternatives]
    names = [_label(dossier, each.assessment, _) for each in every]
    names[0] = _("{name} (the basis)", name=names[0])
    columns = {_("Assessment"): names}
    if any(each.stock_t is not None for each in every):
        columns[_("Stock, t")] = [_.estimate(each.stock_t) for each in every]
    columns[_("By the rule, t")] = [_.tonnes(each.tac_t) for each in every]
    notes = [_("The rule and its limits are the same in each row.")]
    if any(each.risk is not None for each in every):
        columns[_("Risk of the advised TAC")] = [probability(each.risk, _) for each in every]
        tac = tonnes(advice.tac_t or 0, _)
        notes.append(
            _(
                "Risk is that of a stock under the limit, if {tac} is taken and that assessment "
                "is true.",
                tac=tac,
            )
        )
    for name, each in zip(names, every, strict=True):
        if each.reason:
            why = _("It failed a check.") if each.status == "blocked" else note_text(each.reason, _)
            notes.append(f"{name}: {why}")
    rows = [list(row) for row in zip(*columns.values(), strict=True)]
    caption = _("The TAC for {year} under other assessments", year=advice.year)
    runs = [each.run for each in every if each.run]
    return [Table(caption, list(columns), rows, note=" ".join(notes), runs=runs)]


def override_blocks(dossier: Dossier, _: Language) -> list[Block]:
    """The failed checks that stand in the way of advice, and the reason recorded against them."""
    advice = dossier.advice
    if advice is None or not advice.failed_checks:
        return []
    rows = []
    for check in advice.failed_checks:
        parts = (check.assessment, check.survey, check.year, check.subject)
        place = ", ".join(str(part) for part in parts if part)
        title = _(check.title) + (f" ({place})" if place else "")
        rows.append([title, _(check.next_step), _.number(check.value), _.number(check.threshold)])
    table = Table(
        caption=_("Failed checks that bear on the advice"),
        header=[_("Check"), _("What to do"), _("Value"), _("Threshold")],
        rows=rows,
        text_columns=2,
        runs=advice.runs,
    )
    said = _override_text(advice, _) or _("No advice is given until a reason is recorded for each.")
    return [table, Paragraph(said, "warning")]


def _override_text(advice: Advice, _: Language) -> str | None:
    if not advice.override_reason:
        return None
    return _(
        "The analyst's reason for advising despite a failed check: {reason}",
        reason=advice.override_reason,
    )


def options_blocks(dossier: Dossier, _: Language) -> list[Block]:
    """What each catch in the TAC year would leave for the year after."""
    advice = dossier.advice
    return [options_table(advice, advice.options, _)] if advice and advice.options else []


def options_table(advice: Advice, options: Sequence[Option], _: Language) -> Table:
    """A column that needs a reference point or a TAC that there is not is left out."""
    points = {"years_to_rebuild": advice.points.limit_t, "years_to_target": advice.points.target_t}
    # A stock that is above a point has no years to rebuild to it.
    under = [name for name, point in points.items() if point and (advice.stock_t or 0) <= point]
    options = distinct(options, _, shown=under)
    columns = {
        _("Option"): [
            option_title(each, _) + (" †" if each.exceeds_stock else "") for each in options
        ],
        _("Catch, t"): [_.tonnes(each.catch_t) for each in options],
        _("Share caught"): [_.percent(each.rate, 1) for each in options],
    }
    if advice.last_tac_t:
        columns[_("Change in TAC")] = [signed(each.change, _) for each in options]
    after = [each.next_year for each in options]
    columns[_("Stock in {year}, t", year=advice.year + 1)] = [_.estimate(y.median_t) for y in after]
    columns[interval_heading(advice, _)] = [interval_text(year, _) for year in after]
    years = {}
    if advice.points.limit_t is not None:
        columns[_("Risk of a stock under the limit")] = [probability(y.risk, _) for y in after]
    if "years_to_rebuild" in under:
        years["Blim"] = [rebuild_text(each.years_to_rebuild, advice, _) for each in options]
    if "years_to_target" in under:
        years["Btr"] = [rebuild_text(each.years_to_target, advice, _) for each in options]
    notes = [_("The stock is the median.")]
    if years:
        slash = f"{NO_BREAK}/{NO_BREAK}"
        heading = _("Years to rebuild to {points}", points=" / ".join(years))
        columns[heading] = [slash.join(cells) for cells in zip(*years.values(), strict=True)]
        notes.append(
            _(
                "Years to rebuild run from {year} until it is above the reference point and stays "
                "there, if the option is kept to.",
                year=advice.year,
            )
        )
    if any(option.exceeds_stock for option in options):
        notes.append(_("† This catch is more than the stock is likely to hold."))
    caption = _("Catch options for {year}", year=advice.year)
    rows = [list(row) for row in zip(*columns.values(), strict=True)]
    advised = [number for number, each in enumerate(options) if each.name == "advice"]
    note = " ".join(notes)
    return Table(caption, list(columns), rows, note=note, runs=advice.runs, totals=advised)


def interval_text(year: ForecastYear, _: Language) -> str:
    return f"{_.estimate(year.lower_t)}–{_.estimate(year.upper_t)}"


def option_title(option: Option, _: Language) -> str:
    """Those of options that share a row have been translated already."""
    return option.title if option.name == "own" else _(option.title)


def distinct(
    options: Sequence[Option], _: Language, *, shown: Sequence[str] = (), throughout: bool = False
) -> list[Option]:
    """Options that give one catch share a row, which is the last one's.

    They must agree in the other fields that are `shown` too, or `throughout` the forecast.
    """
    rows: dict[object, list[Option]] = {}
    for each in options:
        later = [_.tonnes(year.catch_t) for year in each.forecast] if throughout else []
        key = (_.tonnes(each.catch_t), *later, *(getattr(each, name) for name in shown))
        rows[key] = [*rows.pop(key, []), each]
    return [
        alike[-1].model_copy(update={"title": " = ".join(option_title(e, _) for e in alike)})
        if alike[1:]
        else alike[0]
        for alike in rows.values()
    ]


def rebuild_text(years: int | None, advice: Advice, _: Language) -> str:
    """Years until a point that is set is reached; `>30` where the forecast never gets there."""
    return f">{_.number(advice.horizon_years)}" if years is None else _.number(years)


def points_blocks(dossier: Dossier, _: Language) -> list[Block]:
    """The reference points with their sources. One that is not set stays blank."""
    points = {_("Limit (Blim)"): dossier.points.limit, _("Target (Btr)"): dossier.points.target}
    if not any(points.values()):
        return [Paragraph(_("No reference points are set for this stock."), "note")]
    return [
        Table(
            caption=_("Reference points"),
            header=[_("Reference point"), _("How it is defined"), _("Source"), _("Biomass, t")],
            rows=[
                [name, _definition(point, _), source_of(point, _), point_figure(point, _)]
                if point
                else [name, _("Not set"), _.number(None), _.number(None)]
                for name, point in points.items()
            ],
            text_columns=3,
            runs=sorted({point.run for point in points.values() if point and point.run}),
        ),
        *reasons(points),
    ]


def _definition(point: ReferencePoint, _: Language) -> str:
    said = [note_text(point.derivation, _)]
    if point.individuals is not None:
        said.append(_("The number: {number}", number=amount(point.individuals, NUMBER, _)))
    if point.times != 1:
        said.append(_("Multiplied by {factor}.", factor=_.number(point.times)))
    return " ".join(said)


def source_of(setting: ReferencePoint | Sourced | AppliedIndexRule, _: Language) -> str:
    marks = [_("Illustrative, not official") if setting.illustrative else None, setting.source]
    return ". ".join(filter(None, marks)) or _.number(None)


def reasons(
    settings: Mapping[str, ReferencePoint | Sourced | AppliedIndexRule | None],
) -> list[Block]:
    """The authors' own words on why each is so set."""
    return [
        Paragraph(f"{name}: {each.reason}")
        for name, each in settings.items()
        if each and each.reason
    ]


def shown_year(dossier: Dossier, estimate: StockEstimate) -> int:
    assessed = dossier.named(estimate.assessment)
    return estimate.year + (dossier.lag_of(assessed) if assessed else 0)


def estimate_source(dossier: Dossier, estimate: StockEstimate, _: Language) -> str:
    return _label(dossier, estimate.assessment, _)


def _label(dossier: Dossier, assessment: str, _: Language) -> str:
    assessed = dossier.named(assessment)
    return run_label(dossier, assessed, _) if assessed else assessment or _("Past catches")


def interval_heading(advice: Advice, _: Language) -> str:
    return _("{level} interval", level=_.level(advice.level or 0))
