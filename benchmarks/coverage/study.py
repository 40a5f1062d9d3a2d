"""The cases of every method, run and tabulated."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from statistics import median

from benchmarks.coverage import crabs, fleets, production, seasons, surveys
from benchmarks.coverage.trials import Case, Trial

CASES = {
    "leslie": seasons.LESLIE,
    "delury": seasons.DELURY,
    "polynomial_leslie": seasons.POLYNOMIAL,
    "kalman_leslie": seasons.KALMAN,
    "swept_area": surveys.SWEPT_AREA,
    "claw_maturity": surveys.CLAWS,
    "csa": crabs.CSA,
    "state_space": crabs.STATE_SPACE,
    "cpue_glm": fleets.GLM,
    "cpue_gam": fleets.GAM,
    "production": production.PRODUCTION,
}
HEADER = (
    "| Method | Case | Estimated | Bias | Held | Alarm | Failed | Silent miss | Commonest alarm |",
    "|---|---|--:|--:|--:|--:|--:|--:|---|",
)
Map = Callable[[Callable[[int], Trial], range], Iterable[Trial]]


def table(methods: Iterable[str], stocks: int, spread: Map = map) -> Iterator[str]:
    """Lines of Markdown, each as soon as it is known. `spread` may be a process pool's `map`."""
    yield from HEADER
    for method in methods:
        for number, case in enumerate(CASES[method]):
            trials = list(spread(partial(trial_of, method, number), range(stocks)))
            cells = ["" if number else f"`{method}`", _title(case), *summary(trials)]
            yield f"| {' | '.join(cells)} |"


def summary(trials: Sequence[Trial]) -> list[str]:
    """Bias and coverage are those of the estimates given. The other shares are of all stocks."""
    errors = [each.error for each in trials if each.error is not None]
    missed = [each for each in trials if each.error is not None and not each.held]
    alarms = Counter(name for each in trials for name in sorted(each.alarms))
    return [
        _share(len(errors), len(trials)),
        f"{median(errors):+z.0%}" if errors else "",
        _share(len(errors) - len(missed), len(errors)),
        _share(sum(bool(each.alarms) for each in trials), len(trials)),
        _share(sum(each.failed for each in trials), len(trials)),
        _share(sum(not each.alarms for each in missed), len(trials)),
        "".join(f"`{name}`" for name, _ in alarms.most_common(1)),
    ]


def trial_of(method: str, number: int, seed: int) -> Trial:
    """Workers are sent a case's place, since its function may be a closure."""
    return CASES[method][number].trial(seed)


def _title(case: Case) -> str:
    return f"**{case.name}**" if case.assumptions_hold else case.name


def _share(count: int, total: int) -> str:
    return f"{count / total:.0%}" if total else ""
