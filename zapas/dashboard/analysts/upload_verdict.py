"""What an upload would do or has done, and the questions that stand in its way."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

import streamlit as st
from babel.dates import format_date

from reports.common.language import Language
from warehouse.importing import ImportResult
from warehouse.importing.results import table_name
from warehouse.storage.kinds import KINDS
from zapas.dashboard.analysts import parts
from zapas.dashboard.analysts.upload_controls import remedies
from zapas.dashboard.analysts.uploaded import Upload
from zapas.dashboard.shared import markup
from zapas.uploads.filing import Change, Outcome
from zapas.uploads.proposing import Sheet
from zapas.uploads.seasons import DAYS, Season


def unanswered(upload: Upload) -> list[Sheet]:
    return [sheet for sheet in upload.taken if sheet.namesake]


def ask_about_namesakes(upload: Upload, _: Language) -> None:
    sheets = unanswered(upload)

    def answer(corrects: bool) -> None:
        for sheet in sheets:
            sheet.settle(corrects=corrects)

    parts.part("heading", _("A file of this name is already loaded, and this one differs"))
    for past in (sheet.namesake for sheet in sheets if sheet.namesake):
        file = _(table_name(past.file, past.sheet))
        markup.paragraph(_("Import {number}: {file}", number=past.number, file=file), "note")
    markup.paragraph(_("Both files are kept. You will see what changes before anything is stored."))
    with st.container(horizontal=True):
        for label, corrects in (
            (_("It is a corrected file, and takes that one's place"), True),
            (_("It holds further records"), False),
        ):
            st.button(label, on_click=upload.setter(partial(answer, corrects)))


def show_refusals(upload: Upload, stock: str, _: Language) -> None:
    for number, sheet in enumerate(upload.sheets):
        preview = upload.preview_of(sheet) if sheet.kind else None
        if not preview or not preview.refusal:
            continue
        heading, said = _("The file cannot be imported as it stands"), _(preview.refusal.message)
        if len(upload.taken) > 1:
            heading = _("Sheet {sheet} cannot be imported as it stands", sheet=sheet.name)
        if preview.refusal.option == "skip_bad" and preview.rejected:
            said = _("Some rows are rejected. Mend them in the table below, or set them aside.")
        parts.part("problem", heading, said)
        with st.container(horizontal=True, gap="xsmall"):
            for label, correction in remedies(preview.refusal, stock, _).items():
                st.button(
                    parts.literally(label),
                    key=f"remedy-{number}-{label}",
                    on_click=upload.correct,
                    args=(sheet, *correction),
                )
            if upload.shown not in (None, number):
                show = upload.setter(partial(setattr, upload, "shown", number))
                st.button(_("Show this sheet"), key=f"show-{number}", on_click=show)


def show_effect(upload: Upload, outcome: Outcome, _: Language) -> None:
    parts.part("heading", _("What the import will do"))
    _show_counts(outcome.results, _)
    _show_changes(outcome.changes, _)
    for change in outcome.changes:
        if losses := [_(each) for each in change.losses]:
            markup.paragraph(f"{_name(change, outcome.changes, _)}. {' '.join(losses)}", "warning")
        if change.kind == "daily_reports" and not change.after.filled["effort"]:
            note = _(
                "No column was taken for the effort, which most methods need. If the file has "
                "one, choose effort for it below."
            )
            markup.paragraph(note, "warning")
    for result in outcome.results:
        if result.reading:
            markup.paragraph(f"{_(result.name)}. {_(result.reading)}", "note")
        for note in result.notes:
            markup.paragraph(_(note), "note")
    for stock, season in outcome.seasons.items():
        _ask_season(upload, stock, season, _)
    kept = _("Nothing is stored yet. The file will be kept as {path}.", path=_places(outcome.kept))
    markup.paragraph(kept, "note")


def show_done(outcome: Outcome, _: Language) -> None:
    said = []
    for result in outcome.results:
        counts = _(
            "Rows loaded: {loaded}; skipped: {skipped}; rejected: {rejected}.",
            **{f: _.number(getattr(result.total, f)) for f in ("loaded", "skipped", "rejected")},
        )
        heading = _("Import {number}: {file}", number=result.id, file=_(result.name))
        if result.id is None:
            heading = _("{file} holds nothing new", file=_(result.name))
        said += [f"{heading}. {counts}", *map(_, result.notes)]
    kept = _(
        "The file is kept as {path}, and listed in the stock file.", path=_places(outcome.kept)
    )
    parts.part("done", _("The file was imported"), [*said, kept])
    _show_changes(outcome.changes, _)
    if files := dict.fromkeys(each.file for each in outcome.unlisted):
        note = _(
            "The stock file does not list these files, which were imported earlier: {files}. "
            "Upload them here too, or the stock's folder will give fewer records elsewhere.",
            files=", ".join(files),
        )
        markup.paragraph(note, "warning")


def _places(paths: Sequence[Path]) -> str:
    """From the stock's own folder on."""
    return "; ".join(str(Path(*path.parts[-3:])) for path in paths)


def _show_counts(results: Sequence[ImportResult], _: Language) -> None:
    labels = {
        "read": _("Rows read"),
        "loaded": _("To load"),
        "skipped": _("To skip"),
        "rejected": _("Rejected"),
        "replaced": _("Records to replace"),
    }
    totals = [result.total for result in results]
    figures = [(labels[fate], _.number(sum(getattr(e, fate) for e in totals))) for fate in labels]
    parts.part("tallies", figures)


def _show_changes(changes: Sequence[Change], _: Language) -> None:
    header = [_("Kind of record"), _("Records before"), _("Records after")]
    header += [_("Catch before, t"), _("Catch after, t")]
    rows = [
        [
            _name(change, changes, _),
            *(_.number(held.records) for held in (change.before, change.after)),
            *(_tonnes(held.tonnes, _) for held in (change.before, change.after)),
        ]
        for change in changes
    ]
    parts.part("rows", header, rows, [False, True, True, True, True])


def _tonnes(tonnes: float | None, _: Language) -> str:
    """To the kilogram, so that a single mended cell shows."""
    if tonnes is None:
        return ""
    return _.number(tonnes, len(f"{tonnes:.3f}".rstrip("0").partition(".")[2]))


def _name(change: Change, changes: Sequence[Change], _: Language) -> str:
    title = _(KINDS[change.kind].title)
    return title if all(e.stock == change.stock for e in changes) else f"{change.stock}: {title}"


def _ask_season(upload: Upload, stock: str, season: Season, _: Language) -> None:
    names = {start: format_date(day, "d MMMM", locale=_.code) for start, day in DAYS.items()}
    chosen = upload.season_starts.get(stock, season.start)
    key = f"season-{upload.id}-{stock}-{chosen}"
    st.session_state[key] = chosen
    st.selectbox(
        parts.literally(_("First day of the fishing season of {stock}", stock=stock)),
        names,
        format_func=names.__getitem__,
        key=key,
        on_change=lambda: upload.season_starts.update({stock: st.session_state[key]}),
        width=380,
    )
    if season.proposed and season.is_cut_by(chosen):
        note = _(
            "The fleet is at sea on {chosen}, so each season would be cut in two. By the reports' "
            "dates it opens on {proposed}.",
            chosen=names[chosen],
            proposed=names[season.proposed],
        )
        markup.paragraph(note, "warning")
    elif season.first:
        note = _("The reports' dates do not show when the season opens. Check this day.")
        if season.proposed:
            note = _("This day fits the reports' dates: it falls in the fleet's longest break.")
        markup.paragraph(note, "note")
