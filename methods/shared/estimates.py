"""The kinds of `Estimate` that methods tell apart, and how one is withheld."""

from dataclasses import dataclass, field

from zapas_core.estimates import Estimate, NoEstimate


@dataclass(frozen=True, kw_only=True)
class Fitted(Estimate):
    """An estimate that is sure to have a value and a standard error."""

    value: float = field()
    se: float = field()


class Fixed(Estimate):
    """A parameter that was held at a given value."""


def withheld(estimate: Estimate, why: NoEstimate) -> Estimate:
    """The same row, with a reason in place of its figures."""
    names = ("quantity", "unit", "year", "series", "survey")
    return Estimate(value=None, **{name: getattr(estimate, name) for name in names}, **vars(why))
