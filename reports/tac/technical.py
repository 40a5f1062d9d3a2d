"""Parting the body of a report from its technical annex."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from reports.common.blocks import Table
from reports.common.columns import grid, is_yearly
from reports.common.document import Part, Section, Subheading
from reports.common.language import Language

# In rows: a longer table leaves the body.
_LONGEST_TABLE = 20
_RECENT_YEARS = 12


def parted(sections: Sequence[Section]) -> tuple[list[Section], list[Part]]:
    """The body, and the parts that are marked for the annex, under the headings that they had.

    Those of one heading come together, such as a method's equations and its diagnostics.
    A subheading with nothing left under it leaves the body.
    """
    body: list[Section] = []
    moved: dict[str, list[Part]] = {}
    for section in sections:
        heading, kept, waiting = section.heading, list[Part](), list[Part]()
        for part in section.parts:
            if isinstance(part, Subheading):
                heading, waiting = part.text, [part]
            elif getattr(part, "annex", False):
                moved.setdefault(heading, []).append(part)
            else:
                kept += [*waiting, part]
                waiting = []
        body.append(replace(section, parts=kept))
    return body, [part for name, own in moved.items() for part in (Subheading(name), *own)]


def shortened(parts: Sequence[Part], key: str, has_annex: bool, _: Language) -> Iterator[Part]:
    """Long tables are marked for the annex. The history keeps the latest years of each."""
    for part in parts:
        if not isinstance(part, Table) or part.annex or len(grid(part).rows) <= _LONGEST_TABLE:
            yield part
            continue
        if key == "history" and is_yearly(part):
            said = _("Earlier years are left out.")
            if has_annex:
                said = _("Earlier years are in the annex.")
            yield replace(part, rows=part.rows[-_RECENT_YEARS:], note=f"{said} {part.note}".strip())
        yield replace(part, annex=True)
