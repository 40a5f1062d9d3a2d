"""Uploading a file: a rehearsal shows what it would do, and is repeated after each correction."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import streamlit as st
from streamlit.runtime.uploaded_file_manager import UploadedFile

from reports.common.language import Language
from warehouse.importing.formats.tables import UPLOAD_BYTES
from warehouse.storage.dictionary import describe
from warehouse.storage.kinds import KINDS
from zapas.dashboard.analysts import parts, upload_verdict
from zapas.dashboard.analysts.upload_controls import CONTROLS, control_name
from zapas.dashboard.analysts.upload_sheets import choose_kinds, show_sheet
from zapas.dashboard.analysts.uploaded import Upload, discard, uploads_of
from zapas.dashboard.shared import jobs, markup, reading
from zapas.dashboard.shared.reading import file_state
from zapas.dashboard.shared.visit import Visit, choose
from zapas.uploads import filing
from zapas.uploads.filing import Outcome, Request
from zapas.uploads.proposing import propose_sheets
from zapas_core.progress import Progress

_ROUND, _IMPORTED, _ASKED = "upload-round", "upload-imported", "upload-asked"
_ANY_KIND = "any"


def show_upload(visit: Visit) -> None:
    _ = replace(visit.language, control=partial(control_name, visit.language))
    visit = replace(visit, language=_)
    with st.container(key="desk"):
        narrow, wide = st.container(key="narrow"), st.container(key="wide")
    with narrow, st.container(key="panel-file"):
        stock = _choose_stock(visit)
        upload = None
        with parts.problems_shown(_("The file was not imported"), _):
            upload = uploads_of(visit.warehouse).get(stock) or _receive(visit, stock)
        if upload:
            _show_file(visit, stock, upload)
    with wide:
        if upload:
            _show_work(visit, stock, upload)
        else:
            _show_outcome(visit, stock)
            _show_expected(_asked_kind(), _)


def _choose_stock(visit: Visit) -> str:
    """A file that is waiting follows the choice, unless that stock has one of its own."""
    _, waiting = visit.language, uploads_of(visit.warehouse)
    asked = st.query_params.get("stock", "")
    stocks, key = (
        list(dict.fromkeys(filter(None, [*_known(visit), asked]))),
        f"upload-stock-{asked}",
    )

    def move() -> None:
        chosen = st.query_params["stock"] = (st.session_state[key] or "").strip()
        if asked in waiting and chosen not in waiting:
            upload = waiting[chosen] = waiting.pop(asked)
            upload.earlier, upload.sheets = upload.sheets or upload.earlier, []
            upload.resume()

    st.session_state[key] = asked or None
    st.selectbox(
        _(CONTROLS["stock"]),
        stocks,
        None,
        placeholder=_("Choose one, or type a new id"),
        help=_("Leave it empty if the file has a stock column."),
        accept_new_options=True,
        key=key,
        on_change=move,
        disabled=asked in waiting and jobs.is_running(visit, waiting[asked].id),
    )
    return asked


def _known(visit: Visit) -> list[str]:
    return [stock.id for stock in reading.stocks(visit.warehouse)] if visit.warehouse.exists else []


def _asked_kind() -> str | None:
    kind = st.query_params.get("kind")
    return kind if kind in KINDS else None


def _receive(visit: Visit, stock: str) -> Upload | None:
    _ = visit.language
    kinds = {_ANY_KIND: _("Tell by the headers")} | {k: _(each.title) for k, each in KINDS.items()}
    choose("kind", _("Kind of record"), kinds, width="stretch", labelled=True)
    if file := _uploader("file", _("A table as text or a workbook")):
        uploads_of(visit.warehouse)[stock] = Upload.of(file.name, file)
        st.session_state.pop(_IMPORTED, None)
        _empty_the_boxes()
    return None


def _uploader(name: str, label: str, hint: str | None = None) -> UploadedFile | None:
    key = f"{name}-{st.session_state.get(_ROUND, 0)}"
    return st.file_uploader(label, key=key, help=hint, max_upload_size=UPLOAD_BYTES // 2**20)


def _empty_the_boxes() -> None:
    st.session_state[_ROUND] = st.session_state.get(_ROUND, 0) + 1
    st.rerun()


def _show_file(visit: Visit, stock: str, upload: Upload) -> None:
    _, busy = visit.language, jobs.is_running(visit, upload.id)
    if stock and stock not in _known(visit):
        key = f"zone-{upload.id}"
        st.text_input(
            _(CONTROLS["zone"]),
            upload.zone,
            placeholder="61.05.4",
            key=key,
            on_change=upload.setter(lambda: setattr(upload, "zone", st.session_state[key])),
        )
    with st.container(horizontal=True, vertical_alignment="center"):
        parts.part("heading", upload.file.name)
        st.button(
            _("Choose another file"),
            on_click=discard,
            args=(visit.warehouse, stock),
            disabled=busy,
        )
    choose_kinds(upload, _)
    if upload.hauls:
        markup.paragraph(_("Table of all hauls: {file}", file=upload.hauls.name), "note")
        st.button(
            _("Do without it"), on_click=upload.setter(lambda: setattr(upload, "hauls", None))
        )
    elif len(upload.sheets) == 1 and upload.sheets[0].kind == "hauls":
        hint = _("Only where the file above lists the catches, and another the hauls.")
        if hauls := _uploader("hauls", _(CONTROLS["haul_table"]), hint):
            with parts.problems_shown(_("The file was not imported"), _):
                upload.put_hauls_beside(hauls.name, hauls)
                _empty_the_boxes()


def _show_work(visit: Visit, stock: str, upload: Upload) -> None:
    """The verdict stands first and is drawn last, since it answers the controls under it."""
    _ = visit.language
    verdict = st.container(key="panel-verdict")
    if upload.taken and not upload_verdict.unanswered(upload):
        show_sheet(visit, stock, upload)
    with verdict:
        if _follow_job(visit, stock, upload):
            # The last verdict keeps its room, so that the controls under it stay where they are.
            if upload.outcome:
                with st.container(key="superseded"):
                    _show_verdict(visit, stock, upload, upload.outcome, None)
            return
        if upload.problem:
            parts.part("problem", _("The file was not imported"), _(upload.problem.message))
        if upload.paused:
            markup.paragraph(_("Nothing was stored. The file and your choices are kept."))
            st.button(_("Read the file again"), on_click=upload.resume, type="primary")
        elif not upload.sheets:
            _start(
                visit,
                upload,
                _("Reading the file…"),
                partial(_open, visit, stock, upload, _asked_kind()),
            )
        elif upload_verdict.unanswered(upload):
            upload_verdict.ask_about_namesakes(upload, _)
        elif not upload.taken:
            markup.paragraph(_("Say which kind of record the file holds."), "warning")
        else:
            with parts.problems_shown(_("The file cannot be imported as it stands"), _):
                _show_rehearsal(visit, stock, upload, upload.request(stock or None))


def _follow_job(visit: Visit, stock: str, upload: Upload) -> bool:
    """Draw the work under way, and say whether there is any."""
    running = jobs.is_running(visit, upload.id)
    job = jobs.show(visit, upload.id)
    if job is None:
        return running
    upload.paused, upload.problem = not job.succeeded, job.problem
    if isinstance(job.result, Outcome):
        discard(visit.warehouse, stock)
        st.session_state[_IMPORTED] = job.result
        if job.result.changes:
            st.query_params["stock"] = stock or job.result.changes[0].stock
    return st.rerun()


def _start(visit: Visit, upload: Upload, title: str, work: Callable[[Progress], object]) -> None:
    jobs.start(visit, upload.id, title, work)
    st.rerun()


def _open(visit: Visit, stock: str, upload: Upload, kind: str | None, _progress: Progress) -> None:
    sheets = propose_sheets(visit.warehouse, stock or None, upload.file, kind)
    for at, earlier in enumerate(upload.earlier):
        sheets[at] = sheets[at].with_choices_of(earlier)
    if not upload.hauls and sheets[0].hauls and sheets[0].hauls.is_file():
        with sheets[0].hauls.open("rb") as content:
            upload.put_hauls_beside(sheets[0].hauls.name, content)
    upload.sheets = sheets


def _rehearse(visit: Visit, upload: Upload, request: Request, progress: Progress) -> None:
    names = [(part.kind, part.options.sheet) for part in request.parts]
    upload.outcome = filing.rehearse(visit.warehouse, request, progress)
    upload.previews = dict(zip(names, upload.outcome.previews, strict=True))
    upload.rehearsed = request, file_state(visit.warehouse)


def _show_rehearsal(visit: Visit, stock: str, upload: Upload, request: Request) -> None:
    _, warehouse = visit.language, visit.warehouse
    # A click is answered only if it was for what the page showed.
    if st.session_state.pop(_ASKED, None) == request and upload.outcome:
        starts = {name: season.start for name, season in upload.outcome.seasons.items()}
        starts |= {name: day for name, day in upload.season_starts.items() if name in starts}
        _start(
            visit, upload, _("Importing…"), partial(filing.carry_out, warehouse, request, starts)
        )
    if upload.outcome is None or upload.rehearsed != (request, file_state(warehouse)):
        _start(visit, upload, _("Reading the file…"), partial(_rehearse, visit, upload, request))
    else:
        _show_verdict(visit, stock, upload, upload.outcome, request)


def _show_verdict(
    visit: Visit, stock: str, upload: Upload, outcome: Outcome, request: Request | None
) -> None:
    _ = visit.language
    if outcome.refusal:
        upload_verdict.show_refusals(upload, stock, _)
        return
    upload_verdict.show_effect(upload, outcome, _)
    st.button(
        _("Import the file"),
        type="primary",
        key="upload-import",
        on_click=st.session_state.__setitem__,
        args=(_ASKED, request),
        disabled=request is None,
    )


def _show_outcome(visit: Visit, stock: str) -> None:
    _, outcome = visit.language, st.session_state.get(_IMPORTED)
    if outcome is None or all(change.stock != stock for change in outcome.changes):
        return
    with st.container(key="panel-imported"):
        upload_verdict.show_done(outcome, _)
        with st.container(key="onward", horizontal=True):
            visit.link("assess", _("Assess this stock"))
            parts.link_to_steps(visit)


def _show_expected(kind: str | None, _: Language) -> None:
    with st.container(key="panel-expected"):
        parts.part("heading", _("The columns that Zapas looks for"))
        markup.paragraph(
            _(
                "Headers may be in English or Russian. You will see how they were understood, and "
                "can correct that, before anything is stored. Other columns are kept for subsets."
            ),
            "note",
        )
        if kind is None:
            rows = [
                [_(each.title), ", ".join(" / ".join(need) for need in each.needs)]
                for each in KINDS.values()
            ]
            parts.show_rows([_("Kind of record"), _("Columns that it needs")], rows, _)
            return
        needs = dict.fromkeys(KINDS[kind].one_of, _("one of these"))
        rows = [
            [
                name,
                _("required") if column.required else needs.get(name, ""),
                _(describe(kind, name)),
            ]
            for name, column in KINDS[kind].columns.items()
        ]
        rows.sort(key=lambda row: not row[1])
        parts.show_rows([_("Column name"), "", _("What it holds")], rows, _)
