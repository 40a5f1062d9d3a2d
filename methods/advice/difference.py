"""Why one year's TAC differs from another's."""

from dataclasses import dataclass

from methods.advice.tac import Decision


@dataclass(frozen=True)
class Split:
    total_t: float
    stock_t: float
    rule_t: float
    settings_t: float
    caps_t: float


def split(before: Decision, now: Decision) -> Split:
    """With TAC = E B + L, where L is what the limits added,

        TAC1 - TAC0 = E0 (B1 - B0)  +  (E1 - E0) B1  +  (L1 - L0)
                      stock            rule             caps

    `settings_t` is the part of the second term that the old rule would not have given at B1.
    """
    return Split(
        total_t=now.tac_t - before.tac_t,
        stock_t=before.rate * (now.stock_t - before.stock_t),
        rule_t=(now.rate - before.rate) * now.stock_t,
        settings_t=now.rule.catch_t(now.stock_t) - before.rule.catch_t(now.stock_t),
        caps_t=now.caps_t - before.caps_t,
    )
