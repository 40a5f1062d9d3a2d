"""What Streamlit leaves to the browser: the page's language, its controls' words, and Back."""

import json
from functools import cache
from importlib.resources import files

import streamlit as st

from reports.common.language import Language
from zapas_core.messages import N_

# Each is exactly as Streamlit writes it.
_SHOWN = (
    N_("Select all"),
    N_("Select {count} matches"),
    N_("Add: {text}"),
    N_("No results"),
    N_("No options to select"),
    N_("Choose an option"),
    N_("Choose options"),
    N_("Choose or add an option"),
    N_("Choose or add options"),
    N_("Add an option"),
    N_("Add options"),
    N_("Copy to clipboard"),
    N_("Copied"),
    N_("File must be {size} or smaller."),
    N_("{kind} files are not allowed."),
    N_("Connection error"),
    N_(
        "Is Streamlit still running? If you accidentally stopped Streamlit, just restart it in "
        "your terminal:"
    ),
    N_("Streamlit server is not responding. Are you connected to the internet?"),
    N_("Page not found"),
    N_("The page that you have requested does not seem to exist. Running the app's main page."),
)
# These stand only in attributes, so a user's text that reads alike is left alone.
_LABELS = (
    N_("Open"),
    N_("Close"),
    N_("Clear all"),
    N_("Clear value"),
    N_("Help for {label}"),
    N_("Remove {text}"),
)


def adapt_browser(_: Language) -> None:
    shown, labels = (
        [(each.text, _(each)) for each in words if _(each) != each] for words in (_SHOWN, _LABELS)
    )
    call = f"window.zapas.speak(...{json.dumps([_.code, shown, labels])});"
    with st.container(key="script"):
        st.html(f"<script>{_script()}\n{call}</script>", unsafe_allow_javascript=True)


@cache
def _script() -> str:
    return (files("zapas.dashboard") / "assets" / "browser.js").read_text(encoding="utf-8")
