"""Pieces that the analysts' pages share."""

from functools import cache
from importlib.resources import files

import streamlit as st


def add_stylesheet() -> None:
    st.html(f"<style>{_stylesheet()}</style>")


@cache
def _stylesheet() -> str:
    return (files("zapas.dashboard.analysts") / "assets" / "style.css").read_text(encoding="utf-8")
