"""One visitor's request. The address is the only state, so a link shows what its sender saw."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

import streamlit as st
from streamlit.navigation.page import StreamlitPage

from reports.common.language import Language
from warehouse.storage.database import Warehouse

# These stay in the address from page to page. Other parameters belong to one page.
_CARRIED = ("stock", "lang")


@dataclass(frozen=True)
class Visit:
    """`pages` are those that this visitor may open, by path; `here` is the one being shown."""

    warehouse: Warehouse
    language: Language
    pages: Mapping[str, StreamlitPage]
    here: str

    def link(self, path: str, label: str, *, current: bool = False, **query: str) -> None:
        """A link that keeps stock and language. The label is Markdown: our own wording only."""
        kept = {
            key: value
            for key, value in st.query_params.items()
            if key in _CARRIED or (path == self.here and "lang" in query)
        }
        key = "-".join(["current" if current else "link", path, *query.values(), label])
        with st.container(key=key, width="content"):
            st.page_link(self.pages[path], label=label, query_params=kept | query)

    def go(self, path: str, **query: str) -> None:
        """Leave for another page at once."""
        st.switch_page(self.pages[path], query_params={"lang": self.language.code, **query})


def choose(
    parameter: str,
    label: str,
    names: Mapping[str, str],
    *,
    width: int | Literal["stretch"] = 380,
    labelled: bool = False,
    resets: Sequence[str] = (),
) -> str:
    """A list whose choice is kept in the address. `names` gives each value's plain-text name.

    A new choice takes the parameters in `resets` out of the address.
    """
    values: Sequence[str] = list(names)
    asked = st.query_params.get(parameter)
    chosen = asked if asked is not None and asked in names else values[0]
    key = f"choose-{parameter}-{chosen}-{hash(tuple(names.items()))}"
    st.session_state[key] = chosen
    st.selectbox(
        label,
        values,
        format_func=names.__getitem__,
        key=key,
        on_change=_into_address(parameter, key, resets),
        label_visibility="visible" if labelled else "collapsed",
        width=width,
    )
    return chosen


def _into_address(parameter: str, key: str, resets: Sequence[str]) -> Callable[[], None]:
    def store() -> None:
        for stale in resets:
            st.query_params.pop(stale, None)
        if value := st.session_state[key]:
            st.query_params[parameter] = value
        else:
            st.query_params.pop(parameter, None)

    return store
