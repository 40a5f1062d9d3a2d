"""Deriving a new scenario of a model from the leading one."""

from collections.abc import Sequence

from reports.common.dossier import Dossier, scenarios_of
from zapas.assessing.assessment import Assessment, overlaid, parse_settings
from zapas_core.errors import CallError, located
from zapas_core.messages import Control


def derived(dossier: Dossier, name: str, pairs: Sequence[str]) -> Assessment:
    """The leading scenario with `KEY=VALUE` changes; a key with no value takes its default."""
    leading, *others = (each.run for each in scenarios_of(dossier))
    taken = {each.run.assessment for each in dossier.assessed} - {run.assessment for run in others}
    if name in taken or name in dossier.stock.definition.assessments:
        raise CallError(
            '"{name}" is the leading scenario, another method\'s assessment or one in the stock '
            "file, which this would replace. Choose another {control}.",
            name=name,
            control=Control("name"),
        )
    with located(name):
        settings = overlaid(leading.settings, parse_settings(pairs, leading.method))
        return Assessment.checked(name, leading.method, leading.where, settings)
