"""The last step: the figure that the authors recommend in place of the rule's."""

from warehouse.results.advice import Advice, Option, Recommendation, Step
from zapas.advice.case import Case
from zapas_core.errors import ZapasError
from zapas_core.messages import N_, choose_from, joined


def recommended(case: Case, advice: Advice, options: tuple[Option, ...]) -> Advice:
    """The advice with the authors' figure as its TAC, where they give one for its year."""
    wanted = case.recommendation
    if wanted is None:
        return advice
    tac_t = (
        wanted.tonnes if wanted.option is None else _option_t(wanted.option, case, advice, options)
    )
    assert tac_t is not None
    if advice.caught_t is not None and tac_t < advice.caught_t:
        raise ZapasError(
            "recommend gives {tac:,.0f} t, but {caught:,.0f} t of {year} have been caught already. "
            "Recommend at least that.",
            tac=tac_t,
            caught=advice.caught_t,
            year=advice.year,
        )
    step = Step(
        name="recommendation",
        title=N_("The authors' recommendation"),
        tac_t=tac_t,
        bound_t=None,
        changed=tac_t != advice.tac_t,
        reason=N_("The authors recommend this figure, for the reason that they give."),
    )
    said = Recommendation(reason=wanted.reason, option=wanted.option)
    return advice.model_copy(
        update={"tac_t": tac_t, "steps": (*advice.steps, step), "recommendation": said}
    )


def _option_t(name: str, case: Case, advice: Advice, options: tuple[Option, ...]) -> float:
    """A catch option by its name. Most need no forecast, so data-poor advice has them too."""
    stock_t, last_t, rule = advice.stock_t, advice.last_tac_t, advice.rule
    catches = {
        "zero": 0.0,
        "last_tac": last_t,
        "last_catch": advice.last_catch.catch_t if advice.last_catch else None,
        "rule": advice.steps[0].tac_t,
        "target_rate": stock_t * rule.target_rate.value if rule and stock_t else None,
        "research": stock_t * rule.limit_rate.value
        if rule and rule.limit_rate and stock_t
        else None,
        "traditional": advice.traditional.tac_t if advice.traditional else None,
    }
    for own in case.settings.options:
        of_stock = None if own.rate is None or stock_t is None else own.rate * stock_t
        of_last = None if own.change is None or last_t is None else (1 + own.change) * last_t
        catches[own.name] = next(
            (e for e in (own.catch_t, of_stock, of_last) if e is not None), None
        )
    catches |= {each.title if each.name == "own" else each.name: each.catch_t for each in options}
    if (found := catches.get(name)) is None:
        known = [each for each, tonnes in catches.items() if tonnes is not None]
        said = N_(
            'recommend names the option "{name}", which this advice does not have.', name=name
        )
        raise ZapasError(joined([said, choose_from(known)]))
    return found
