"""The authors' part of a report: their paragraphs, headings and templates.

Zapas only ever reads these files. The text is Markdown with no HTML and no images, and reaches a
template as a value, never as its source.
"""

import codecs
import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from functools import cache
from pathlib import Path

from markdown_it import MarkdownIt
from markdown_it.token import Token
from markupsafe import Markup

from reports.common.document import REPLACEABLE, Authored, Document, Section, Sheet, Subheading
from zapas_core.errors import ReportError
from zapas_core.messages import N_

PAGE_ONE = "page-one"
_LARGEST_FILE = 2_000_000


@dataclass(frozen=True)
class Authorship:
    """For one language. `text` is keyed by section, or PAGE_ONE."""

    text: Mapping[str, Authored] = field(default_factory=dict)
    headings: Mapping[str, str] = field(default_factory=dict)
    templates: Mapping[str, str] = field(default_factory=dict)


def text_file(stock_file: Path, language: str) -> Path:
    return stock_file.with_suffix(f".{language}.md")


def read_text(path: Path, sections: Collection[str]) -> dict[str, Authored]:
    """What stands under each `# key` line. Text that would go nowhere is an error."""
    if not path.exists():
        return {}
    keys = [PAGE_ONE, *sections]
    choices = N_(
        "Start a section with a line such as `# history`. The keys: {keys}.", keys=", ".join(keys)
    )
    found: dict[str, list[Token]] = {}
    current = None
    tokens = iter(_markdown().parse(_read(path)))
    for token in tokens:
        place = N_("{file}, line {line}", file=path, line=token.map[0] + 1 if token.map else 1)
        if (token.type, token.tag, token.level) == ("heading_open", "h1", 0):
            key, _close = next(tokens).content.strip(), next(tokens)
            if key.lower() not in keys:
                raise ReportError(
                    '{place}: there is no section "{key}". {choices} A subheading of your own '
                    "starts with ##.",
                    place=place,
                    key=key,
                    choices=choices,
                )
            current = found.setdefault(key.lower(), [])
        elif current is None:
            raise ReportError(
                "{place}: this text is in no section. {choices}", place=place, choices=choices
            )
        else:
            if token.type.startswith("heading_"):
                token.tag = "h3" if token.tag <= "h2" else "h4"
            current.append(token)
    parser = _markdown()
    return {
        key: Authored(Markup(parser.renderer.render(own, parser.options, {})))
        for key, own in found.items()
        if own
    }


def read_templates(folder: Path) -> dict[str, str]:
    """The files in the folder that replace ours."""
    found = {name: _read(folder / name) for name in REPLACEABLE if (folder / name).exists()}
    if not found:
        problem = N_("{folder} is not a folder.", folder=folder)
        if folder.is_dir():
            problem = N_("{folder} holds no template.", folder=folder)
        raise ReportError(
            "{problem} Mend `templates` under [report] in the stock file, or put one of these "
            "files there: {names}.",
            problem=problem,
            names=", ".join(REPLACEABLE),
        )
    return found


def with_headings(document: Document, headings: Mapping[str, str]) -> Document:
    """A heading is named as it is printed, or by its section's key."""

    def own(heading: str) -> str:
        return headings.get(heading, heading)

    def renamed(section: Section) -> Section:
        parts = [
            replace(part, text=own(part.text)) if isinstance(part, Subheading) else part
            for part in section.parts
        ]
        heading = headings.get(section.key) or own(section.heading)
        return replace(section, heading=heading, parts=parts)

    return replace(
        document,
        kind=own(document.kind),
        contents_heading=own(document.contents_heading),
        sections=[*map(renamed, document.sections)],
        sheets=[sheet_with_headings(sheet, headings) for sheet in document.sheets],
    )


def sheet_with_headings(sheet: Sheet, headings: Mapping[str, str]) -> Sheet:
    return replace(
        sheet,
        kind=headings.get(sheet.kind, sheet.kind),
        status_heading=headings.get(sheet.status_heading, sheet.status_heading),
        caveats_heading=headings.get(sheet.caveats_heading, sheet.caveats_heading),
    )


def unused_headings(document: Document, headings: Mapping[str, str]) -> list[str]:
    """Those that name nothing in a document whose headings have not been replaced yet."""
    known = {document.kind, document.contents_heading}
    known |= {name for each in document.sections for name in (each.key, each.heading)}
    known |= {part.text for part in document.parts() if isinstance(part, Subheading)}
    for sheet in document.sheets:
        known |= {sheet.kind, sheet.status_heading, sheet.caveats_heading}
    return [name for name in headings if name not in known]


class _Markdown(MarkdownIt):
    def validateLink(self, url: str) -> bool:
        return re.match(r"https?://|mailto:", url, re.IGNORECASE) is not None


@cache
def _markdown() -> MarkdownIt:
    """Rules are switched on one by one. An indented line, as pasted from Word, is a paragraph."""
    return _Markdown("zero").enable(
        ["heading", "list", "table", "blockquote", "emphasis", "link", "escape", "newline"]
    )


def _read(path: Path) -> str:
    """As Notepad saves it: UTF-8 with or without its mark, or UTF-16."""
    if path.is_symlink() or not path.is_file():
        raise ReportError(
            "{path} is a link or a folder. Put the text itself in a file there.", path=path
        )
    try:
        if path.stat().st_size > _LARGEST_FILE:
            raise ReportError(
                "{path} is over 2 MB, too large for a report's text. Shorten it.", path=path
            )
        content = path.read_bytes()
        wide = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
        return content.decode("utf-16" if wide else "utf-8-sig")
    except OSError as error:
        raise ReportError(
            "{path} cannot be read: {strerror}. Close it if another program has it open.",
            path=path,
            strerror=error.strerror,
        ) from None
    except UnicodeDecodeError:
        raise ReportError("{path} is not UTF-8 text. Save it as UTF-8.", path=path) from None
