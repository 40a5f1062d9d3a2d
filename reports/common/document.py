"""What a report says, before it is given a format."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

from markupsafe import Markup

from reports.common.blocks import Block, Figure, Table
from reports.common.language import Language

JINJA_TEMPLATES = (
    *("base.html", "tac.html", "annual.html", "title.html", "sheet.html", "parts.html"),
    *("report.css", "gost.css"),
)
# What authors may replace. The Lua filters are programs, so they are not among these.
REPLACEABLE = (*JINJA_TEMPLATES, "report.typ", "gost.typ", "word-styles.xml", "gost-styles.xml")


@dataclass(frozen=True)
class Subheading:
    """With a `key`, other parts can link to it."""

    text: str
    key: str = ""


@dataclass(frozen=True)
class Bullets:
    items: Sequence[str]
    annex: bool = False


@dataclass(frozen=True)
class Authored:
    """The authors' own paragraphs, as `reports.tac.authors` has made them safe."""

    html: Markup


@dataclass(frozen=True, eq=False)
class Picture:
    """The authors' own figure, as pixels alone. Templates take it for a Figure."""

    caption: str
    content: bytes = field(repr=False)
    suffix: Literal["png", "jpeg"]
    pixels: tuple[int, int]
    runs: Sequence[int] = ()

    @property
    def alt(self) -> str:
        return self.caption


Part = Block | Subheading | Bullets | Authored | Picture
Numbered = Figure | Picture | Table
Style = Literal["zapas", "gost"]


@dataclass(frozen=True)
class Section:
    """`key` is its address within the document, and the same in every language."""

    key: str
    heading: str
    parts: Sequence[Part]
    number: int | None = None
    after_number: str = "."

    @property
    def title(self) -> str:
        return f"{self.number}{self.after_number} {self.heading}" if self.number else self.heading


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


@dataclass(frozen=True)
class TitlePage:
    """Each item of a sequence is a line."""

    institute: Sequence[str]
    approval: Sequence[str]
    kind: str
    title: str
    species: str
    subtitle: Sequence[str]
    authors: Sequence[str]
    place_and_year: str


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
    style: Style = "zapas"
    title_page: TitlePage | None = None

    def parts(self) -> Iterator[Part]:
        for section in self.sections:
            yield from section.parts
