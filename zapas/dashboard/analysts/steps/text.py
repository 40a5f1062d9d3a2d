"""The step of the authors' own text, which lies beside the stock file."""

import re
from pathlib import Path

import streamlit as st

from reports.common.language import LANGUAGES
from reports.tac import authors, inserts
from reports.tac.report import END_MATTER, SECTIONS
from zapas.dashboard.analysts import parts
from zapas.dashboard.analysts.choices import WORDS
from zapas.dashboard.analysts.fields import Fields, typed_in
from zapas.dashboard.analysts.steps.editing import Desk, offer_saving
from zapas.dashboard.shared import markup
from zapas.dashboard.shared.visit import choose
from zapas.recipe.draft import write_unless_changed
from zapas.recipe.home import keep
from zapas_core.errors import ZapasError
from zapas_core.messages import N_

_TITLES = {
    authors.PAGE_ONE: N_("Page one"),
    **{key: title for key, (title, _write) in SECTIONS.items()},
    **END_MATTER,
}
_PICTURES_FOLDER = "figures"


def show(desk: Desk) -> None:
    _ = desk.visit.language
    with st.container(key="panel-text"), parts.problems_shown(_("The text cannot be read"), _):
        with st.container(horizontal=True, vertical_alignment="center"):
            parts.part("heading", _("Authors' text"))
            codes = sorted(LANGUAGES, key=lambda code: code != _.code)
            code = choose("text", _("Language"), {c: _(WORDS[c]) for c in codes}, width=200)
        advice = _(
            "Your text opens its section, and Zapas's follows. A blank line starts a paragraph, "
            "## a subheading, and - an item of a list."
        )
        markup.paragraph(advice, "note")
        _show_sections(desk, authors.text_file(desk.draft.path, code))


def _show_sections(desk: Desk, path: Path) -> None:
    _, key = desk.visit.language, desk.key(path.name)
    seen = path.read_bytes() if path.is_file() else None
    start = authors.by_section(authors.read_file(path)) if path.exists() else {}
    typed = typed_in(desk.visit, key)
    fields, sections = Fields(key, typed), dict(start)
    # A section that the report lacks is shown too, so that it can be moved.
    for name in dict.fromkeys([*_TITLES, *start]):
        title = _(_TITLES[name]) if name in _TITLES else parts.literally(f"# {name}")
        is_open = name in start or name in typed.values or name == "environment"
        with st.expander(title, expanded=is_open, key=f"{key}-{name}-{typed.generation}"):
            text = fields.paragraphs(
                name, title, start.get(name, ""), height=170, label_visibility="collapsed"
            )
        sections[name] = text.strip("\n").rstrip()
        try:
            _check(name, sections[name], path)
        except ZapasError as error:
            fields.problems[name] = _(error.message)
    fields.explain({})
    _offer_inserting(desk, path.parent)
    sections = {name: text for name, text in sections.items() if text}

    def save() -> None:
        if desk.draft.seen is None:
            keep(desk.visit.warehouse, desk.draft)
        if sections != start:
            write_unless_changed(path, authors.as_text(sections).encode("utf-8"), seen)

    offer_saving(desk, fields, start, save, unsaved=sections != start)


def _check(name: str, text: str, path: Path) -> None:
    if re.search(r"^\s*#(\s|$)", text, re.MULTILINE):
        raise ZapasError("A line cannot start with a single #. For a subheading, write ##.")
    authors.parse_text(authors.as_text({name: text}), path, SECTIONS | END_MATTER)


def _offer_inserting(desk: Desk, folder: Path) -> None:
    _ = desk.visit.language
    with st.expander(_("Add a picture or a table")):
        file = st.file_uploader(_("A picture (PNG, JPEG, SVG) or a table (CSV)"))
        if file is None:
            return
        with parts.problems_shown(_("The file was not kept"), _):
            name = inserts.plain_name(f"{_PICTURES_FOLDER}/{Path(file.name).name}")
            content, path = file.getvalue(), folder / name
            inserts.as_insert(name, content, name)
            if path.is_file() and path.read_bytes() != content:
                raise ZapasError("Another file of this name is there. Rename this one.")
            write_unless_changed(path, content, content if path.is_file() else None)
            markup.paragraph(_("Put this line into a section, with your own caption:"), "note")
            st.code(f"![{_('Caption')}]({name})", language=None)
