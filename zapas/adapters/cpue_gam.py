"""An abundance index by Tweedie GAM."""

import pandas as pd

from methods.cpue.settings import SMOOTH_COLUMNS, GamSettings
from zapas.adapters.base import Adapter, Inputs, Outcome
from zapas.adapters.cpue import outcome, read_reports
from zapas.adapters.seasonal import with_season_start
from zapas.adapters.source import Source


def read(source: Source, settings: GamSettings) -> dict[str, pd.DataFrame]:
    smooths = SMOOTH_COLUMNS if settings.smooths is None else settings.smooths
    return read_reports(
        source, settings, [each for name in smooths for each in SMOOTH_COLUMNS[name]]
    )


def compute(inputs: Inputs, settings: GamSettings) -> Outcome:
    # The splines bring a large part of SciPy, which only a fit should pay for.
    from methods.cpue.gam import cpue_gam

    reports, settings = inputs.tables["reports"], with_season_start(settings, inputs)
    result = cpue_gam(reports, settings, lambda task: inputs.progress(task, None))
    return outcome(result, settings.level)


ADAPTER = Adapter(
    name="cpue_gam",
    role="index",
    main_table="daily_reports",
    settings=GamSettings,
    read=read,
    compute=compute,
    presented_by="reports.methods.cpue.gam:PRESENTATION",
)
