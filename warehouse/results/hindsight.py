"""The parts of advice that look back: at last year's advice, and at the TACs of past years."""

from warehouse.storage.record import Record

# A TAC is said to lie above the rule's only beyond this share of it.
MARGIN = 0.1


class EarlierAdvice(Record):
    """Last year's advice, and the rule that gave it.

    `advice` is its number. It is None where none was stored, and the advice was worked out
    afterwards from the data then in hand.
    """

    advice: int | None
    year: int
    tac_t: float
    stock_t: float
    target_rate: float
    limit_rate: float
    limit_t: float | None
    target_t: float | None


class Difference(Record):
    """This TAC less last year's advice: `total_t` = `stock_t` + `rule_t` + `caps_t`.

    `settings_t` is the part of `rule_t` that comes from changed rates or reference points.
    """

    earlier: EarlierAdvice
    earlier_rate: float
    total_t: float
    stock_t: float
    rule_t: float
    settings_t: float
    caps_t: float

    def shown_parts(self, tac_t: float) -> tuple[float, float, float]:
        """Stock, rule and caps in whole tonnes that add up to the change as it is printed.

        The largest part takes up the rounding. TACs under ten tonnes are printed more finely,
        so their parts are left as they are.
        """
        parts = [self.stock_t, self.rule_t, self.caps_t]
        if not any(0 < each < 10 for each in (tac_t, self.earlier.tac_t)):
            parts = [float(round(part)) for part in parts]
            largest = parts.index(max(parts, key=abs))
            parts[largest] += round(tac_t) - round(self.earlier.tac_t) - sum(parts)
        return parts[0], parts[1], parts[2]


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
