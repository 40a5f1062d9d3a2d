"""`zapas advise`."""

from typing import TYPE_CHECKING, Annotated

import typer

from zapas.cli import terminal
from zapas.cli.options import Db, Json, Stock
from zapas.cli.terminal import tonnes

if TYPE_CHECKING:
    from warehouse.results.advice import Advice, ForecastYear, ReferencePoint, Sourced
    from warehouse.results.hindsight import PastYear
    from warehouse.storage.database import Warehouse


def advise(
    stock: Stock,
    year: Annotated[
        int | None,
        typer.Option(
            "--year", metavar="YEAR", help="The TAC year. Default: two years after the last data."
        ),
    ] = None,
    as_json: Json = False,
    db: Db = None,
) -> None:
    """Apply the stock file's harvest rule to the latest runs, and show each step to the TAC."""
    from warehouse.storage.database import Warehouse
    from zapas.advice.service import refresh_advice
    from zapas.assessing.loading import LoadedStock

    with terminal.progress_display() as progress:
        advice, _made = refresh_advice(LoadedStock.read(Warehouse.at(db), stock), year, progress)
    if as_json:
        document = advice.model_dump(mode="json", exclude={"inputs"})
        document["reason"] = str(advice.reason) if advice.reason else None
        document["notes"] = [str(note) for note in advice.notes]
        terminal.print_json(document)
        return
    print(f"{advice.stock}: {advice.summary}")
    _print_basis(advice)
    _print_signed(advice, Warehouse.at(db))
    if advice.tac_t is not None:
        (_print_index_rule if advice.index_rule else _print_rule)(advice)
        _print_steps(advice)
    if advice.forecast:
        _print_forecast(advice)
        _print_options(advice)
    _print_premises(advice)
    _print_alternatives(advice)
    if advice.subzones:
        rows = [[e.zone, _share(e.share), tonnes(e.tac_t)] for e in advice.subzones]
        print()
        terminal.print_table(["subzone", "share", "TAC, t"], rows, right=["share", "TAC, t"])
    _print_difference(advice)
    _print_hindsight(advice)
    if advice.notes:
        print("\nNotes", *(f"- {note}" for note in advice.notes), sep="\n")


def _print_basis(advice: "Advice") -> None:
    basis = advice.basis
    named = f"{basis.assessment} ({basis.method}), run {basis.run}" if basis.run else "past catches"
    print(f"Basis: {named}")
    if advice.correction:
        approved, caught = tonnes(advice.last_tac_t), tonnes(advice.caught_t)
        print(f"Approved TAC: {approved} t; caught so far: {caught} t")
    for check in advice.failed_checks:
        parts = (check.assessment, check.survey, check.year, check.subject)
        place = " ".join(str(each) for each in parts if each)
        print(f"FAIL  {check.title}" + (f" ({place})" if place else ""))
        print(f"      {check.next_step}")
    if advice.override_reason:
        print(f"Reason for advising all the same: {advice.override_reason}")
    if advice.traditional:
        old, estimate = advice.traditional, advice.traditional.estimate
        print(
            f"Traditional figure: {tonnes(old.tac_t)} t, which is {_share(old.rate.value)}"
            f" of {tonnes(estimate.value_t)} t ({estimate.assessment}, {estimate.year})"
        )


def _print_signed(advice: "Advice", warehouse: "Warehouse") -> None:
    from warehouse.results.advice_store import all_advice
    from warehouse.results.signatures import by_year, signatures

    with warehouse.read():
        signature = by_year(signatures(warehouse, advice.stock)).get(advice.year)
        stored = all_advice(warehouse, advice.stock) if signature else []
    for signed in (each for each in stored if signature and each.id == signature.advice):
        standing = "" if signed.id == advice.id else " It stands; the figures here are a draft."
        print(f"Signed for {signed.year}: {tonnes(signed.tac_t)} t.{standing}")


def _print_index_rule(advice: "Advice") -> None:
    rule = advice.index_rule
    assert rule is not None
    print(f"\nIndex rule {rule.kind} ({rule.source or 'illustrative'})")
    rows = [
        [term.name, terminal.figure(term.value), ", ".join(map(str, term.years))]
        for term in rule.terms
    ]
    terminal.print_table(["term", "value", "years used"], rows, right=["value"])


def _print_premises(advice: "Advice") -> None:
    if len(advice.premises) < 2:
        return
    print("\nWhat the forecast assumes, and then other choices")
    header = ["TAC by the rule, t", f"stock in {advice.forecast[-1].year}, t", "risk"]
    rows = [
        [str(e.what), tonnes(e.tac_t), tonnes(e.last_t), _share(e.risk)] for e in advice.premises
    ]
    terminal.print_table(["assumption", *header], rows, right=header)


def _print_alternatives(advice: "Advice") -> None:
    if not advice.alternatives:
        return
    print(f"\nIf another assessment is true; risk is that of the advised {tonnes(advice.tac_t)} t")
    header = ["assessment", "stock, t", "TAC by the rule, t", "risk"]
    rows = [
        [e.assessment, tonnes(e.stock_t), tonnes(e.tac_t), _share(e.risk), str(e.reason or "")]
        for e in advice.alternatives
    ]
    terminal.print_table([*header, ""], rows, right=header[1:])


def _print_rule(advice: "Advice") -> None:
    points = {"Limit (Blim)": advice.points.limit, "Target (Btr)": advice.points.target}
    rows = [
        [name, f"{tonnes(point.tonnes)} t", _source(point)] if point else [name, "not set", ""]
        for name, point in points.items()
    ]
    if rule := advice.rule:
        shares = {
            "Target rate": rule.target_rate,
            "Rate at the limit": rule.limit_rate,
            "Largest increase": rule.max_increase,
            "Largest decrease": rule.max_decrease,
            "Accepted risk": rule.max_risk,
        }
        rows += [[name, _share(s.value), _source(s)] for name, s in shares.items() if s]
    print()
    terminal.print_table(["setting", "value", "source"], rows, right=["value"])


def _print_steps(advice: "Advice") -> None:
    if advice.data_poor and advice.latest:
        what = f"the estimate of {advice.latest.year}"
        if advice.rule and advice.rule.percentile != 50:
            what = f"percentile {advice.rule.percentile:g} of {what}"
    elif advice.rule and advice.rule.percentile != 50:
        what = f"percentile {advice.rule.percentile:g} of the forecast for {advice.year}"
    else:
        what = f"the median forecast for {advice.year}"
    print()
    if advice.rule:
        print(f"The rule takes {_share(advice.rate)} of {tonnes(advice.stock_t)} t, {what}")
    rows = [
        [step.title, tonnes(step.bound_t), tonnes(step.tac_t), step.reason] for step in advice.steps
    ]
    terminal.print_table(["step", "bound, t", "TAC, t", "why"], rows, right=["bound, t", "TAC, t"])


def _print_forecast(advice: "Advice") -> None:
    print(f"\nCommercial stock with the TAC held; {_share(advice.level)} interval")
    origins = {each.year: each.title for each in advice.interim} | {advice.year: "Advised TAC"}
    header = ["year", "stock, t", "lower", "upper", "risk", "catch, t", "catch is"]
    rows = [
        [str(each.year), *_stock(each), tonnes(each.catch_t), origins.get(each.year, "")]
        for each in advice.forecast
    ]
    terminal.print_table(header, rows, right=header[1:-1])


def _print_options(advice: "Advice") -> None:
    print(f"\nCatch options for {advice.year}, and the stock in {advice.year + 1}")
    header = ["option", "catch, t", "change", "stock, t", "lower", "upper", "risk"]
    header += ["years to Blim", "to Btr"]
    rows = [
        [
            option.title + (" (more than the stock)" if option.exceeds_stock else ""),
            tonnes(option.catch_t),
            "" if option.change is None else f"{option.change:+z.0%}",
            *_stock(option.next_year),
            _years(option.years_to_rebuild, advice.points.limit_t, advice),
            _years(option.years_to_target, advice.points.target_t, advice),
        ]
        for option in advice.options
    ]
    terminal.print_table(header, rows, right=header[1:])


def _years(years: int | None, point_t: float | None, advice: "Advice") -> str:
    if point_t is None:
        return ""
    return f">{advice.horizon_years}" if years is None else str(years)


def _print_difference(advice: "Advice") -> None:
    from warehouse.results.hindsight import CAUSES

    found = advice.difference
    if found is None or advice.tac_t is None:
        return
    rows = [
        [CAUSES[cause], "0" if part == 0 else "+-"[part < 0] + tonnes(abs(part))]
        for cause, part in found.shown_parts(advice.tac_t).items()
    ]
    rows = [
        [found.earlier.title, tonnes(found.earlier.tac_t)],
        *rows,
        [f"Advice for {advice.year}", tonnes(advice.tac_t)],
    ]
    print("\nWhy the TAC has changed")
    terminal.print_table(["cause", "TAC, t"], rows, right=["TAC, t"])


def _print_hindsight(advice: "Advice") -> None:
    if not advice.hindsight:
        return
    print("\nHindsight: what the rule would have advised from the data then in hand")
    header = ["year", "data to", "stock then, t", "seen now, t", "by the rule, t", "TAC set, t"]
    rows = [
        [
            *(str(each.year), str(each.data_year)),
            *map(tonnes, (each.stock_t, each.stock_now_t, each.advised_t, each.tac_t)),
            _remark(each),
        ]
        for each in advice.hindsight
    ]
    terminal.print_table([*header, ""], rows, right=header[2:])


def _remark(past: "PastYear") -> str:
    if past.status == "blocked":
        return f"Failed: {'; '.join(past.failed)}"
    return past.reason or ("TAC above the rule's" if past.overshot else "")


def _stock(year: "ForecastYear") -> list[str]:
    return [*map(tonnes, (year.median_t, year.lower_t, year.upper_t)), _share(year.risk)]


def _share(value: float | None) -> str:
    return "" if value is None else f"{100 * value:.3g}%"


def _source(setting: "ReferencePoint | Sourced") -> str:
    rule = setting.rule
    if rule and setting.times != 1:
        rule = f"{setting.times:g} x {rule}"
    return "; ".join(filter(None, [rule, setting.source, "illustrative" * setting.illustrative]))
