"""Checks as data: the terminal, the dashboard and the report all show the same list."""

from dataclasses import dataclass
from typing import Literal

Verdict = Literal["pass", "warn", "fail"]


def N_(text: str) -> str:
    """Mark fixed English wording for the catalogues; it is translated where it is shown."""
    return text


@dataclass(frozen=True)
class Check:
    """One test of an estimate. It fails only where the number should not be used.

    `title` and `next_step` are fixed wording marked with `N_`. Anything that varies, such as
    the names of strata or of a series, goes in `subject`, which is shown as it is.
    """

    name: str
    title: str
    value: float | None
    threshold: float | None
    verdict: Verdict
    next_step: str
    year: int | None = None
    survey: str | None = None
    subject: str | None = None


@dataclass(frozen=True)
class NoEstimate:
    """Why there is no number: a short code for SQL, and fixed wording marked with `N_`."""

    status: str
    reason: str


def verdict(*, warn: bool = False, fail: bool = False) -> Verdict:
    """The worst verdict whose condition holds."""
    if fail:
        return "fail"
    return "warn" if warn else "pass"
