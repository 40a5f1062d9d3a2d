"""Writing reports: each file whole or not at all, and only when it would change."""

import hashlib
import logging
import re
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import count
from pathlib import Path

import reports
from reports.rendering import WRITERS
from warehouse.storage.database import Warehouse
from warehouse.storage.drafts import DEVICE, written_whole
from zapas.publishing.choices import chosen_formats, chosen_languages
from zapas.publishing.sources import report_of
from zapas_core.errors import ReportError, system_reason
from zapas_core.messages import N_, Control
from zapas_core.progress import Progress, silent

ANNUAL = "annual-report"
# In the reports' folder: for each report, a digest of its inputs and its own bytes.
_STAMPS = ".zapas"

_TAKEN = re.compile(rf"^{ANNUAL}$|{DEVICE.pattern}", re.IGNORECASE)
_log = logging.getLogger(__name__)


def report_name(
    stock_id: str | None, file_format: str, language: str, edition: object = None
) -> str:
    """No stock means the annual report. No stock's report takes its name, or a Windows device's."""
    stem = _TAKEN.sub(r"\g<0> (stock)", stock_id) if stock_id else ANNUAL
    stem += f".{edition}" if edition else ""
    return f"{stem}.{language}.{file_format}"


def report_bytes(
    warehouse: Warehouse, stock_id: str | None, file_format: str, language: str
) -> bytes:
    """A stock's report or the annual one, for a download."""
    report = report_of(warehouse, stock_id)
    return WRITERS[file_format](report.edition(language).document())


def refresh_reports(
    warehouse: Warehouse,
    stock_id: str | None,
    out: Path,
    formats: Sequence[str] | None = None,
    languages: Sequence[str] | None = None,
    progress: Progress = silent,
    year: int | None = None,
) -> Iterator[tuple[Path, bool]]:
    """Each file's path, and whether it had to be written.

    No stock means the annual report, which may be for a `year`.
    No formats or languages means the stock files' choice.
    """
    formats, languages = chosen_formats(formats), chosen_languages(languages)
    report = report_of(warehouse, stock_id, year)
    chosen = dict.fromkeys(languages or report.languages)
    editions = {language: report.edition(language) for language in chosen}
    for language, edition in editions.items():
        document, inputs = None, edition.fingerprint + _own_code()
        for file_format in dict.fromkeys(formats or report.formats):
            path = out / report_name(stock_id, file_format, language, year)
            if _is_current(path, inputs):
                yield path, False
                continue
            progress(f"{stock_id or ANNUAL}: {path.name}", None)
            document = document or edition.document()
            put(path, WRITERS[file_format](document), inputs)
            yield path, True


def put(path: Path, content: bytes, inputs: bytes = b"") -> None:
    """Write a report in the place of an earlier one, which is kept if it has been edited."""
    if _was_edited(path) and not _holds(path, content):
        kept = _set_aside(path)
        _log.warning(
            N_("{name} had been edited, and is kept as {kept}.", name=path.name, kept=kept)
        )
    _write_whole(path, content)
    _write_whole(_stamp_file(path), _digest(inputs) + _digest(content))


def _holds(path: Path, content: bytes) -> bool:
    try:
        return path.read_bytes() == content
    except OSError:
        return False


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


def _digest(content: bytes) -> bytes:
    return hashlib.sha256(content).hexdigest().encode("ascii") + b"\n"


def _is_current(path: Path, inputs: bytes) -> bool:
    try:
        return _stamp_file(path).read_bytes() == _digest(inputs) + _digest(path.read_bytes())
    except OSError:
        return False


def _was_edited(path: Path) -> bool:
    """Whether it is a Word file that is not, or cannot be shown to be, as Zapas left it."""
    if path.suffix != ".docx" or not path.is_file():
        return False
    try:
        return not _stamp_file(path).read_bytes().endswith(_digest(path.read_bytes()))
    except OSError:
        return True


def _set_aside(path: Path) -> Path:
    copies = (path.with_suffix(f".edited-{number}{path.suffix}") for number in count(1))
    copy = next(each for each in copies if not each.exists())
    try:
        return path.rename(copy)
    except OSError as error:
        raise _not_written(path, error) from None


def _write_whole(path: Path, content: bytes) -> None:
    try:
        with written_whole(path) as draft:
            draft.write_bytes(content)
    except OSError as error:
        raise _not_written(path, error) from None


def _not_written(path: Path, error: OSError) -> ReportError:
    return ReportError(
        "{path} could not be written: {why}. Close it if another program has it "
        "open, or choose another folder with {out}. Any earlier report is unchanged.",
        path=path,
        out=Control("out"),
        why=system_reason(error),
    )
