"""`zapas run`: take stock files from records to reports, redoing only what is out of date."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from reports.advice.evaluation.answer import answer
from reports.common.language import spoken
from warehouse.records import clearing
from warehouse.records.stocks import find_stock, list_zones
from warehouse.results.advice import Advice
from warehouse.results.run_writer import retire_assessments
from warehouse.results.runs import Run, latest_runs
from warehouse.storage.database import Warehouse
from zapas.adapters.registry import adapter
from zapas.adapters.source import Source
from zapas.advice.service import refresh_advice
from zapas.assessing import runner
from zapas.assessing.loading import LoadedStock
from zapas.evaluation.service import refresh_evaluation
from zapas.publishing.choices import chosen_formats, chosen_languages
from zapas.recipe.home import define
from zapas.recipe.stockfile import StockFile, read_stock_file
from zapas.stock_records import StockRecords
from zapas_core.errors import ZapasError, located
from zapas_core.estimates import FOR_INFORMATION, places
from zapas_core.messages import N_, Message, joined
from zapas_core.progress import Progress

_COUNTS = {"pass": N_("{count} pass"), "warn": N_("{count} warn"), "fail": N_("{count} fail")}


@dataclass(frozen=True)
class Task:
    """A step from import to report, not `done` where it was up to date; or a note."""

    stock: str
    step: str
    name: str
    done: bool
    result: str


@dataclass(frozen=True)
class Request:
    """`formats` and `languages` of None leave the choice to each stock file."""

    out: Path
    formats: Sequence[str] | None
    languages: Sequence[str] | None
    replace: bool
    fresh: bool = False

    def __post_init__(self) -> None:
        """A wrong choice is refused before any work is done."""
        chosen_formats(self.formats)
        chosen_languages(self.languages)


def run_stock_files(
    warehouse: Warehouse, paths: Sequence[Path], request: Request, progress: Progress
) -> Iterator[Task]:
    """Check every file first. After that, one stock's error does not hold up the others."""
    stock_files = _read_all(paths)
    problems = []
    for stock_file in stock_files:
        try:
            yield from run_stock_file(warehouse, stock_file, request, progress)
        except ZapasError as error:
            problems.append(error.message)
    if problems:
        raise ZapasError(joined(problems, "\n"))


def run_stock_file(
    warehouse: Warehouse, stock_file: StockFile, request: Request, progress: Progress
) -> Iterator[Task]:
    with located(str(stock_file.path)):
        yield from _load(warehouse, stock_file, request, progress)
        loaded = LoadedStock.read(warehouse, stock_file.stock)
        yield from _conclude(loaded, stock_file, request, progress)


def _read_all(paths: Sequence[Path]) -> list[StockFile]:
    read: dict[str, StockFile] = {}
    for stock_file in map(read_stock_file, paths):
        first = read.setdefault(stock_file.stock.id, stock_file)
        if first.stock.file != stock_file.stock.file:
            raise ZapasError(
                '{path} and {other} both define stock "{stock}". Give each its own id.',
                path=first.path,
                other=stock_file.path,
                stock=first.stock.id,
            )
    return list(read.values())


def _load(
    warehouse: Warehouse, stock_file: StockFile, request: Request, progress: Progress
) -> list[Task]:
    """Store the definition and the records in one transaction, which a bad predicate undoes."""
    records = StockRecords(warehouse, stock_file, request.replace, progress)
    stock, files = stock_file.stock.id, stock_file.files
    standing = records.standing()
    strays = records.strays(standing) if warehouse.exists else []
    if request.fresh and warehouse.exists:
        with suppress(_NothingDiffersError):
            return _load_afresh(records, settled=all(standing) and not strays)
    again = records.unsettled(strays)
    if warehouse.exists and all(standing) and not again and _is_defined(records, request.fresh):
        steps = [Task(stock, "import", file.name, False, "") for _, file in files]
    else:
        with warehouse.write(create=True):
            _define(warehouse, stock_file, request.fresh)
            steps = list(_import(records, again, fresh=request.fresh))
            _check_predicates(warehouse, stock_file)
        strays = records.strays(records.standing())
    return steps + [Task(stock, "note", e.file, False, records.remark(e)) for e in strays]


class _NothingDiffersError(Exception):
    """Ends a fresh load without a commit, so that the warehouse does not grow for nothing."""


def _load_afresh(records: StockRecords, *, settled: bool) -> list[Task]:
    warehouse, stock_file = records.warehouse, records.stock_file
    stock = stock_file.stock.id
    with warehouse.write() as connection:
        _define(warehouse, stock_file, fresh=True)
        before = clearing.fingerprint(connection, stock) if settled else None
        with clearing.cleared(connection, stock, stock_file.path) as heirs:
            steps = list(_import(records, set(), fresh=True))
        if before and before == clearing.fingerprint(connection, stock):
            raise _NothingDiffersError
        _check_predicates(warehouse, stock_file)
    for number, (kind, tally) in heirs.items():
        said = N_(
            "The earlier {records} gave way to the listed files. To have them back, undo import "
            "{number}.",
            records=tally.words,
            number=number,
        )
        steps += [Task(stock, "note", kind, False, said)] if tally.records else []
    return steps


def _define(warehouse: Warehouse, stock_file: StockFile, fresh: bool) -> None:
    define(warehouse, stock_file)
    if fresh:
        retire_assessments(warehouse, stock_file.stock.id, _unlisted_runs(warehouse, stock_file))


def _is_defined(records: StockRecords, fresh: bool) -> bool:
    warehouse, stock, zone = records.warehouse, records.stock_file.stock, records.stock_file.zone
    with warehouse.read():
        return (
            find_stock(warehouse, stock.id) == stock
            and (zone is None or zone.code in list_zones(warehouse))
            and not (fresh and _unlisted_runs(warehouse, records.stock_file))
        )


def _unlisted_runs(warehouse: Warehouse, stock_file: StockFile) -> set[str]:
    made = {run.assessment for run in latest_runs(warehouse, stock_file.stock.id)}
    return made - set(stock_file.recipe.assessments)


def _import(records: StockRecords, again: set[str], *, fresh: bool) -> Iterator[Task]:
    stock = records.stock_file.stock.id
    for file, results in records.load(again, fresh=fresh):
        if not results:
            yield Task(stock, "import", file.name, False, "")
        for result in results:
            notes = list(filter(None, [result.reading, *result.notes]))
            said = joined([joined([result.summary, "." * bool(notes)], ""), *notes])
            yield Task(stock, "import", result.name, True, said)


def _check_predicates(warehouse: Warehouse, stock_file: StockFile) -> None:
    with warehouse.write() as connection:
        connection.execute("SET enable_external_access = false")
    for assessment in stock_file.assessments:
        method = adapter(assessment.method)
        main = (method.table(assessment.settings), assessment.where)
        source = Source(warehouse, stock_file.stock, {}, assessment.name, assessment.where)
        with located(f"[assessments.{assessment.name}]"):
            for kind, predicate in (main, *method.predicates(assessment.settings)):
                if predicate:
                    held = method.held(kind, source.holds)
                    source.query(held, "SELECT count(*) FROM subset", where=predicate)
            method.check(source, assessment.settings)


def _conclude(
    loaded: LoadedStock, stock_file: StockFile, request: Request, progress: Progress
) -> Iterator[Task]:
    stock = stock_file.stock.id
    for assessment in stock_file.assessments:
        run, made = runner.refresh(loaded, assessment, progress)
        yield Task(stock, "assess", assessment.name, made, _in_brief(run))
    advice = untested = None
    if stock_file.recipe.advice is not None:
        progress(N_("{stock}: advice", stock=stock), None)
        advice, made = refresh_advice(loaded, progress=progress)
        said = joined([advice.summary, *(each.message for each in advice.warnings)], "\n")
        yield Task(stock, "advise", str(advice.year), made, said)
    if stock_file.recipe.evaluation is not None:
        try:
            yield _evaluate(loaded, advice, progress)
        except ZapasError as error:
            # The reports are still written, and say that the rule is untested.
            untested = error
    if request.formats is None or request.formats:
        from zapas.publishing.writing import refresh_reports

        # Reports leave the institute, so they are read back through the warehouse's masking.
        for path, made in refresh_reports(
            loaded.warehouse, stock, request.out, request.formats, request.languages, progress
        ):
            yield Task(stock, "report", path.name, made, str(path))
    if untested:
        raise untested


def _evaluate(loaded: LoadedStock, advice: Advice | None, progress: Progress) -> Task:
    stock = loaded.stock.id
    if advice and advice.tac_t is None:
        return Task(
            stock, "note", "evaluation", False, N_("A rule that gives no TAC is not tested.")
        )
    evaluation, made = refresh_evaluation(loaded, progress)
    warnings = (each.message for each in evaluation.all_notes if each.warning)
    said = joined([answer(evaluation, spoken()), *warnings], "\n")
    return Task(stock, "evaluate", str(evaluation.id), made, said)


def _in_brief(run: Run) -> str:
    verdicts = run.checks.loc[~run.checks["name"].isin(FOR_INFORMATION), "verdict"].value_counts()
    counts = [
        Message(wording, {"count": int(verdicts[verdict])})
        for verdict, wording in _COUNTS.items()
        if verdict in verdicts
    ]
    brief = N_("run {run}; checks: {counts}", run=run.id, counts=joined(counts, ", ") or N_("none"))
    remarks = (joined([alike[0].title, f"({places(alike)})"]) for alike in run.remarks())
    return joined([brief, *remarks], "\n")
