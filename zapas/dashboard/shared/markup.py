"""Text on the page. Streamlit reads most strings as Markdown, so users' text goes through here."""

import re
from functools import cache
from typing import Any, Literal

import streamlit as st
from jinja2 import Environment, PackageLoader, StrictUndefined

Tone = Literal["plain", "note", "warning", "simulated"]


@cache
def macros(package: str) -> Any:
    """Those of a package's assets/parts.html."""
    environment = Environment(
        loader=PackageLoader(package, "assets"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    return environment.get_template("parts.html").module


def part(name: str, /, *values: object, **named: object) -> None:
    """Show a macro of assets/parts.html. Every value is escaped."""
    st.html(str(getattr(macros("zapas.dashboard"), name)(*values, **named)))


def literally(text: str) -> str:
    """Text for a label, which Streamlit would read as Markdown."""
    return re.sub(r"([!-/:-@\[-`{-~])", r"\\\1", text)


def title(text: str, subtitle: str = "") -> None:
    part("title", text, subtitle)


def paragraph(text: str, tone: Tone = "plain") -> None:
    part("paragraph", text, tone)


def next_step(what: str, advice: str, detail: str = "") -> None:
    """Say why there is nothing to show, and what to do about it."""
    part("next_step", what, advice, detail)
