"""Bringing a stock's assessments and advice up to date with the records that are loaded."""

from warehouse.storage.database import Warehouse
from zapas.advice.service import gather, refresh_advice
from zapas.assessing import runner
from zapas.assessing.assessment import Assessment, in_feeding_order
from zapas.assessing.loading import LoadedStock
from zapas_core.errors import ZapasError
from zapas_core.messages import N_, Message
from zapas_core.progress import Progress, silent


def renew(warehouse: Warehouse, stock: str, progress: Progress = silent) -> list[Message]:
    """Refit what is out of date, each with its own settings, and say what could not be, and why.

    It reads no stock file. Advice is not renewed while an assessment behind it is out of date.
    """
    loaded = LoadedStock.read(warehouse, stock)
    problems: dict[str, Message] = {}
    for assessment in in_feeding_order([*map(Assessment.of, loaded.runs.values())]):
        name = assessment.name
        if not loaded.runs[name].out_of_date:
            continue
        if waited_for := sorted(assessment.feeds_among(loaded.runs) & problems.keys()):
            problems[name] = N_("“{name}” needs “{feed}” first.", name=name, feed=waited_for[0])
            continue
        try:
            runner.refresh(loaded, assessment, progress)
        except ZapasError as error:
            problems[name] = error.message
    return [*problems.values(), *_renew_advice(loaded, progress)]


def _renew_advice(loaded: LoadedStock, progress: Progress) -> list[Message]:
    if not loaded.stock.definition.advice:
        return []
    try:
        if gather(loaded).inputs.out_of_date_runs:
            return [N_("The TAC cannot be renewed until the assessments behind it are.")]
        refresh_advice(loaded, progress=progress)
    except ZapasError as error:
        return [error.message]
    return []
