"""A stock's folder as one file, to hand to a reviewer."""

import io
import zipfile
from pathlib import Path

from reports.common.language import LANGUAGES
from reports.tac import authors
from reports.tac.report import END_MATTER, SECTIONS
from zapas.recipe.draft import Draft
from zapas.recipe.stockfile import checked


def bundled(draft: Draft) -> bytes:
    """A ZIP of the stock file and of all under its folder that it goes by."""
    folder, content = draft.path.parent.resolve(), io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False) as archive:
        archive.writestr(draft.path.name, draft.text)
        for path in sorted({*_records(draft), *_authors_files(draft)}):
            if path.is_relative_to(folder):
                archive.write(path, path.relative_to(folder))
    return content.getvalue()


def lying_outside(draft: Draft) -> list[str]:
    folder = draft.path.parent.resolve()
    return [path.name for path in _records(draft) if not path.is_relative_to(folder)]


def _records(draft: Draft) -> list[Path]:
    paths = []
    for entry, file in checked(draft).files:
        paths += [file, *([file.parent / entry.haul_table] if entry.haul_table else [])]
    return [path.resolve() for path in dict.fromkeys(paths) if path.is_file()]


def _authors_files(draft: Draft) -> list[Path]:
    folder, report = draft.path.parent, checked(draft).recipe.report
    paths = list((folder / report.templates).glob("*")) if report and report.templates else []
    for language in LANGUAGES:
        text = authors.text_file(draft.path, language)
        inserted = authors.read_text(text, SECTIONS | END_MATTER).inserted
        paths += [text, *(folder / name for name in inserted)]
    return [path.resolve() for path in paths if path.is_file()]
