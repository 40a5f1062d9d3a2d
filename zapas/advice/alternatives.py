"""What the same rule gives on other assessments, and the TAC's risk if one of them is true."""

from collections.abc import Iterator

from warehouse.results.advice import Advice, Alternative
from zapas.advice.assembly import decide, outlook_of
from zapas.advice.case import Case
from zapas.advice.notes import note
from zapas.advice.settings import Estimates
from zapas_core.errors import ZapasError


def alternatives(case: Case, advice: Advice) -> Iterator[Alternative]:
    if advice.tac_t is not None:
        yield from (_under(each, case, advice.tac_t) for each in case.settings.alternatives)


def _under(chosen: Estimates, case: Case, tac_t: float) -> Alternative:
    other = case.changed(basis=chosen.model_dump(), year=case.year, recommend=None, alternatives=[])
    about = {"assessment": chosen.assessment, "run": other.run.id}
    try:
        found = decide(other, options=False)
    except ZapasError as error:
        reason = note("no_alternative", why=error)
        return Alternative.model_validate(about | {"status": "no_estimate", "reason": reason})
    risk = None
    if found.status == "ok" and found.points.limit_t is not None:
        risk = outlook_of(other.run, other.settings, found).forecast.risk(tac_t)
    figures = {name: getattr(found, name) for name in ("status", "reason", "tac_t", "stock_t")}
    return Alternative.model_validate(about | figures | {"risk": risk})
