"""What a report says, before it is given a format."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from reports.blocks import Block, Figure
from reports.language import Language


@dataclass(frozen=True)
class Subheading:
    text: str


@dataclass(frozen=True)
class Bullets:
    items: Sequence[str]


Part = Block | Subheading | Bullets


@dataclass(frozen=True)
class Section:
    """`key` is its address within the document, and the same in every language."""

    key: str
    heading: str
    parts: Sequence[Part]
    numbered: bool = True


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

    title: str
    species: str
    zone: str
    notices: Sequence[str]
    advice: str
    facts: Sequence[Fact]
    status: str
    figure: Figure | None
    caveats: Sequence[str]


@dataclass(frozen=True, eq=False)
class Document:
    """`template` is a file of reports/templates. `running_head` stands on every printed page."""

    template: str
    language: Language
    kind: str
    title: str
    running_head: str
    imprint: str
    sheets: Sequence[Sheet]
    sections: Sequence[Section]

    def parts(self) -> Iterator[Part]:
        for section in self.sections:
            yield from section.parts
