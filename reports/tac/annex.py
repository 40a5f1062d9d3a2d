"""What a reviewer needs to trace each figure to its run, and each run to its files."""

import json
from collections.abc import Iterator, Mapping
from typing import Any

from reports.blocks import Paragraph, Table
from reports.document import Bullets, Part, Subheading
from reports.dossier import Assessed, Dossier
from reports.language import Language
from reports.series import ranked, run_label
from reports.tac.material import Material
from reports.tac.sections import KINDS


def references(material: Material, _: Language) -> list[Part]:
    cited = {
        _(paper) for each in material.dossier.assessed for paper in each.presentation.references
    }
    return [Bullets(sorted(cited))] if cited else []


def annex(material: Material, _: Language) -> list[Part]:
    dossier = material.dossier
    parts = [part for each in ranked(dossier) for part in _run(dossier, each, _)]
    if material.files:
        parts += [Subheading(_("Source files")), _files(material, _)]
    return parts or [Paragraph(_("There are no records of this stock."), "note")]


def _run(dossier: Dossier, assessed: Assessed, _: Language) -> list[Part]:
    run = assessed.run
    rows = [
        [_("Assessment and method"), f"{run.assessment}, {run.method}"],
        [
            _("Computed"),
            f"{_.date(run.made_at.date())}, {run.made_at:%H:%M} UTC, Zapas {run.version}",
        ],
        [_("Subset of the records"), run.where or _("All records")],
        [_("Imports read"), ", ".join(map(str, run.imports)) or _.number(None)],
    ]
    if run.feeds:
        rows.append([_("Assessments read"), ", ".join(run.feeds)])
    rows.append([_("Settings"), "; ".join(_assignments(run.settings))])
    label = run_label(dossier, assessed, _)
    parts: list[Part] = [Subheading(_("Run {run}: {name}", run=run.id, name=label))]
    if run.out_of_date:
        parts.append(Paragraph(_("The records behind this run have changed since."), "warning"))
    hidden = "'…'" in rows[2][1] + rows[-1][1]
    note = _("'…' stands for a vessel, whose name is withheld.") if hidden else ""
    caption = _("How run {run} was made", run=run.id)
    return [*parts, Table(caption, [_("Item"), _("Value")], rows, text_columns=2, note=note)]


def _assignments(settings: Mapping[str, Any], prefix: str = "") -> Iterator[str]:
    """`key = value` as a stock file has it. A setting that is not set is left out."""
    for key, value in settings.items():
        if isinstance(value, Mapping):
            yield from _assignments(value, f"{prefix}{key}.")
        elif value is not None and value != []:
            yield f"{prefix}{key}\N{NO-BREAK SPACE}= {json.dumps(value, ensure_ascii=False)}"


def _files(material: Material, _: Language) -> Table:
    return Table(
        caption=_("Files that the records come from"),
        header=[_("Import"), _("File"), _("Kind"), "SHA-256", _("Rows loaded"), _("Rows rejected")],
        rows=[
            [
                str(each.number),
                each.file,
                _(KINDS[each.kind]),
                each.sha256,
                _.number(each.rows_loaded),
                _.number(each.rows_rejected),
            ]
            for each in material.files
        ],
        text_columns=4,
    )
