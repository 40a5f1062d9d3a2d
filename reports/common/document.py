"""What a report says, before it is given a format."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from markupsafe import Markup

from reports.common.blocks import Block, Figure
from reports.common.language import Language

JINJA_TEMPLATES = ("base.html", "tac.html", "annual.html", "sheet.html", "parts.html", "report.css")
# What authors may replace. The Lua filters are programs, so they are not among these.
REPLACEABLE = (*JINJA_TEMPLATES, "report.typ", "word-styles.xml")


@dataclass(frozen=True)
class Subheading:
    """With a `key`, other parts can link to it."""

    text: str
    key: str = ""


@dataclass(frozen=True)
class Bullets:
    items: Sequence[str]


@dataclass(frozen=True)
class Authored:
    """The authors' own paragraphs, as `reports.tac.authors` has made them safe."""

    html: Markup


Part = Block | Subheading | Bullets | Authored


@dataclass(frozen=True)
class Section:
    """`key` is its address within the document, and the same in every language."""

    key: str
    heading: str
    parts: Sequence[Part]
    number: int | None = None

    @property
    def title(self) -> str:
        return f"{self.number}. {self.heading}" if self.number else self.heading


@dataclass(frozen=True)
class Fact:
    """A headline figure. `level` is good, caution, danger or unknown, and blank for no colour."""

    label: str
    value: str
    detail: str = ""
    level: str = ""


@dataclass(frozen=True)
class Sheet:
    """One stock on one page."""

    kind: str
    title: str
    species: str
    zone: str
    notices: Sequence[str]
    advice: str
    facts: Sequence[Fact]
    status_heading: str
    status: str
    figure: Figure | None
    caveats_heading: str
    caveats: Sequence[str]
    authored: Authored | None = None


@dataclass(frozen=True, eq=False)
class Document:
    """`template` is a file of reports/templates, and `templates` the authors' own in their place.

    `running_head` stands on every printed page.
    """

    template: str
    language: Language
    kind: str
    title: str
    running_head: str
    imprint: str
    contents_heading: str
    sheets: Sequence[Sheet]
    sections: Sequence[Section]
    notices: Sequence[str] = ()
    templates: Mapping[str, str] = field(default_factory=dict)

    def parts(self) -> Iterator[Part]:
        for section in self.sections:
            yield from section.parts
