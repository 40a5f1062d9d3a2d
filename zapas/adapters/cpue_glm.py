"""An abundance index by GLM."""

from methods.cpue.glm import cpue_glm
from methods.cpue.settings import GlmSettings
from zapas.adapters.base import Adapter, Inputs, Outcome
from zapas.adapters.cpue import outcome, read_reports
from zapas.adapters.seasonal import with_season_start


def compute(inputs: Inputs, settings: GlmSettings) -> Outcome:
    return outcome(
        cpue_glm(inputs.tables["reports"], with_season_start(settings, inputs)), settings.level
    )


ADAPTER = Adapter(
    name="cpue_glm",
    role="index",
    main_table="daily_reports",
    settings=GlmSettings,
    read=read_reports,
    compute=compute,
    presented_by="reports.methods.cpue.glm:PRESENTATION",
)
