"""Gathering what a report is written from: the warehouse, and the authors' files."""

import logging
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import date
from pathlib import Path

from reports.common.document import Document
from reports.common.dossier import Dossier, Material, SignedAdvice
from reports.common.language import Language
from reports.tac import authors
from reports.tac.annual import Basin, annual_report
from reports.tac.authors import Authorship
from reports.tac.report import END_MATTER, SECTIONS, tac_report
from reports.tac.settings import ReportSettings
from warehouse.records.inventory import record_counts
from warehouse.records.provenance import cited_files
from warehouse.records.stocks import Stock, list_stocks, list_zones
from warehouse.results.signatures import Signature
from warehouse.storage.database import Warehouse
from zapas.assessing.loading import load_runs
from zapas.publishing.dossier import load_dossier
from zapas.publishing.grounds import load_grounds
from zapas.version import VERSION
from zapas_core.errors import ZapasError
from zapas_core.messages import N_

_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Edition:
    """A report in one language. `fingerprint` changes with all that it shows, but for its date."""

    fingerprint: bytes
    document: Callable[[], Document]


@dataclass(frozen=True)
class Report:
    """A report, with the formats and languages that the stock files ask for."""

    formats: Sequence[str]
    languages: Sequence[str]
    edition: Callable[[str], Edition]


def report_of(warehouse: Warehouse, stock_id: str | None, year: int | None = None) -> Report:
    """A stock's working report, or with no stock the annual report, which may be for any year."""
    if stock_id is None:
        return _annual(warehouse, year)
    return _of_stock(load_material(warehouse, stock_id))


def report_to_sign(warehouse: Warehouse, signature: Signature) -> Report:
    """The working report as it will read with this signature."""
    material = load_material(warehouse, signature.stock)
    dossier = material.dossier
    assert dossier.advice is not None
    others = [each for each in dossier.signed if each.advice.year != signature.year]
    signed = (*others, SignedAdvice(signature, dossier.advice))
    return _of_stock(replace(material, dossier=replace(dossier, signed=signed)))


def authors_files(stock: Stock, languages: Iterable[str]) -> dict[str, bytes]:
    """Their text in these languages, its pictures and tables, and their templates, by name."""
    if stock.file is None or not Path(stock.file).is_file():
        return {}
    found: dict[str, bytes] = {}
    for language in languages:
        own, path = _authorship(stock, language), authors.text_file(Path(stock.file), language)
        if path.is_file():
            found[path.name] = path.read_bytes()
        found |= own.inserted
        found |= {name: text.encode("utf-8") for name, text in own.templates.items()}
    return found


def _of_stock(material: Material) -> Report:
    stock = material.dossier.stock
    shown = (
        _shown(material.dossier),
        material.record_counts,
        material.files,
        material.grounds,
        material.superseded,
    )

    def edition(language: str) -> Edition:
        own = _authorship(stock, language)

        def document() -> Document:
            usual = tac_report(material, material.dossier.worded(Language(language)), own)
            for name in authors.unused_headings(usual, own.headings):
                where = f"[report.headings.{language}]"
                _log.warning(
                    N_(
                        '{stock}: {where} names "{name}", which is not in this report.',
                        stock=stock.id,
                        where=where,
                        name=name,
                    )
                )
            return authors.with_headings(usual, own.headings)

        return Edition(repr((shown, own, VERSION)).encode("utf-8"), document)

    return Report(_settings(stock).formats, _settings(stock).languages, edition)


def _annual(warehouse: Warehouse, year: int | None) -> Report:
    """It takes the authors' templates if all stocks that have any have the same."""
    shared = warehouse.as_shared()
    with shared.read():
        stocks = list_stocks(shared)
        dossiers = tuple(load_dossier(shared, stock, "as_signed", year) for stock in stocks)
        basin = Basin(dossiers, list_zones(shared), VERSION, date.today())
    if not stocks:
        raise ZapasError("{path} holds no stocks. Import some records first.", path=warehouse.path)
    if year and not any(each.advice for each in dossiers):
        raise ZapasError(
            "No stock has advice for {year}. See the view advice for the years.", year=year
        )
    shown = ([*map(_shown, dossiers)], basin.zones)

    def edition(language: str) -> Edition:
        own = {stock.id: _authorship(stock, language) for stock in stocks}
        sets = [each.templates for each in own.values() if each.templates]
        templates = sets[0] if sets and all(each == sets[0] for each in sets) else {}
        if sets and not templates:
            _log.warning(N_("The stocks' templates differ, so the annual report takes the usual."))
        return Edition(
            repr((shown, own, VERSION)).encode("utf-8"),
            lambda: annual_report(basin, Language(language), own, templates),
        )

    settings = [*map(_settings, stocks)]
    return Report(
        [name for each in settings for name in each.formats],
        [code for each in settings for code in each.languages],
        edition,
    )


def load_material(warehouse: Warehouse, stock_id: str) -> Material:
    """Reports leave the institute, so they are read as a shared dashboard would read them."""
    shared = warehouse.as_shared()
    with shared.read():
        dossier = load_dossier(shared, stock_id, "working")
        latest = [each.run for each in dossier.assessed]
        advised_from = set(dossier.advice.inputs.runs.values()) if dossier.advice else set()
        superseded = load_runs(shared, advised_from - {run.id for run in latest})
        read = {number for run in (*latest, *superseded) for number in run.imports}
        held = record_counts(shared, dossier.stock.id)
        # The report itself reads the catches and the published figures.
        used = {"catches", "published", *(kind for run in latest for kind in run.reads)}
        return Material(
            dossier=dossier,
            record_counts=tuple(each for each in held if each.kind in used or not latest),
            files=tuple(cited_files(shared, dossier.stock.id, read)),
            superseded=tuple(superseded),
            version=VERSION,
            today=date.today(),
            grounds=load_grounds(shared, dossier),
        )


def _settings(stock: Stock) -> ReportSettings:
    return ReportSettings.model_validate(stock.definition.report)


def _authorship(stock: Stock, language: str) -> Authorship:
    settings = _settings(stock)
    headings = next((own for code, own in settings.headings.items() if code == language), {})
    if stock.file is None:
        return Authorship(headings=headings)
    file = Path(stock.file)
    if not file.is_file():
        _log.warning(
            N_(
                "{stock}: the stock file is no longer at {file}, so any text or templates kept "
                "beside it are left out. Run `zapas run` on it where it now is.",
                stock=stock.id,
                file=file,
            )
        )
        return Authorship(headings=headings)
    own = authors.read_text(authors.text_file(file, language), SECTIONS | END_MATTER)
    templates = (
        authors.read_templates(file.parent / settings.templates) if settings.templates else {}
    )
    return replace(own, headings=headings, templates=templates)


def _shown(dossier: Dossier) -> tuple[object, ...]:
    return (
        *(dossier.stock, dossier.zone, dossier.points, dossier.out_of_date),
        *(dossier.advice, dossier.signed, dossier.draft),
        [(each.run, each.run.estimates.to_csv()) for each in dossier.assessed],
        *(dossier.catches.to_csv(), dossier.rival_catches.to_csv(), dossier.published.to_csv()),
        dossier.catch_samples.to_csv(),
        *(dossier.evaluation and dossier.evaluation.inputs, dossier.evaluation_out_of_date),
    )
