"""What a reviewer needs to trace each figure to its run, and each run to its files."""

from collections.abc import Sequence
from itertools import zip_longest

from reports.common.blocks import Paragraph, Table
from reports.common.document import Bullets, Part, Subheading
from reports.common.dossier import Material
from reports.common.language import Language
from reports.common.toml_text import dotted
from reports.stock.series import run_label
from warehouse.results.runs import Run
from warehouse.storage.kinds import KINDS

# In characters: a longer value would be cramped in a table of two settings to the row.
_LONGEST_VALUE = 60
_FEWEST_IN_A_TABLE = 7


def references(material: Material, _: Language) -> list[Part]:
    """Papers in Cyrillic come first, as is the custom."""
    cited = {
        _(paper) for each in material.dossier.assessed for paper in each.presentation.references
    }
    return [Bullets(sorted(cited, key=lambda paper: (paper[0].isascii(), paper)))] if cited else []


def annex(material: Material, _: Language) -> list[Part]:
    dossier = material.dossier
    labelled = [(each.run, run_label(dossier, each, _)) for each in dossier.assessed]
    labelled += [(run, run.assessment) for run in material.superseded]
    parts: list[Part] = []
    if labelled:
        said = _(
            "Each caption gives the numbers of its runs. The command “zapas verify” with a run's "
            "number computes it again from its stored inputs."
        )
        parts.append(Paragraph(said))
    first_of_method: dict[str, Run] = {}
    for run, label in sorted(labelled, key=lambda each: each[0].id):
        parts.append(Subheading(_("Run {run}: {name}", run=run.id, name=label), f"run-{run.id}"))
        parts += _run(material, run, first_of_method.setdefault(run.method, run), _)
    if material.files:
        said = _("Each file is known by its checksum.")
        parts += [Subheading(_("Source files")), Paragraph(said), _files(material, _)]
    return parts or [Paragraph(_("There are no records of this stock."), "note")]


def _run(material: Material, run: Run, first: Run, _: Language) -> list[Part]:
    """A method's later runs give only the settings in which they differ from its `first`."""
    parts: list[Part] = []
    if run.out_of_date:
        parts.append(Paragraph(_("The records behind this run have changed since."), "warning"))
    if run in material.superseded:
        said = _("The advice rests on this run, but a later one has taken its place.")
        parts.append(Paragraph(said, "warning"))
    files = [
        _("{name} (import {number})", name=each.name, number=each.number)
        for each in material.files
        if each.number in run.imports
    ]
    facts = {
        _("Assessment and method"): ", ".join(dict.fromkeys([run.assessment, run.method])),
        _(
            "Computed"
        ): f"{_.date(run.made_at.date())}, {run.made_at:%H:%M} UTC, Zapas {run.version}",
        _("Subset of the records"): run.where or _("all records"),
        _("Source files"): "; ".join(files),
        _("Assessments read"): ", ".join(run.feeds),
    }
    settings = dict(dotted(run.settings))
    if first is not run:
        usual = dict(dotted(first.settings))
        everything = dict.fromkeys(usual, _("not set")) | settings
        settings = {key: value for key, value in everything.items() if usual.get(key) != value}
        facts[_("Settings")] = (
            _("as in run {run}, but for those below", run=first.id)
            if settings
            else _("as in run {run}", run=first.id)
        )
    own = (each.presentation for each in material.dossier.assessed if each.run.method == run.method)
    idle = {key for presentation in own for key in presentation.idle_settings(run)}
    settings = {key: value for key, value in settings.items() if key not in idle}
    items = [f"{name}: {value}" for name, value in facts.items() if value]
    short = {key: value for key, value in settings.items() if len(value) <= _LONGEST_VALUE}
    if len(short) < _FEWEST_IN_A_TABLE:
        short = {}
    items += [f"{key} = {value}" for key, value in settings.items() if key not in short]
    parts.append(Bullets(items))
    if short:
        parts += [Paragraph(_("The run's settings:")), _settings_table(run, [*short.items()], _)]
    if any("…" in text for text in (run.where or "", *settings.values())):
        parts.append(Paragraph(_("'…' stands for a vessel, whose name is withheld."), "note"))
    return parts


def _settings_table(run: Run, settings: Sequence[tuple[str, str]], _: Language) -> Table:
    half = (len(settings) + 1) // 2
    pairs = zip_longest(settings[:half], settings[half:], fillvalue=("", ""))
    return Table(
        caption=_("Settings of run {run}, as a stock file has them", run=run.id),
        header=[_("Setting"), _("Value")] * 2,
        rows=[[*left, *right] for left, right in pairs],
        text_columns=4,
    )


def _files(material: Material, _: Language) -> Table:
    undone = any(each.undone for each in material.files)
    return Table(
        caption=_("Files that the records come from"),
        header=[_("Import"), _("File"), _("Kind"), "SHA-256", _("Rows loaded"), _("Rows rejected")],
        rows=[
            [
                f"{each.number}{' †' if each.undone else ''}",
                each.name,
                _(KINDS[each.kind].title),
                each.sha256,
                _.number(each.rows_loaded),
                _.number(each.rows_rejected),
            ]
            for each in material.files
        ],
        text_columns=4,
        note=_("† This import has been undone.") if undone else "",
    )
