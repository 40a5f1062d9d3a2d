"""Long work, done beside the pages: it shows progress, can be cancelled, and outlives a reload."""

import logging
import threading
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import streamlit as st

from zapas.dashboard.shared import markup
from zapas.dashboard.shared.visit import Visit
from zapas_core.errors import ZapasError
from zapas_core.messages import N_, Message
from zapas_core.progress import Progress

# Work that ends within this time is never drawn as running.
_AT_ONCE_SECONDS = 0.4
_REDRAW_SECONDS = 0.5


class _CancelledError(BaseException):
    """Not an `Exception`, so that no handler in the work can take it for a fault."""


@dataclass(eq=False)
class Job:
    """Once it has ended, it was `cancelled`, or has a `problem`, or else has its `result`."""

    title: str
    task: str = ""
    done: float | None = None
    result: Any = None
    problem: ZapasError | None = None
    cancelled: bool = False
    stopping: threading.Event = field(default_factory=threading.Event)
    ended: threading.Event = field(default_factory=threading.Event)

    @property
    def succeeded(self) -> bool:
        return self.ended.is_set() and not self.cancelled and self.problem is None

    def run(self, work: Callable[[Progress], object]) -> None:
        try:
            self.result = work(self._report)
        except _CancelledError:
            self.cancelled = True
        except ZapasError as error:
            self.problem = error
        except Exception:
            # Not wording: a line of the log.
            logging.getLogger("zapas").exception("%s could not be done", self.title)
            self.problem = ZapasError(_FAULT)
        finally:
            self.ended.set()

    def _report(self, task: str, done: float | None) -> None:
        if self.stopping.is_set():
            raise _CancelledError
        self.task, self.done = task, done


_FAULT: Message = N_(
    "Zapas met a fault of its own. Please report what the dashboard's terminal has printed."
)
_jobs: dict[tuple[Path, str], Job] = {}
_starting = threading.Lock()


def start(visit: Visit, key: str, title: str, work: Callable[[Progress], object]) -> None:
    """Begin, unless work of this key is under way. `work` must not call Streamlit.

    Cancelling stops it at its next report of progress, and rolls back any open transaction.
    """
    visit.warehouse.require_analyst()
    with _starting:
        if is_running(visit, key):
            return
        job = _jobs[visit.warehouse.path, key] = Job(title)
    threading.Thread(target=job.run, args=(work,), daemon=True).start()
    job.ended.wait(_AT_ONCE_SECONDS)


def is_running(visit: Visit, key: str) -> bool:
    job = _find(visit, key)
    return job is not None and not job.ended.is_set()


def show(visit: Visit, key: str) -> Job | None:
    """Draw running work, and run the page again when it ends. An ended job is given once."""
    job = _find(visit, key)
    if job is None:
        return None
    if job.ended.is_set():
        return _jobs.pop((visit.warehouse.path, key), None)
    _show_running(visit, key, job)
    return None


def _find(visit: Visit, key: str) -> Job | None:
    return None if visit.warehouse.shared else _jobs.get((visit.warehouse.path, key))


@st.fragment(run_every=_REDRAW_SECONDS)
def _show_running(visit: Visit, key: str, job: Job) -> None:
    _ = visit.language
    if job.ended.is_set():
        st.rerun()
    stopping = job.stopping.is_set()
    with st.container(key=f"job-{key}", horizontal=True, vertical_alignment="center"):
        task = _("Stopping…") if stopping else _(job.task)
        markup.part("progress", job.title, task, job.done)
        st.button(_("Cancel"), key=f"cancel-{key}", on_click=job.stopping.set, disabled=stopping)
