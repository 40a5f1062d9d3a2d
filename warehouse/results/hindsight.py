"""The parts of advice that look back: at last year's advice, and at the TACs of past years."""

from typing import Literal

from warehouse.storage.record import Record
from zapas_core.messages import N_, Message

# A TAC is said to lie above the rule's only beyond this share of it.
MARGIN = 0.1

Cause = Literal[
    "revised_records", "new_records", "assessment", "stock", "rule", "caps", "recommendation"
]
CAUSES: dict[Cause, Message] = {
    "revised_records": N_("Revised old records"),
    "new_records": N_("New records"),
    "assessment": N_("Settings of the assessment"),
    "stock": N_("Stock estimate"),
    "rule": N_("Settings of the rule"),
    "caps": N_("Caps and other limits"),
    "recommendation": N_("The authors' recommendation"),
}


class EarlierAdvice(Record):
    """The advice that this one is set against: last year's, or for a correction, this year's.

    `advice` is its number. It is None where none was stored, and the advice was worked out
    afterwards from the data then in hand. Only if it is `signed` was it ever a recommendation.
    An index rule has no stock, rates or points.
    """

    advice: int | None
    year: int
    tac_t: float
    stock_t: float | None = None
    target_rate: float | None = None
    limit_rate: float = 0.0
    limit_t: float | None = None
    target_t: float | None = None
    signed: bool = False

    @property
    def title(self) -> Message:
        if self.signed:
            return N_("Signed advice for {year}", year=self.year)
        if self.advice is None:
            return N_("The rule in hindsight, for {year}", year=self.year)
        return N_("Unsigned draft for {year}", year=self.year)


class Difference(Record):
    """This TAC less the earlier: `total_t` = `stock_t` + `rule_t` + `caps_t` + `recommendation_t`.

    Against stored advice, `stock_t` is made up of `revised_t`, `new_records_t` and `assessment_t`.
    If one of those could not be worked out, it is `merged` into the next. `midway` keeps two
    catches that were worked out from the warehouse, where the assessment had changed.

    `settings_t` is the part of `rule_t` that comes from changed rates or reference points. In
    advice stored with format 1, the rest of `rule_t` is a rate that followed the stock.
    """

    earlier: EarlierAdvice
    earlier_rate: float | None
    total_t: float
    stock_t: float
    rule_t: float
    settings_t: float
    caps_t: float
    recommendation_t: float = 0.0
    revised_t: float | None = None
    new_records_t: float | None = None
    assessment_t: float | None = None
    merged: bool = False
    midway: tuple[float | None, float | None] | None = None

    @property
    def parts(self) -> dict[Cause, float]:
        """The steps of the bridge, in order."""
        stock: dict[Cause, float] = {"stock": self.stock_t + self.rule_t - self.settings_t}
        if self.revised_t is not None:
            stock = {
                "revised_records": self.revised_t,
                "new_records": self.new_records_t or 0.0,
                "assessment": self.assessment_t or 0.0,
            }
        rest: dict[Cause, float] = {"rule": self.settings_t, "caps": self.caps_t}
        own: dict[Cause, float] = {"recommendation": self.recommendation_t}
        return stock | rest | (own if self.recommendation_t else {})

    def shown_parts(self, tac_t: float) -> dict[Cause, float]:
        """In whole tonnes that add up to the change as it is printed.

        The largest part takes up the rounding. TACs under ten tonnes are printed more finely,
        so their parts are left as they are.
        """
        if any(0 < each < 10 for each in (tac_t, self.earlier.tac_t)):
            return {cause: round(part, 6) for cause, part in self.parts.items()}
        parts = {cause: float(round(part)) for cause, part in self.parts.items()}
        largest = max(parts, key=lambda cause: abs(self.parts[cause]))
        parts[largest] += round(tac_t) - round(self.earlier.tac_t) - sum(parts.values())
        return parts


class PastYear(Record):
    """What today's rule would have advised for `year` from the data up to `data_year`.

    `stock_t` is the stock that it would have been applied to, and `stock_now_t` that year's stock
    as it is estimated today. With no `advised_t`, `reason` says why, and `failed` holds the titles
    of the checks that would have failed; both are fixed wording.
    """

    year: int
    data_year: int
    status: str
    advised_t: float | None = None
    stock_t: float | None = None
    traditional_t: float | None = None
    reason: str | None = None
    failed: tuple[str, ...] = ()
    tac_t: float | None = None
    catch_t: float | None = None
    stock_now_t: float | None = None

    @property
    def excess_t(self) -> float | None:
        """How far the TAC that was set lay above the rule's; negative where it lay below."""
        if self.tac_t is None or self.advised_t is None:
            return None
        return self.tac_t - self.advised_t

    @property
    def overshot(self) -> bool:
        return (self.excess_t or 0) > MARGIN * (self.advised_t or 0)
