"""A fit by whichever model of errors the settings name."""

from methods.csa.bootstrap import fit_by_bootstrap
from methods.csa.inputs import CsaInputs
from methods.csa.problem import Problem
from methods.csa.settings import CsaSettings
from methods.csa.state_space.fitting import fit_state_space
from methods.csa.summaries import Summary


def fitted(problem: Problem, inputs: CsaInputs, settings: CsaSettings) -> Summary:
    if settings.errors == "state_space":
        return Summary(inputs, fit_state_space(problem, inputs, settings), settings)
    return Summary(inputs, fit_by_bootstrap(problem, settings), settings)
