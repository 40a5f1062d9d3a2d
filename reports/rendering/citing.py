"""The text cites every figure and table by its number, with no help from those who write blocks.

One or two that follow a paragraph are cited at its end. Any others get a sentence of their own.
"""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

from markupsafe import Markup, escape

from reports.common.blocks import Paragraph, Table
from reports.common.capitals import lowered
from reports.common.document import Authored, Document, Numbered, Part, Sheet
from reports.common.language import NO_BREAK, Language

_MOST_IN_BRACKETS = 2
# The full stop of a Russian abbreviation also ends its sentence.
_ABBREVIATED = re.compile(r"\b(гг?|экз|тыс|шт|др|сут)\.$")
_TITLE_ENDS = re.compile(r"(?<!\bг)(?<!\bгг)\.(?: |$)|(?<=г\.) (?=[А-Я])|[:;] | — |, (?=\d|ln)")


def with_citations(document: Document, number: Callable[[Numbered], int]) -> Document:
    """Paragraphs that cite become markup, in which all their own text is escaped."""
    citer = _Citer(number, document.language, in_full=document.style == "gost")
    return replace(
        document,
        sheets=[*map(citer.on_sheet, document.sheets)],
        sections=[replace(each, parts=citer.among(each.parts)) for each in document.sections],
    )


def counter_of(part: Numbered) -> str:
    return "Table" if isinstance(part, Table) else "Figure"


@dataclass(frozen=True)
class _Citer:
    number: Callable[[Numbered], int]
    language: Language
    in_full: bool

    def on_sheet(self, sheet: Sheet) -> Sheet:
        if sheet.figure is None:
            return sheet
        return replace(sheet, status=_bracketed(escape(sheet.status), self._cited([sheet.figure])))

    def among(self, parts: Sequence[Part]) -> list[Part]:
        result: list[Part] = []
        for group in _groups(parts):
            if shown := [part for part in group if isinstance(part, Numbered)]:
                few = result and len(shown) <= _MOST_IN_BRACKETS
                if few and (citing := self._citing(result[-1], shown)):
                    result[-1] = citing
                else:
                    result.append(Paragraph(self._sentence(shown)))
            result += group
        return result

    def _citing(self, part: Part, shown: Sequence[Numbered]) -> Part | None:
        if isinstance(part, Paragraph) and part.tone == "plain":
            return replace(part, text=_bracketed(escape(part.text), self._cited(shown)))
        if isinstance(part, Authored) and (html := part.html.rstrip()).endswith("</p>"):
            return Authored(_bracketed(html[: -len("</p>")], self._cited(shown)) + Markup("</p>"))
        return None

    def _sentence(self, shown: Sequence[Numbered]) -> Markup:
        _ = self.language
        titled: dict[str, list[Numbered]] = {}
        for part in shown:
            titled.setdefault(_short_title(part.caption), []).append(part)
        if len(titled) > 1:
            items = [Markup("{} ({})").format(t, self._cited(own)) for t, own in titled.items()]
            return escape(_("Shown below: {items}.")).format(items=Markup("; ").join(items))
        if len(shown) > 1:
            return escape(_("The results are given below ({cited}).")).format(
                cited=self._cited(shown)
            )
        wording = _("The results are shown in Figure {number}.")
        if isinstance(shown[0], Table):
            wording = _("The particulars are given in Table {number}.")
        return escape(wording).format(number=self._link(shown[0]))

    def _cited(self, shown: Sequence[Numbered]) -> Markup:
        _ = self.language
        names = {"Figure": _.pgettext("cited", "Figure"), "Table": _.pgettext("cited", "Table")}
        if self.in_full:
            names = {
                "Figure": _.pgettext("cited, unabridged", "Figure"),
                "Table": _.pgettext("cited, unabridged", "Table"),
            }
        return Markup(", ").join(
            escape(names[counter_of(part)] + NO_BREAK) + self._link(part) for part in shown
        )

    def _link(self, part: Numbered) -> Markup:
        # Not wording: markup.
        link = Markup('<a class="cited" href="#{0}-{1}">{1}</a>')
        return link.format(counter_of(part), self.number(part))


def _groups(parts: Sequence[Part]) -> Iterator[list[Part]]:
    """Figures and tables that follow each other, with the notes between; other parts singly."""
    group: list[Part] = []
    for part in parts:
        is_note = isinstance(part, Paragraph) and part.tone != "plain"
        if isinstance(part, Numbered) or is_note:
            group.append(part)
        else:
            yield group
            yield [part]
            group = []
    yield group


def _bracketed(text: Markup, cited: Markup) -> Markup:
    """The citation goes before the mark that ends the sentence."""
    if _ABBREVIATED.search(text):
        return Markup("{} ({}).").format(text, cited)
    stem, mark = (text[:-1], text[-1]) if text.endswith((".", ":")) else (text, Markup())
    if stem.endswith(")") and not stem.endswith("))"):
        return Markup("{}; {}){}").format(stem[:-1], cited, mark)
    return Markup("{} ({}){}").format(stem, cited, mark)


def _short_title(caption: str) -> str:
    return lowered(_TITLE_ENDS.split(re.sub(r" \([^()]*\)", "", caption))[0])
