"""Advice as the terminal shows it."""

from warehouse.results.advice import Advice, ForecastYear, Option, ReferencePoint, Sourced
from warehouse.results.advice_store import all_advice
from warehouse.results.hindsight import CAUSES, PastYear
from warehouse.results.signatures import by_year, signatures
from warehouse.storage.database import Warehouse
from zapas.cli.terminal import bullet, figure, print_table, say, say_check, term, tonnes
from zapas_core.messages import N_, English, Figure, Message, joined

_TAC, _BY_RULE, _RISK = N_("TAC, t"), N_("TAC by the rule, t"), N_("risk")
_STOCK = (N_("stock, t"), N_("lower"), N_("upper"), _RISK)


def print_advice(advice: Advice, warehouse: Warehouse) -> None:
    say(joined([advice.stock, advice.summary], ": "))
    _print_basis(advice)
    _print_signed(advice, warehouse)
    if advice.tac_t is not None:
        (_print_index_rule if advice.index_rule else _print_rule)(advice)
        _print_steps(advice)
    if advice.forecast:
        _print_forecast(advice)
        _print_options(advice)
    _print_premises(advice)
    _print_alternatives(advice)
    if advice.subzones:
        header = [N_("subzone"), N_("share"), _TAC]
        rows = [[e.zone, _share(e.share), tonnes(e.tac_t)] for e in advice.subzones]
        print()
        print_table(header, rows, right=header[1:])
    _print_difference(advice)
    _print_hindsight(advice)
    if advice.notes:
        say("", N_("Notes"), *(bullet(note.message) for note in advice.notes))


def _print_basis(advice: Advice) -> None:
    basis = advice.basis
    if basis.run:
        say(
            N_(
                "Basis: {name} ({method}), run {run}",
                name=basis.assessment,
                method=basis.method,
                run=basis.run,
            )
        )
    else:
        say(N_("Basis: past catches"))
    if advice.correction:
        tac, caught = tonnes(advice.last_tac_t), tonnes(advice.caught_t)
        say(N_("Approved TAC: {tac} t; caught so far: {caught} t", tac=tac, caught=caught))
    for check in advice.failed_checks:
        parts = (check.assessment, check.survey, check.year, check.subject)
        place = " ".join(str(each) for each in parts if each)
        say_check("fail", check.title, place, check.next_step)
    if advice.override_reason:
        say(N_("Reason for advising all the same: {reason}", reason=advice.override_reason))
    if old := advice.traditional:
        say(
            N_(
                "Traditional figure: {tac} t, which is {rate} of {stock} t ({assessment}, {year})",
                tac=tonnes(old.tac_t),
                rate=_share(old.rate.value),
                stock=tonnes(old.estimate.value_t),
                assessment=old.estimate.assessment,
                year=old.estimate.year,
            )
        )


def _print_signed(advice: Advice, warehouse: Warehouse) -> None:
    with warehouse.read():
        signature = by_year(signatures(warehouse, advice.stock)).get(advice.year)
        stored = all_advice(warehouse, advice.stock) if signature else []
    for signed in (each for each in stored if signature and each.id == signature.advice):
        said = N_("Signed for {year}: {tac} t.", year=signed.year, tac=tonnes(signed.tac_t))
        stands = N_("It stands; the figures here are a draft.")
        say(said if signed.id == advice.id else joined([said, stands]))


def _print_index_rule(advice: Advice) -> None:
    rule = advice.index_rule
    assert rule is not None
    source = rule.source or N_("illustrative")
    say("", N_("Index rule {kind} ({source})", kind=rule.kind, source=source))
    rows = [[term(e.name), figure(e.value), ", ".join(map(str, e.years))] for e in rule.terms]
    print_table([N_("term"), N_("value"), N_("years used")], rows, right=["value"])


def _print_premises(advice: Advice) -> None:
    if len(advice.premises) < 2:
        return
    say("", N_("What the forecast assumes, and then other choices"))
    header = [_BY_RULE, N_("stock in {year}, t", year=advice.forecast[-1].year), _RISK]
    rows = [
        [e.what.message, tonnes(e.tac_t), tonnes(e.last_t), _share(e.risk)] for e in advice.premises
    ]
    print_table([N_("assumption"), *header], rows, right=header)


def _print_alternatives(advice: Advice) -> None:
    if not advice.alternatives:
        return
    tac = tonnes(advice.tac_t)
    say("", N_("If another assessment is true; risk is that of the advised {tac} t", tac=tac))
    header = [N_("assessment"), N_("stock, t"), _BY_RULE, _RISK]
    rows = [
        [
            e.assessment,
            tonnes(e.stock_t),
            tonnes(e.tac_t),
            _share(e.risk),
            e.reason.message if e.reason else "",
        ]
        for e in advice.alternatives
    ]
    print_table([*header, ""], rows, right=header[1:])


def _print_rule(advice: Advice) -> None:
    points = {N_("Limit (Blim)"): advice.points.limit, N_("Target (Btr)"): advice.points.target}
    rows = [
        [name, N_("{amount} t", amount=tonnes(point.tonnes)), _source(point)]
        if point
        else [name, N_("not set"), ""]
        for name, point in points.items()
    ]
    if rule := advice.rule:
        shares = {
            N_("Target rate"): rule.target_rate,
            N_("Rate at the limit"): rule.limit_rate,
            N_("Largest increase"): rule.max_increase,
            N_("Largest decrease"): rule.max_decrease,
            N_("Accepted risk"): rule.max_risk,
        }
        rows += [[name, _share(s.value), _source(s)] for name, s in shares.items() if s]
    print()
    print_table([N_("setting"), N_("value"), N_("source")], rows, right=["value"])


def _print_steps(advice: Advice) -> None:
    print()
    if advice.rule:
        rate, stock = _share(advice.rate), tonnes(advice.stock_t)
        what = _stock_taken(advice, advice.rule.percentile)
        say(N_("The rule takes {rate} of {stock} t, {what}", rate=rate, stock=stock, what=what))
    header = [N_("step"), N_("bound, t"), _TAC, N_("why")]
    rows = [
        [English(step.title), tonnes(step.bound_t), tonnes(step.tac_t), English(step.reason)]
        for step in advice.steps
    ]
    print_table(header, rows, right=header[1:3])


def _stock_taken(advice: Advice, at: float) -> Message:
    if advice.data_poor and advice.latest:
        year = advice.latest.year
        if at == 50:
            return N_("the estimate of {year}", year=year)
        return N_("percentile {at:g} of the estimate of {year}", at=at, year=year)
    if at == 50:
        return N_("the median forecast for {year}", year=advice.year)
    return N_("percentile {at:g} of the forecast for {year}", at=at, year=advice.year)


def _print_forecast(advice: Advice) -> None:
    say("", N_("Commercial stock with the TAC held; {level} interval", level=_share(advice.level)))
    origins: dict[int, str] = {each.year: English(each.title) for each in advice.interim}
    origins[advice.year] = N_("Advised TAC")
    header = [N_("year"), *_STOCK, N_("catch, t"), N_("catch is")]
    rows = [
        [str(each.year), *_stock(each), tonnes(each.catch_t), origins.get(each.year, "")]
        for each in advice.forecast
    ]
    print_table(header, rows, right=header[1:-1])


def _print_options(advice: Advice) -> None:
    year = advice.year
    say("", N_("Catch options for {year}, and the stock in {after}", year=year, after=year + 1))
    header = [N_("catch, t"), N_("change"), *_STOCK, N_("years to Blim"), N_("to Btr")]
    rows = [
        [
            _option_title(option),
            tonnes(option.catch_t),
            "" if option.change is None else f"{option.change:+z.0%}",
            *_stock(option.next_year),
            _years(option.years_to_rebuild, advice.points.limit_t, advice),
            _years(option.years_to_target, advice.points.target_t, advice),
        ]
        for option in advice.options
    ]
    print_table([term("option"), *header], rows, right=header)


def _option_title(option: Option) -> str:
    title = option.title if option.name == "own" else English(option.title)
    return N_("{option} (more than the stock)", option=title) if option.exceeds_stock else title


def _years(years: int | None, point_t: float | None, advice: Advice) -> str:
    if point_t is None:
        return ""
    return f">{advice.horizon_years}" if years is None else str(years)


def _print_difference(advice: Advice) -> None:
    found = advice.difference
    if found is None or advice.tac_t is None:
        return
    parts = [
        [CAUSES[cause], "0" if part == 0 else Figure("+-"[part < 0] + tonnes(abs(part)))]
        for cause, part in found.shown_parts(advice.tac_t).items()
    ]
    rows = [
        [found.earlier.title, tonnes(found.earlier.tac_t)],
        *parts,
        [N_("Advice for {year}", year=advice.year), tonnes(advice.tac_t)],
    ]
    say("", N_("Why the TAC has changed"))
    print_table([N_("cause"), _TAC], rows, right=[_TAC])


def _print_hindsight(advice: Advice) -> None:
    if not advice.hindsight:
        return
    say("", N_("Hindsight: what the rule would have advised from the data then in hand"))
    header = [N_("stock then, t"), N_("seen now, t"), N_("by the rule, t"), N_("TAC set, t")]
    rows = [
        [
            *(str(each.year), str(each.data_year)),
            *map(tonnes, (each.stock_t, each.stock_now_t, each.advised_t, each.tac_t)),
            _remark(each),
        ]
        for each in advice.hindsight
    ]
    print_table([N_("year"), N_("data to"), *header, ""], rows, right=header)


def _remark(past: PastYear) -> str:
    if past.status == "blocked":
        return N_("Failed: {checks}", checks=joined(map(English, past.failed), "; "))
    return English(past.reason or "") or (N_("TAC above the rule's") if past.overshot else "")


def _stock(year: ForecastYear) -> list[str]:
    return [*map(tonnes, (year.median_t, year.lower_t, year.upper_t)), _share(year.risk)]


def _share(value: float | None) -> str:
    return "" if value is None else Figure(f"{100 * value:.3g}%")


def _source(setting: ReferencePoint | Sourced) -> str:
    rule: str | None = setting.rule
    if rule and setting.times != 1:
        rule = joined([Figure(f"{setting.times:g}"), rule], " x ")
    return joined(
        [rule, setting.source, N_("illustrative") if setting.illustrative else None], "; "
    )
