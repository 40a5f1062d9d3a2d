"""The authors' part of a report: their paragraphs, headings and templates.

Zapas only ever reads these files. The text is Markdown with no HTML, and reaches a template as a
value, never as its source. A line `![Caption](file)` brings in a picture or a table.
"""

import codecs
import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from itertools import groupby, pairwise
from pathlib import Path

from markdown_it import MarkdownIt
from markdown_it.rules_block import StateBlock
from markdown_it.token import Token
from markupsafe import Markup

from reports.common.document import (
    REPLACEABLE,
    Authored,
    Document,
    Part,
    Section,
    Sheet,
    Subheading,
)
from reports.tac.inserts import as_insert, plain_name, read_insert
from zapas_core.errors import ReportError, system_reason
from zapas_core.messages import N_

PAGE_ONE = "page-one"
_LARGEST_FILE = 2_000_000
_MOST_INSERTED_MB = 50
_MOST_INSERTS = 100
_INSERT = re.compile(r"!\[(?P<caption>.{0,1000})\]\((?P<file>.{1,300})\)")


@dataclass(frozen=True)
class Authorship:
    """For one language. `text` is keyed by section, or PAGE_ONE.

    `inserted` holds the files of its pictures and tables, by their paths from the stock file's
    folder.
    """

    text: Mapping[str, Sequence[Part]] = field(default_factory=dict)
    headings: Mapping[str, str] = field(default_factory=dict)
    templates: Mapping[str, str] = field(default_factory=dict)
    inserted: Mapping[str, bytes] = field(default_factory=dict)

    @property
    def page_one(self) -> Authored | None:
        return next((e for e in self.text.get(PAGE_ONE, ()) if isinstance(e, Authored)), None)


def text_file(stock_file: Path, language: str) -> Path:
    return stock_file.with_suffix(f".{language}.md")


def read_text(path: Path, sections: Collection[str]) -> Authorship:
    """What stands under each `# key` line. Text that would go nowhere is an error."""
    return parse_text(read_file(path), path, sections) if path.exists() else Authorship()


def by_section(text: str) -> dict[str, str]:
    """The text under each `# key` line, as it was written. What stands above them is under ""."""
    lines = re.split(r"\r\n?|\n", text)
    tokens = _markdown().parse(text)
    heads = [
        (token.map[0], inline.content.strip().lower())
        for token, inline in pairwise(tokens)
        if _opens_section(token) and token.map
    ]
    found: dict[str, str] = {}
    for (start, key), (end, _next) in pairwise([(-1, ""), *heads, (len(lines), "")]):
        own = "\n".join(lines[start + 1 : end])
        found[key] = f"{found.get(key, '')}\n\n{own}".strip("\n").rstrip()
    return {key: own for key, own in found.items() if own}


def as_text(sections: Mapping[str, str]) -> str:
    """The file that `by_section` takes apart."""
    return "\n".join(
        f"# {key}\n\n{text}\n" if key else f"{text}\n" for key, text in sections.items() if text
    )


def _opens_section(token: Token) -> bool:
    return (token.type, token.tag, token.level) == ("heading_open", "h1", 0)


def parse_text(text: str, path: Path, sections: Collection[str]) -> Authorship:
    """`path` is where the text belongs, and where the paths of its pictures start from."""
    keys = [PAGE_ONE, *sections]
    choices = N_(
        "Start a section with a line such as `# history`. The keys: {keys}.", keys=", ".join(keys)
    )
    found: dict[str, list[Token | Part]] = {}
    inserted: dict[str, bytes] = {}
    current = None
    tokens = iter(_markdown().parse(text))
    for token in tokens:
        place = N_("{file}, line {line}", file=path, line=token.map[0] + 1 if token.map else 1)
        if _opens_section(token):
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
        elif token.type == "insert":
            try:
                if token.level or current is found.get(PAGE_ONE):
                    raise ReportError(
                        "It cannot stand on page one, in a list or in a quotation. Move it."
                    )
                current.append(_insert(token, path.parent, inserted))
            except ReportError as error:
                raise ReportError(
                    '{place}: "{name}" cannot go into the report. {why}',
                    place=place,
                    name=token.meta["file"],
                    why=error.message,
                ) from None
        else:
            if token.type.startswith("heading_"):
                token.tag = "h3" if token.tag <= "h2" else "h4"
            current.append(token)
    return Authorship({key: [*_parts(own)] for key, own in found.items()}, inserted=inserted)


def _insert(token: Token, folder: Path, inserted: dict[str, bytes]) -> Part:
    """Its file is added to `inserted`."""
    name = plain_name(token.meta["file"].strip().removeprefix("<").removesuffix(">"))
    if not (caption := token.meta["caption"].strip()):
        raise ReportError("It has no caption. Write one between the square brackets.")
    inserted[name] = read_insert(folder, name)
    if len(inserted) > _MOST_INSERTS or sum(map(len, inserted.values())) > _MOST_INSERTED_MB * 1e6:
        raise ReportError(
            "With it, the text has over {count} files or {size} MB of them. Leave some out.",
            count=_MOST_INSERTS,
            size=_MOST_INSERTED_MB,
        )
    return as_insert(name, inserted[name], caption)


def _parts(items: Sequence[Token | Part]) -> Iterator[Part]:
    parser = _markdown()
    for is_text, alike in groupby(items, key=lambda item: isinstance(item, Token)):
        if is_text:
            tokens = [item for item in alike if isinstance(item, Token)]
            yield Authored(Markup(parser.renderer.render(tokens, parser.options, {})))
        else:
            yield from (item for item in alike if not isinstance(item, Token))


def read_templates(folder: Path) -> dict[str, str]:
    """The files in the folder that replace ours."""
    found = {name: read_file(folder / name) for name in REPLACEABLE if (folder / name).exists()}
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
    parser = _Markdown("zero").enable(
        ["heading", "list", "table", "blockquote", "emphasis", "link", "escape", "newline"]
    )
    parser.block.ruler.before(
        "paragraph", "insert", _insert_rule, {"alt": ["paragraph", "blockquote"]}
    )
    return parser


def _insert_rule(state: StateBlock, line: int, _last: int, only_look: bool) -> bool:
    found = _INSERT.fullmatch(
        state.src[state.bMarks[line] + state.tShift[line] : state.eMarks[line]].strip()
    )
    if found is None or "](" in found["caption"]:
        return False
    if not only_look:
        token = state.push("insert", "", 0)
        token.meta, token.map, state.line = found.groupdict(), [line, line + 1], line + 1
    return True


def read_file(path: Path) -> str:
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
            strerror=system_reason(error),
        ) from None
    except UnicodeDecodeError:
        raise ReportError("{path} is not UTF-8 text. Save it as UTF-8.", path=path) from None
