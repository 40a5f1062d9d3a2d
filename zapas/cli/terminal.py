"""Results on standard output and progress on standard error. Users' text is never markup.

This is the edge that translates: commands hand it messages, and a plain `str` stays as it is.
"""

import json
import math
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from reports.common.language import spoken
from zapas_core.messages import N_, English, Figure, joined
from zapas_core.progress import Progress

if TYPE_CHECKING:
    import pandas as pd

CUT_OFF = N_("* The lower limit is under the catch taken, and is shown cut off there.")


def shown(text: str) -> str:
    return spoken()(joined([text]))


def term(name: str) -> str:
    """One of our own names, such as a quantity or a verdict. English shows the name itself."""
    return spoken().pgettext("term", name)


def say(*lines: str) -> None:
    """Lines of the result. An empty one parts it from what went before."""
    print(*map(shown, lines), sep="\n", flush=True)


def note(text: str) -> None:
    """A remark that is not part of the result."""
    print(shown(text), file=sys.stderr)


def say_check(verdict: str, title: str, place: str, next_step: str) -> None:
    heading = joined([English(title), place and joined(["(", place, ")"], "")])
    say(joined([term(verdict.upper()), heading], "  "), "      " + shown(English(next_step)))


def bullet(text: str) -> str:
    return joined(["-", text])


def print_json(document: Any) -> None:
    """Strict JSON: a figure that is not finite is null."""
    print(json.dumps(_strict(document), ensure_ascii=False, indent=2, default=str))


def records(frame: "pd.DataFrame") -> list[dict[str, Any]]:
    """A data frame's rows, with None for every blank."""
    rows: list[dict[str, Any]] = frame.astype(object).where(frame.notna(), None).to_dict("records")
    return rows


def figure(value: Any) -> str:
    """A number for reading: whole from 1,000 up, otherwise four significant figures."""
    if value is None:
        return ""
    return Figure(f"{value:,.0f}" if abs(value) >= 1000 else f"{value:.4g}")


def print_table(
    header: Sequence[str], rows: Sequence[Sequence[str]], *, right: Sequence[str] = ()
) -> None:
    """Columns named in `right` hold numbers. A narrow screen wraps text, and never cuts it."""
    console = Console(highlight=False)
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for name in header:
        numbers = name in right
        table.add_column(
            Text(shown(name)),
            justify="right" if numbers else "left",
            no_wrap=numbers,
            overflow="fold",
        )
    for row in rows:
        table.add_row(*(Text(shown(cell)) for cell in row))
    roomy = console.options.update_width(100_000)
    needed = console.measure(table, options=roomy)
    if not console.is_terminal or needed.minimum > console.width:
        console.width = needed.maximum
    console.print(table)


@contextmanager
def progress_display() -> Iterator[Progress]:
    """A bar on a terminal; in a log, one line for each task."""
    console = Console(stderr=True)
    if not console.is_terminal:
        yield _logged()
        return
    from rich import progress as bars

    columns = (
        bars.SpinnerColumn("line"),
        bars.TextColumn("{task.description}", markup=False),
        bars.BarColumn(),
        bars.TaskProgressColumn(),
        bars.TimeElapsedColumn(),
    )
    with bars.Progress(
        *columns, console=console, transient=True, redirect_stdout=sys.stdout.isatty()
    ) as display:
        bar = display.add_task("", total=None)

        def show(task: str, done: float | None) -> None:
            display.tasks[0].total = None if done is None else 1
            display.update(bar, description=shown(task), completed=done or 0)

        yield show


def _logged() -> Progress:
    seen: set[str] = set()

    def show(task: str, done: float | None) -> None:
        if task not in seen:
            seen.add(task)
            note(joined([task, "..."], ""))

    return show


def _strict(value: Any) -> Any:
    if isinstance(value, dict):
        return {str(key): _strict(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_strict(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def tonnes(value: float | None) -> str:
    """To the whole tonne, as in the summary and the report; finer only under ten."""
    if value is None:
        return ""
    return Figure(f"{value:,.0f}" if value >= 10 else f"{value:.3g}")


def intervals(levels: Iterable[float | None]) -> list[str]:
    known = sorted({level for level in levels if level is not None})
    return [N_("{level:g}% interval", level=100 * level) for level in known]
