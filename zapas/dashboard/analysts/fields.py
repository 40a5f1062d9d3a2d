"""A form's fields: each keeps what was typed, and has a place beside it for what is wrong."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import count
from pathlib import Path
from typing import Any, TypeVar

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from zapas.dashboard.shared import markup
from zapas.dashboard.shared.visit import Visit

T = TypeVar("T")
# Typing counts after this pause, so that a reload loses no more.
_PAUSE = "600ms"
_generations = count()


@dataclass
class Typed:
    """What has been put into a form and not saved, by field.

    `over` is what the form was showing when the typing began.
    """

    values: dict[str, Any] = field(default_factory=dict)
    over: Any = None
    generation: int = field(default_factory=lambda: next(_generations))

    def forget(self) -> None:
        self.values, self.over, self.generation = {}, None, next(_generations)


_kept: dict[tuple[Path, str], Typed] = {}


def typed_in(visit: Visit, form: str) -> Typed:
    """The server keeps it, since a reload starts a new session. Only analysts have forms."""
    visit.warehouse.require_analyst()
    return _kept.setdefault((visit.warehouse.path, form), Typed())


@dataclass
class Fields:
    """Fields go by dotted paths, as problems do. A label is Markdown.

    With `typed`, a field that nobody has touched follows its starting value. Without, the fields
    last as long as the visit, and `key` must change with their starting values.
    """

    key: str
    typed: Typed | None = None
    problems: dict[str, str] = field(default_factory=dict)
    _places: dict[str, DeltaGenerator] = field(default_factory=dict)

    def text(self, path: str, label: str, start: str, hint: str = "", **options: Any) -> str:
        live = _PAUSE if self.typed else False
        options |= {"placeholder": hint, "autocomplete": "off", "live": live}
        return self._drawn(path, start, st.text_input, label, **options) or ""

    def paragraphs(self, path: str, label: str, start: str, **options: Any) -> str:
        return self._drawn(path, start, st.text_area, label, **options) or ""

    def switch(self, path: str, label: str, start: bool) -> bool:
        return bool(self._drawn(path, start, st.checkbox, label))

    def choice(
        self, path: str, label: str, start: Any, names: Mapping[Any, str], **options: Any
    ) -> Any:
        """With a `placeholder`, it can be left blank."""
        offered = _with(names, [start, self._held(path, None)])
        options |= {"index": None if "placeholder" in options else 0}
        options |= {"format_func": lambda value: names.get(value, str(value))}
        return self._drawn(path, start, st.selectbox, label, offered, **options)

    def several(
        self, path: str, label: str, start: Sequence[Any], names: Mapping[Any, str], **options: Any
    ) -> list[Any]:
        offered = _with(names, [*start, *self._held(path, ())])
        options |= {"select_all": False, "format_func": lambda value: names.get(value, str(value))}
        return list(self._drawn(path, list(start), st.multiselect, label, offered, **options))

    def place(self, path: str) -> None:
        """Keep this spot for what is wrong at the path, or under it where no field is drawn."""
        self._places[path] = st.empty()

    def explain(self, problems: Mapping[str, str]) -> None:
        """Say each at the nearest place. What could not even be read comes first."""
        said: dict[str, list[str]] = {}
        self.problems = {**problems} | self.problems
        for path, problem in self.problems.items():
            while path and path not in self._places:
                path = re.sub(r"(^|[.\[])[^.\[]*$", "", path)
            said.setdefault(path, []).append(problem[:1].upper() + problem[1:])
        for path, sentences in said.items():
            with self._places.get(path) or st.container():
                markup.part("problem", " ".join(dict.fromkeys(sentences)))

    def _held(self, path: str, start: T) -> T:
        return self.typed.values.get(path, start) if self.typed else start

    def _drawn(
        self, path: str, start: Any, widget: Callable[..., Any], *given: Any, **options: Any
    ) -> Any:
        typed, key = self.typed, f"{self.key}-{path}"
        if typed:
            key += f"-{typed.generation}-{hash(repr(start))}"
        if key not in st.session_state:
            st.session_state[key] = self._held(path, start)

        def keep() -> None:
            if typed:
                typed.values[path] = st.session_state[key]

        # With no key of its own it would be made anew, and lose its typing, when the form shifts.
        with st.container(gap="xxsmall", key=f"field-{key}"):
            value = widget(*given, key=key, on_change=keep, persist_state="session", **options)
            self.place(path)
        return value


def _with(names: Mapping[Any, str], more: Sequence[Any]) -> list[Any]:
    return list(dict.fromkeys([*names, *(each for each in more if each is not None)]))
