"""What is out of date, and whether the TAC rests on it."""

from reports.common.dossier import Assessed, Dossier
from reports.common.language import Language
from reports.stock.series import run_label


def tac_is_doubtful(dossier: Dossier) -> bool:
    """Whether the advice, signed or not, rests on anything that has changed since."""
    return dossier.advice_out_of_date or bool(_stale(dossier, behind_the_tac=True))


def staleness_notice(dossier: Dossier, _: Language) -> str:
    """Blank where all is up to date."""
    behind, beside = (_stale(dossier, behind_the_tac=each) for each in (True, False))
    said = []
    if dossier.advice_out_of_date:
        said += [_("Out of date: the TAC rests on what has changed since.")]
        said += _changes(dossier, behind, _)
    elif behind:
        said += [_("Out of date: the signed TAC stands, but rests on what has changed since.")]
        said += [_changed_records(dossier, behind, _)]
    if beside and said:
        said += [_("Also out of date: {names}.", names=_named(dossier, beside, _))]
    elif beside:
        names = _named(dossier, beside, _)
        said += [_("Out of date, as the records have changed: {names}.", names=names)]
        if dossier.advice and dossier.advice.tac_t is not None:
            said += [_("The TAC is not affected.")]
    return " ".join(said)


def _stale(dossier: Dossier, *, behind_the_tac: bool) -> list[Assessed]:
    read = dossier.advice.inputs.runs if dossier.advice else {}
    return [
        each
        for each in dossier.assessed
        if each.run.out_of_date and (each.run.assessment in read) == behind_the_tac
    ]


def _changes(dossier: Dossier, stale: list[Assessed], _: Language) -> list[str]:
    assert dossier.advice is not None
    then, stock = dossier.advice.inputs, dossier.stock
    said = [_changed_records(dossier, stale, _)] if stale else []
    standing = {each.run.id for each in dossier.assessed}
    if gone := [_.label(name) for name, run in then.runs.items() if run not in standing]:
        said.append(_("Run again or retired: {names}.", names=_.join(gone)))
    now = (stock.definition.advice, stock.definition.reference_points, stock.mean_weight_kg)
    if now != (then.advice, then.reference_points, then.mean_weight_kg):
        said.append(_("The rule, the reference points or the mean weight have changed."))
    if not said and then.out_of_date_runs:
        said.append(_("It was worked out from an assessment that was out of date."))
    return said or [_("The catches or TACs on record have changed.")]


def _changed_records(dossier: Dossier, stale: list[Assessed], _: Language) -> str:
    return _("The records have changed for: {names}.", names=_named(dossier, stale, _))


def _named(dossier: Dossier, stale: list[Assessed], _: Language) -> str:
    return "; ".join(run_label(dossier, each, _) for each in stale)
