"""Numbers as people type them. Streamlit's own field drops a comma, and reads 600,5 as 6005."""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

import streamlit as st

from reports.common.language import Language
from zapas.dashboard.shared import markup

_PLAIN = re.compile(r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)(e[+-]?[0-9]+)?", re.IGNORECASE)
_SPACED = re.compile(r"[+-]?[0-9]{1,3}( [0-9]{3})+([.,][0-9]*)?")
_WITH_COMMAS = re.compile(r"[+-]?[1-9][0-9]{0,2}(,[0-9]{3})+(\.[0-9]*)?")
_EITHER_WAY = re.compile(r"[+-]?[1-9][0-9]{0,2},[0-9]{3}")


@dataclass(frozen=True)
class Entry:
    """What a field holds. `value` is None if it is empty, or wrong: then `problem` says how."""

    value: int | float | None
    problem: str = ""


def read_number(text: str, language: Language) -> int | float | None:
    """Read a decimal comma or point, with spaces between the thousands; None if it is no number.

    In English `1,200` could be 1200 or 1.2, and so is neither.
    """
    text = _tidied(text)
    if _is_ambiguous(text, language):
        return None
    if _SPACED.fullmatch(text):
        text = text.replace(" ", "")
    elif _WITH_COMMAS.fullmatch(text) and not _EITHER_WAY.fullmatch(text):
        text = text.replace(",", "")
    text = text.replace(",", ".")
    if not _PLAIN.fullmatch(text) or not math.isfinite(float(text)):
        return None
    return int(text) if text.lstrip("+-").isdigit() else float(text)


def write_number(value: float | None, language: Language) -> str:
    """As it would be typed, so that `read_number` gives it back."""
    if value is None:
        return ""
    text = str(value).removesuffix(".0")
    return text.replace(".", ",") if language.code == "ru" else text


def read_entry(
    text: str, _: Language, *, least: float = -math.inf, most: float = math.inf, whole: bool = False
) -> Entry:
    """Read a field's text, and say what is wrong with it."""
    text, value = _tidied(text), read_number(text, _)
    if not text:
        return Entry(None)
    if _is_ambiguous(text, _):
        large, small = text.replace(",", ""), text.replace(",", ".")
        return Entry(None, _("Type either {large} or {small}.", large=large, small=small))
    if value is None:
        return Entry(None, _("“{text}” is not a number.", text=text))
    if whole and value != int(value):
        return Entry(None, _("Type a whole number."))
    if value < least:
        return Entry(None, _("Type {least} or more.", least=write_number(least, _)))
    if value > most:
        return Entry(None, _("Type {most} or less.", most=write_number(most, _)))
    return Entry(int(value) if whole else value)


def number_field(
    label: str,
    value: float | None,
    _: Language,
    *,
    key: str,
    least: float = -math.inf,
    most: float = math.inf,
    whole: bool = False,
    on_change: Callable[[int | float | None], None] | None = None,
    help: str | None = None,
    placeholder: str | None = None,
    width: int | Literal["stretch"] = "stretch",
) -> Entry:
    """A field that shows `value` until the user types, and again whenever `value` changes.

    Wrong text stays, with the reason under it. `on_change` gets only a right number, or None for
    an emptied field. The text is `st.session_state[key]`: delete that to put `value` back.
    """
    state, given = st.session_state, f"{key}-given"

    def entry() -> Entry:
        return read_entry(state[key], _, least=least, most=most, whole=whole)

    def tell() -> None:
        if on_change and not entry().problem:
            on_change(entry().value)

    if key not in state or state.get(given, (value, _.code)) != (value, _.code):
        state[key] = write_number(value, _)
    state[given] = (value, _.code)
    with st.container(width=width, gap="xxsmall"):
        st.text_input(
            label, key=key, on_change=tell, help=help, placeholder=placeholder, autocomplete="off"
        )
        if problem := entry().problem:
            markup.part("problem", problem)
    return entry()


def _tidied(text: str) -> str:
    return " ".join(text.split()).replace("\N{MINUS SIGN}", "-")


def _is_ambiguous(text: str, language: Language) -> bool:
    return language.code == "en" and bool(_EITHER_WAY.fullmatch(text))
