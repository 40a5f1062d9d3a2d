"""Writing stocks' TAC reports: each file whole or not at all, and only when it would change."""

import hashlib
import os
from collections.abc import Iterator, Sequence
from contextlib import suppress
from datetime import date
from functools import cache
from pathlib import Path
from typing import get_args

import reports
from reports.errors import ReportError
from reports.language import LANGUAGES, Language
from reports.rendering import WRITERS
from reports.settings import Format, ReportSettings
from reports.tac import tac_report
from reports.tac.material import Material
from warehouse.database import Warehouse
from warehouse.holdings import holdings, source_files
from zapas.dossier import load_dossier
from zapas.errors import CallError
from zapas.progress import Progress, silent
from zapas.version import VERSION

# In the reports' folder: for each report, a digest of its inputs and its own bytes.
_STAMPS = ".zapas"


def report_name(stock_id: str, file_format: str, language: str) -> str:
    return f"{stock_id}.{language}.{file_format}"


def report_bytes(warehouse: Warehouse, stock_id: str, file_format: str, language: str) -> bytes:
    """One report, for a download."""
    check_choices([file_format], [language])
    return WRITERS[file_format](tac_report(load_material(warehouse, stock_id), Language(language)))


def refresh_reports(
    warehouse: Warehouse,
    stock_id: str,
    out: Path,
    formats: Sequence[str] | None = None,
    languages: Sequence[str] | None = None,
    progress: Progress = silent,
) -> Iterator[tuple[Path, bool]]:
    """Each report's path, and whether it had to be written. None takes the stock file's choice."""
    check_choices(formats, languages)
    material = load_material(warehouse, stock_id)
    settings = ReportSettings.model_validate(material.dossier.stock.definition.get("report") or {})
    inputs = _fingerprint(material)
    for language in dict.fromkeys(languages or settings.languages):
        document = None
        for file_format in dict.fromkeys(formats or settings.formats):
            path = out / report_name(stock_id, file_format, language)
            if _is_current(path, inputs):
                yield path, False
                continue
            progress(f"{stock_id}: {path.name}", None)
            document = document or tac_report(material, Language(language))
            content = WRITERS[file_format](document)
            _write_whole(path, content)
            _write_whole(_stamp_file(path), _stamp(inputs, content))
            yield path, True


def check_choices(formats: Sequence[str] | None, languages: Sequence[str] | None) -> None:
    for noun, given, known in (
        ("format", formats, get_args(Format)),
        ("language", languages, LANGUAGES),
    ):
        for choice in given or ():
            if choice not in known:
                raise CallError(
                    f'There is no report {noun} "{choice}". Choose from: {", ".join(known)}.'
                )


def load_material(warehouse: Warehouse, stock_id: str) -> Material:
    """Reports leave the institute, so they are read as a shared dashboard would read them."""
    shared = warehouse.as_shared()
    with shared.read():
        return Material(
            dossier=load_dossier(shared, stock_id),
            holdings=tuple(holdings(shared, stock_id)),
            files=tuple(source_files(shared, stock_id)),
            version=VERSION,
            today=date.today(),
        )


def _fingerprint(material: Material) -> bytes:
    """Changes with anything that a report shows, but for its date."""
    dossier = material.dossier
    inputs = (
        *(dossier.stock, dossier.zone, dossier.points, dossier.out_of_date),
        *(dossier.advice, dossier.earlier_advice, material.holdings, material.files),
        [(each.run, each.run.estimates.to_csv()) for each in dossier.assessed],
        *(dossier.catches.to_csv(), dossier.published.to_csv(), material.version),
    )
    return repr(inputs).encode("utf-8") + _own_code()


@cache
def _own_code() -> bytes:
    """A digest of the wording and templates, so that an upgrade rewrites the reports."""
    digest = hashlib.sha256()
    for path in sorted(Path(reports.__file__).parent.rglob("*.*")):
        if path.is_file() and "__pycache__" not in path.parts:
            digest.update(path.read_bytes())
    return digest.digest()


def _stamp_file(path: Path) -> Path:
    return path.parent / _STAMPS / f"{path.name}.sha256"


def _stamp(inputs: bytes, content: bytes) -> bytes:
    return hashlib.sha256(inputs + content).hexdigest().encode("ascii")


def _is_current(path: Path, inputs: bytes) -> bool:
    try:
        return _stamp_file(path).read_bytes() == _stamp(inputs, path.read_bytes())
    except OSError:
        return False


def _write_whole(path: Path, content: bytes) -> None:
    draft = path.with_name(f".{path.name}.{os.getpid()}.part")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        draft.write_bytes(content)
        draft.replace(path)
    except OSError as error:
        raise ReportError(
            f"{path} could not be written: {error.strerror or error}. Close it if another program "
            "has it open, or choose another folder with --out. Any earlier report is unchanged."
        ) from None
    finally:
        with suppress(OSError):
            draft.unlink(missing_ok=True)
