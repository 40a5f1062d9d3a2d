"""The checks and records behind a TAC that its reader must hear of, in terms of the TAC."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from statistics import median

from warehouse.records.flags import FLAGS, UNFINISHED_PART, YEAR_FACTOR
from warehouse.results.advice import Advice, FailedCheck, FisheryYear, Note, StockEstimate
from warehouse.results.runs import Run
from zapas.adapters.consequences import CONSEQUENCES, FED
from zapas.adapters.registry import adapter
from zapas.advice import estimates
from zapas.advice.case import Case
from zapas.advice.indexed import index_used
from zapas.advice.notes import note
from zapas_core import consequences
from zapas_core.estimates import FORECAST_CHECKS, Check
from zapas_core.messages import N_, year_ranges

# A TAC this many times the most that was ever caught or allowed suggests a wrong unit throughout.
BEYOND_RECORD = 10
# A last estimate this many times beyond all of the five before it.
SUDDEN = 10
# Years before the TAC's, beyond which a mean catch has plainly not been kept up.
OLD_CATCHES = 4


def warnings(advice: Advice, case: Case) -> list[Note]:
    """A note for each kind of trouble in each assessment; those that bias the TAC come first."""
    found: dict[tuple[str, str], dict[Check, bool]] = defaultdict(dict)
    for run, check, direct in _bearing(advice, case):
        if check.name == "not_counted" and adapter(run.method).role == "survey":
            # Its tonnes, which advice goes by, were weighed.
            continue
        if check.name in FORECAST_CHECKS or (check.name == "mase" and _is_told_of_skill(case)):
            continue
        if known := CONSEQUENCES.get(check.name.removeprefix(FED)):
            # Checks with one consequence make one caveat.
            group = found[run.assessment, known.fault]
            group[check] = group.get(check, False) or direct
    said = [_caveat(assessment, checks) for (assessment, _fault), checks in found.items()]
    explained = {each.code for each in said} & {"year_scale", "far_figure", "zero_figure"}
    first = [*_on_history(advice), *(() if explained else _on_the_last_estimate(advice, case))]
    said.sort(key=lambda each: each.more[-1] == consequences.UNSURE)
    return [each.model_copy(update={"warning": True}) for each in (*first, *said)]


def _is_told_of_skill(case: Case) -> bool:
    """`poor_forecasts` words those checks, and then says all that the older `mase` would."""
    return case.forecasts and any(e.name == "forecast_mase" for e in case.run.checks_that("warn"))


def failed_in_history(case: Case) -> tuple[FailedCheck, ...]:
    """A TAC or catch that the advice starts from, and that is far above those of other years."""
    history, settings = case.inputs.history, case.settings
    first = case.last_data_year if case.forecasts else case.year - 1
    last = case.year - (not settings.correction)
    used = [
        e for e in history if first <= e.year <= last and e.year not in settings.interim_catch_t
    ]
    capped = settings.max_increase or settings.max_decrease
    columns = ["tac_t"] if case.forecasts or capped or settings.index_rule else []
    columns += ["catch_t"] if case.forecasts or settings.correction else []
    if settings.index_rule and settings.index_rule.kind in ("target", "catch"):
        first = settings.index_rule.first_year or case.last_data_year - 4
        used, columns = [e for e in history if first <= e.year <= last], ["tac_t", "catch_t"]
    return tuple(
        FailedCheck(
            name="year_scale",
            title=N_("A recent TAC or catch over those of other years"),
            next_step=N_("Check its unit, mend the file, and import it again."),
            year=each.year,
            subject=column,
            value=times,
            threshold=YEAR_FACTOR,
        )
        for each in used
        for column in columns
        if (column == "tac_t" or each.year > case.last_data_year or settings.index_rule)
        and (times := _times_usual(each, column, history)) > YEAR_FACTOR
    )


def _times_usual(one: FisheryYear, column: str, history: Iterable[FisheryYear]) -> float:
    """Against the median of the five nearest years that were fished; 1 where there are none."""
    others = sorted((e for e in history if e != one), key=lambda e: abs(e.year - one.year))
    usual = [most for e in others if (most := max(e.tac_t or 0, e.catch_t or 0))][:5]
    return getattr(one, column) / median(usual) if usual and getattr(one, column) else 1.0


def _bearing(advice: Advice, case: Case) -> Iterator[tuple[Run, Check, bool]]:
    """Each check that bears on the TAC, and whether it moves the TAC as it moves the estimate."""

    def troubles(run: Run, used: StockEstimate | None = None) -> list[Check]:
        checks = (*run.checks_that("fail"), *run.checks_that("warn"))
        return [c for c in checks if used is None or c.bears_on(used.year, used.survey)]

    if case.settings.basis is None:
        return
    if case.settings.index_rule:
        years = (
            advice.index_rule.years if advice.index_rule else {e.year for e in advice.failed_checks}
        )
        yield from ((case.run, e, False) for e in troubles(case.run) if e.year in (None, *years))
        return
    for check in troubles(case.run, None if case.forecasts else advice.latest):
        yield case.run, check, not check.name.startswith(FED)
    if advice.available and any(s.changed for s in advice.steps if s.name == "available_stock"):
        run = case.runs[advice.available.assessment]
        yield from ((run, check, True) for check in troubles(run, advice.available))
    chosen = case.wanted_points.basis or case.basis
    run = case.runs[chosen.assessment]
    for point in (case.wanted_points.limit, case.wanted_points.target):
        read = estimates.stock_estimates(run, chosen) if point and point.rule else []
        for used in (each for each in read if point and point.covers(each.year)):
            for check in troubles(run, used):
                known = CONSEQUENCES.get(check.name.removeprefix(FED))
                if known and known.biases and check.verdict == "warn":
                    yield run, check, False


def _caveat(assessment: str, checks: dict[Check, bool]) -> Note:
    name = next(iter(checks)).name.removeprefix(FED)
    known = CONSEQUENCES[name]
    effect = known.effect
    if effect in (consequences.HIGH, consequences.LOW) and not any(checks.values()):
        effect = consequences.EITHER
    if name in FLAGS and any(check.verdict == "fail" for check in checks):
        effect = consequences.MANY_TIMES
    place = _places(checks)
    share = max(abs(check.value or 0) for check in checks)
    return Note(
        code=name,
        text=N_('Assessment "{assessment}" ({place}).')
        if place
        else N_('Assessment "{assessment}".'),
        more=(known.fault, effect),
        values={"assessment": assessment, "place": place, "share": f"{share:.0%}"},
    )


def _places(checks: Collection[Check]) -> str:
    years: dict[str | None, list[int]] = defaultdict(list)
    for check in checks:
        if check.year:
            years[check.survey].append(check.year)
    dated = (f"{survey or ''} {year_ranges(each)}".strip() for survey, each in years.items())
    others = (check.survey or check.subject for check in checks if not check.year)
    return "; ".join(dict.fromkeys(filter(None, (*dated, *others))))


def _on_the_last_estimate(advice: Advice, case: Case) -> Iterator[Note]:
    """With no model to weigh it against the others, one year's slip goes straight into the TAC."""
    if advice.tac_t is None or case.settings.basis is None or case.forecasts:
        return
    if advice.index_rule:
        figures = index_used(case)
    else:
        found = estimates.stock_estimates(case.run, case.basis)
        figures = {each.year: each.value_t for each in found if each.year <= case.year}
    year = max(figures)
    before = [figures[each] for each in sorted(figures)[-6:-1]]
    if before and not min(before) / SUDDEN <= figures[year] <= max(before) * SUDDEN:
        yield note("sudden_change", year=year)


def _on_history(advice: Advice) -> Iterator[Note]:
    history = {each.year: each for each in advice.inputs.history}
    last_caught = max((e.year for e in history.values() if e.catch_sources), default=None)
    taken = [each.year for each in advice.interim if each.origin == "catch"]
    terms = advice.index_rule.terms if advice.index_rule else ()
    taken += [year for term in terms if term.name == "mean_catch" for year in term.years]
    if last_caught in taken and _is_small(last_caught or 0, history):
        yield note("interim_unfinished" if advice.interim else "mean_unfinished", year=last_caught)
    yield from _on_small_figures(advice, history)
    record = max((max(e.tac_t or 0, e.catch_t or 0) for e in history.values()), default=0)
    if record and (advice.tac_t or 0) > BEYOND_RECORD * record:
        yield note("beyond_record", times=f"{(advice.tac_t or 0) / record:.0f}")


def _on_small_figures(advice: Advice, history: dict[int, FisheryYear]) -> Iterator[Note]:
    """A fishery may all but close, so what looks like thousands of tonnes blocks no advice."""

    def is_tiny(year: int, column: str) -> bool:
        return (
            year in history
            and _times_usual(history[year], column, history.values()) < 1 / YEAR_FACTOR
        )

    terms = {term.name: term for term in advice.index_rule.terms} if advice.index_rule else {}
    steps = {step.name: step.changed for step in advice.steps}
    starts = "last_tac" in terms or steps.get("max_increase") or "max_decrease" in steps
    if starts and is_tiny(advice.compared_year, "tac_t"):
        yield note("last_tac_scale", year=advice.compared_year)
    averaged = terms["mean_catch"].years if "mean_catch" in terms else ()
    if tiny := [year for year in averaged if is_tiny(year, "catch_t")]:
        yield note("mean_catch_scale", years=year_ranges(tiny))
    wanted = advice.inputs.advice.get("index_rule") or {}
    if averaged and not wanted.get("last_year") and advice.year - averaged[-1] > OLD_CATCHES:
        yield note("old_catches", year=averaged[-1])
    if advice.latest and advice.data_poor:
        near = [history[y].catch_t or 0 for y in history if 0 <= advice.latest.year - y <= 1]
        if near and min(near) > BEYOND_RECORD * advice.latest.value_t > 0:
            yield note("stock_under_catch", year=advice.latest.year)


def _is_small(year: int, history: dict[int, FisheryYear]) -> bool:
    """As the flag `unfinished_year` has it."""
    this, before = history[year], history.get(year - 1)
    taken = this.tac_t is not None and (this.catch_t or 0) >= UNFINISHED_PART * this.tac_t
    if before is None or taken:
        return False
    pairs = ((this.catch_t, before.catch_t), (this.catch_n, before.catch_n))
    return any(now is not None and then and now < UNFINISHED_PART * then for now, then in pairs)
