"""An editor's pass over the wording that the report's many blocks add up to."""

import re
from collections.abc import Callable, Iterable
from dataclasses import replace

from reports.common.blocks import Figure, Paragraph, Table
from reports.common.capitals import with_lowered
from reports.common.document import Authored, Bullets, Document, Part, Sheet, Subheading
from reports.common.dossier import Dossier
from reports.common.language import Language
from zapas_core.messages import N_

_ABBREVIATIONS = (
    N_("TAC, total allowable catch"),
    N_("HCR, harvest control rule"),
    N_("DVR, daily vessel reports"),
    N_("MSY, maximum sustainable yield"),
    N_("CPUE, catch per unit of effort"),
)


def without_stray_capitals(document: Document, dossier: Dossier) -> Document:
    """The titles of methods and checks are written to stand alone, and also come into sentences."""
    _ = document.language
    titles = {_(each.presentation.title) for each in dossier.assessed}
    titles |= {_(title) for each in dossier.assessed for title in set(each.run.checks["title"])}

    def edit(text: str) -> str:
        return with_lowered(text, titles)

    def on_sheet(sheet: Sheet) -> Sheet:
        return replace(
            sheet,
            status=edit(sheet.status),
            caveats=[*map(edit, sheet.caveats)],
            figure=sheet.figure and replace(sheet.figure, caption=edit(sheet.figure.caption)),
        )

    sections = [
        replace(section, parts=[_edited(part, edit) for part in section.parts])
        for section in document.sections
    ]
    return replace(document, sheets=[*map(on_sheet, document.sheets)], sections=sections)


def abbreviations(sheet: Sheet, parts: Iterable[Part], _: Language) -> list[Part]:
    """Those that the report uses, spelled out."""
    said = [sheet.kind, sheet.advice, sheet.status, *sheet.caveats]
    said += [text for part in parts for text in _wording(part)]
    words = set(re.findall(r"\w+", " ".join(said)))
    used = [each for each in map(_, _ABBREVIATIONS) if re.split(r"\W", each)[0] in words]
    return [Paragraph(_("Abbreviations: {list}.", list="; ".join(used)), "note")] if used else []


def _edited(part: Part, edit: Callable[[str], str]) -> Part:
    match part:
        case Paragraph():
            return replace(part, text=edit(part.text))
        case Bullets():
            return replace(part, items=[*map(edit, part.items)])
        case Figure():
            return replace(part, caption=edit(part.caption))
        case Table():
            rows = [[*map(edit, row)] for row in part.rows]
            return replace(part, caption=edit(part.caption), note=edit(part.note), rows=rows)
    return part


def _wording(part: Part) -> list[str]:
    match part:
        case Paragraph() | Subheading():
            return [part.text]
        case Bullets():
            return list(part.items)
        case Authored():
            return [part.html]
        case Figure():
            return [part.caption]
        case Table():
            return [part.caption, part.note, *part.header, *(c for row in part.rows for c in row)]
    return []
