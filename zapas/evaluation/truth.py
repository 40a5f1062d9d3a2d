"""Which of a stock's runs serves as the true stock."""

from warehouse.results.runs import Run
from zapas.adapters.registry import adapter
from zapas.advice.case import Case
from zapas.assessing.loading import LoadedStock
from zapas_core.errors import ZapasError
from zapas_core.messages import N_, choose_from, joined


def true_run(loaded: LoadedStock, case: Case, named: str | None) -> Run:
    """The basis of a rule on the stock's size. For an index rule, any model: `named`, else the
    basis, else the only one."""
    if not case.settings.index_rule:
        return _basis(case, named)
    models = {name: run for name, run in loaded.runs.items() if adapter(run.method).truth}
    if not models:
        raise ZapasError(
            "An index rule is tested on a model of the stock's dynamics, and this stock has none. "
            "Add a catch-survey analysis (csa) or a production model to its stock file."
        )
    if named is not None:
        if named in models:
            return models[named]
        said = N_('evaluation.model names "{name}", which is no model of this stock.', name=named)
        raise ZapasError(joined([said, choose_from(models)]))
    if case.settings.basis and case.basis.assessment in models:
        return models[case.basis.assessment]
    # A trial run made beside the stock file does not make the choice a doubtful one.
    listed = [name for name in models if name in loaded.stock.definition.assessments] or [*models]
    if listed[1:]:
        said = N_(
            "The stock has several models. Name the one that serves as the true stock, as model "
            "under [evaluation]."
        )
        raise ZapasError(joined([said, choose_from(listed)]))
    return models[listed[0]]


def _basis(case: Case, named: str | None) -> Run:
    run = case.run
    if adapter(run.method).truth is None:
        raise ZapasError(
            'The advice rests on "{assessment}", which has no dynamics: it cannot say how the '
            "stock would answer a catch. Make a catch-survey analysis (csa) or a production model "
            "the basis under [advice].",
            assessment=run.assessment,
        )
    if named not in (None, run.assessment):
        raise ZapasError(
            'This rule is tested on its own basis, "{assessment}". Take model out of '
            "[evaluation]: it is for index rules.",
            assessment=run.assessment,
        )
    return run
