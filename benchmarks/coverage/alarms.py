"""How often each check warns or fails: on sound stocks, and on the fault that it finds best."""

from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from statistics import median

from benchmarks.coverage.study import CASES, Map, trial_of
from benchmarks.coverage.trials import Trial

HEADER = (
    "| Method | Check | Sound stocks | In the case | Error then | Error otherwise | Faulty stocks "
    "| In the case |",
    "|---|---|--:|---|--:|--:|--:|---|",
)


def table(methods: Iterable[str], stocks: int, spread: Map = map) -> Iterator[str]:
    """A row for each check that ever fires, with its worst sound case and its best faulty one."""
    yield from HEADER
    for method in methods:
        sound, faulty = {}, {}
        for number, case in enumerate(CASES[method]):
            if not case.thin and (case.assumptions_hold or case.fault_for):
                trials = list(spread(partial(trial_of, method, number), range(stocks)))
                (sound if case.assumptions_hold else faulty)[case] = trials
        fired = {name for trials in sound.values() for each in trials for name in each.raised}
        names = sorted(fired | {name for case in faulty for name in case.fault_for})
        for row, name in enumerate(names):
            worst = max(sound, key=lambda case: rate(sound[case], name))
            cells = ["" if row else f"`{method}`", f"`{name}`", f"{rate(sound[worst], name):.0%}"]
            cells += [worst.name, *_errors(sound[worst], name)] if name in fired else [""] * 3
            meant = [case for case in faulty if name in case.fault_for]
            best = max(meant, key=lambda case: rate(faulty[case], name), default=None)
            cells += [f"{rate(faulty[best], name):.0%}", best.name] if best else ["", ""]
            yield f"| {' | '.join(cells)} |"


def rate(trials: Sequence[Trial], name: str) -> float:
    return sum(name in each.raised for each in trials) / len(trials)


def _errors(trials: Sequence[Trial], name: str) -> Iterator[str]:
    """The median size of the estimate's error where the check fired, and where it did not."""
    for fired in (True, False):
        own = [abs(t.error) for t in trials if t.error is not None and (name in t.raised) == fired]
        yield f"{median(own):.0%}" if own else ""
