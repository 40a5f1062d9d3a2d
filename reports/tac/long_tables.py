"""Moving long tables out of the text and into the annex."""

from collections.abc import Sequence
from dataclasses import replace

from reports.common.blocks import Paragraph, Table
from reports.common.document import Part, Section, Subheading
from reports.common.language import Language
from reports.rendering.columns import grid, is_yearly

_LONGEST = 20
_RECENT_YEARS = 12


def shortened(sections: Sequence[Section], _: Language) -> list[Section]:
    """The last section takes the tables. The history keeps the latest years of each in place."""
    *body, annex = sections
    moved: list[Table] = []

    def kept(part: Part, section: Section) -> Part:
        if not isinstance(part, Table) or len(grid(part).rows) <= _LONGEST:
            return part
        moved.append(part)
        if section.key == "history" and is_yearly(part):
            note = " ".join([_("Earlier years are in the annex."), part.note]).strip()
            return replace(part, rows=part.rows[-_RECENT_YEARS:], note=note)
        said = _("The annex has the table “{caption}”.", caption=part.caption.rstrip("."))
        return Paragraph(said, "note")

    body = [replace(each, parts=[kept(part, each) for part in each.parts]) for each in body]
    if moved:
        annex = replace(annex, parts=[*annex.parts, Subheading(_("Long tables in full")), *moved])
    return [*body, annex]
