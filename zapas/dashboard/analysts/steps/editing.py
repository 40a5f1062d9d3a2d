"""A form over some keys of a stock file, and saving it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import streamlit as st

from reports.common.dossier import Dossier
from zapas.dashboard.analysts import parts
from zapas.dashboard.analysts.fields import Fields, typed_in
from zapas.dashboard.analysts.form import Form
from zapas.dashboard.shared import jobs, markup
from zapas.dashboard.shared.visit import Visit
from zapas.pipeline import Request, run_stock_file
from zapas.readiness import Readiness
from zapas.recipe.draft import Draft
from zapas.recipe.home import keep
from zapas.recipe.stockfile import Recipe, checked, problems_in
from zapas.settings.validation import bare_reason
from zapas_core.errors import ZapasError
from zapas_core.messages import N_, joined


@dataclass(frozen=True)
class Desk:
    """What every step works on."""

    visit: Visit
    dossier: Dossier
    draft: Draft
    ready: Readiness

    def key(self, name: str) -> str:
        return f"{name}-{self.dossier.stock.id}"

    @property
    def busy(self) -> bool:
        return any(jobs.is_running(self.visit, self.key(name)) for name in ("run", "sign"))

    def run(self, draft: Draft, *, replace: bool = False) -> None:
        """Start what `zapas run` would do, short of writing reports."""
        warehouse, request = self.visit.warehouse, Request(Path(), (), None, replace)
        _ = self.visit.language
        jobs.start(
            self.visit,
            self.key("run"),
            _("Renewing what is out of date"),
            lambda progress: list(run_stock_file(warehouse, checked(draft), request, progress)),
        )


@dataclass(frozen=True)
class Edit:
    """`keys` are the stock file's top-level keys that the form may change."""

    desk: Desk
    name: str
    keys: Sequence[str]
    suggest: Callable[[str], Sequence[str]] = lambda path: ()
    offer: Callable[[str], Mapping[str, str]] = lambda path: {}

    @cached_property
    def start(self) -> dict[str, Any]:
        return {key: value for key, value in self.desk.draft.values().items() if key in self.keys}

    @cached_property
    def form(self) -> Form:
        key, _ = self.desk.key(self.name), self.desk.visit.language
        return Form(Recipe, key, _, self.suggest, self.offer, typed_in(self.desk.visit, key))

    def judged(self, values: Mapping[str, Any]) -> Draft | None:
        """The stock file with the form's values; None, with each reason beside its field."""
        _, fields = self.desk.visit.language, self.form.fields
        draft = self.desk.draft.updated({key: values.get(key) for key in self.keys})
        problems = problems_in(draft)
        fields.explain({key: _(bare_reason(problem)) for key, problem in problems.items()})
        return None if fields.problems else draft

    def offer_saving(self, draft: Draft | None) -> None:
        """`draft` is None while a field is wrong."""
        desk = self.desk

        def save() -> None:
            assert draft is not None
            kept = keep(desk.visit.warehouse, draft)
            if {"assessments", "advice"} & kept.values().keys():
                desk.run(kept)

        unsaved = draft is None or draft.text != desk.draft.text
        offer_saving(desk, self.form.fields, self.start, save, unsaved=unsaved)


def offer_saving(
    desk: Desk, fields: Fields, start: object, save: Callable[[], None], *, unsaved: bool
) -> None:
    """Save and Discard. A file that is no longer at `start` is not saved over unannounced."""
    _, typed = desk.visit.language, fields.typed
    assert typed is not None
    if not typed.values:
        typed.over = start
    with st.container(key="saving"):
        status = st.container()
        with st.container(horizontal=True, vertical_alignment="center"):
            parts.button(_("Save"), fields.key, type="primary", disabled=desk.busy)
            st.button(_("Discard"), on_click=typed.forget)
            markup.paragraph(_("Not saved yet") if unsaved else _("All is saved"), "note")
    saved = False
    with (
        status,
        parts.problems_shown(_("Nothing was saved"), _),
        parts.answering(fields.key) as asked,
    ):
        if asked and fields.problems:
            # A wrong field may be folded away.
            wrong = [f"{path}: {said}" if path else said for path, said in fields.problems.items()]
            raise ZapasError(joined([N_("Mend the fields that are marked."), *wrong]))
        if asked:
            over, typed.over = typed.over, start
            if over != start:
                raise ZapasError(
                    "The file was changed elsewhere while you typed. The form now shows those "
                    "changes, with yours over them. Look it through and save again, or discard "
                    "yours."
                )
            save()
            typed.forget()
            saved = True
    if saved:
        st.rerun()
