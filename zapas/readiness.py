"""How far a stock has come on the way to a signed TAC: what is done, what is missing."""

from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from reports.common.dossier import Dossier
from reports.common.language import LANGUAGES
from reports.tac.authors import text_file
from warehouse.records.inventory import record_counts
from warehouse.results.advice import Advice, in_tonnes
from warehouse.results.advice_store import is_out_of_date, load_advice
from warehouse.storage.database import Warehouse
from warehouse.storage.kinds import KINDS
from zapas.assessing.loading import LoadedStock
from zapas.evaluation.service import awaits_evaluation
from zapas.publishing.dossier import load_dossier
from zapas.recipe.draft import Draft
from zapas.recipe.stockfile import checked
from zapas.stock_records import StockRecords
from zapas.version import VERSION
from zapas_core.messages import N_, Message, joined
from zapas_core.progress import silent

State = Literal["done", "missing", "optional", "stale"]


@dataclass(frozen=True)
class Stage:
    key: str
    title: Message
    state: State
    said: Message


@dataclass(frozen=True)
class Readiness:
    """`stale` means that `zapas run` on the stock file has work to do."""

    stages: tuple[Stage, ...]
    stale: bool

    @property
    def next(self) -> Stage | None:
        return next((each for each in self.stages if each.state in ("missing", "stale")), None)


def needs_renewal(loaded: LoadedStock, advice: Advice | None, draft: Draft | None) -> bool:
    """Whether the runs or the advice lag behind the records, the stock file or the program."""
    definition = loaded.stock.definition
    runs = [loaded.runs.get(name) for name in definition.assessments]
    if any(run is None or run.out_of_date for run in runs):
        return True
    if definition.advice and (
        advice is None
        or advice.inputs.version != VERSION
        or is_out_of_date(loaded.warehouse, advice)
    ):
        return True
    if draft is None:
        return False
    stock_file = checked(draft)
    records = StockRecords(loaded.warehouse, stock_file, False, silent)
    return stock_file.stock != loaded.stock or not all(records.standing())


def readiness(warehouse: Warehouse, stock: str, draft: Draft | None) -> Readiness:
    """`draft` is the stock's file, if it has one."""
    with warehouse.read():
        dossier, loaded = load_dossier(warehouse, stock), LoadedStock.read(warehouse, stock)
        advice = load_advice(warehouse, stock) if loaded.stock.definition.advice else None
        stale = needs_renewal(loaded, advice, draft)
        untested = awaits_evaluation(loaded)
        held = [each.kind for each in record_counts(warehouse, stock) if each.records]
    stages = (
        Stage("stock", N_("Stock and zone"), *_named(dossier)),
        Stage("records", N_("Source data"), *_loaded(dossier, held)),
        Stage("assess", N_("Assessment"), *_assessed(dossier)),
        Stage("rule", N_("Rule and TAC"), *_advised(dossier, advice, stale)),
        Stage("text", N_("Authors' text"), *_written(dossier)),
        Stage("report", N_("Report and signature"), *_signed(dossier)),
    )
    return Readiness(stages, stale or untested)


def _named(dossier: Dossier) -> tuple[State, Message]:
    stock = dossier.stock
    if not (stock.name_en or stock.name_ru):
        return "optional", N_("It has no name for the report.")
    if not stock.zone:
        return "optional", N_("It has no zone.")
    return "done", N_("Zone {zone}", zone=stock.zone)


def _loaded(dossier: Dossier, held: list[str]) -> tuple[State, Message]:
    if not held:
        return "missing", N_("Load a survey, daily reports, indices or catches.")
    kinds = joined([KINDS[kind].title for kind in held], " · ")
    if not dossier.stock.definition.data:
        unlisted = N_("The stock file lists no files, so its folder cannot be rerun alone.")
        return "done", joined([kinds, unlisted], ". ")
    return "done", kinds


def _assessed(dossier: Dossier) -> tuple[State, Message]:
    if not dossier.assessed:
        if dossier.stock.definition.advice:
            return "optional", N_("There is none yet.")
        return "missing", N_("Run a method that the records allow, and save it.")
    listed = dossier.stock.definition.assessments
    runs = [each.run for each in dossier.assessed]
    if stale := [run.assessment for run in runs if run.out_of_date and run.assessment in listed]:
        return "stale", N_("Out of date: {names}.", names=", ".join(stale))
    return "done", joined([run.assessment for run in runs], ", ")


def _advised(dossier: Dossier, advice: Advice | None, stale: bool) -> tuple[State, Message]:
    if not dossier.stock.definition.advice:
        return "missing", N_("Set reference points and a rule, with their sources.")
    if advice is None or stale:
        return "stale", N_("The TAC must be worked out anew.")
    if advice.tac_t is None:
        return "missing", N_("The rule gives no TAC. See why.")
    said = N_("{tonnes} t for {year}", tonnes=in_tonnes(advice.tac_t), year=advice.year)
    return "done", said


def _written(dossier: Dossier) -> tuple[State, Message]:
    file = dossier.stock.file
    if file and any(text_file(Path(file), code).is_file() for code in LANGUAGES):
        return "done", N_("It goes into the report.")
    return "optional", N_("The section on the environment is the authors' to write.")


def _signed(dossier: Dossier) -> tuple[State, Message]:
    if dossier.signature is None:
        return "missing", N_("Read the report, and sign it.")
    if dossier.draft is not None:
        return "missing", N_("The advice has changed since it was signed.")
    return "done", N_("Signed advice for {year}", year=dossier.signature.year)
