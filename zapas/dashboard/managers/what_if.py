"""What if: any TAC's forecast and risk, from the stored draws. Nothing is refitted or stored."""

import math
from dataclasses import dataclass

import streamlit as st

from reports.advice import what_if
from reports.advice.summary import (
    advice_sentence,
    interval_heading,
    interval_text,
    options_table,
    probability,
    signed,
)
from reports.common.blocks import Block
from reports.common.document import Fact
from reports.common.language import Language
from reports.stock.series import stock_tonnes, tonnes
from warehouse.results.advice import Advice, Option
from warehouse.storage.database import Warehouse
from zapas.advice.options import Outlook
from zapas.advice.service import outlook
from zapas.dashboard.shared import markup
from zapas.dashboard.shared.glance import trusted
from zapas.dashboard.shared.header import open_stock
from zapas.dashboard.shared.numbers import number_field
from zapas.dashboard.shared.reading import dossier_of, until_changed
from zapas.dashboard.shared.render import show_blocks
from zapas.dashboard.shared.visit import Visit

_CURVE_POINTS = 20
_LARGEST_TAC = 1e9


@dataclass(frozen=True)
class _Range:
    """The TACs on the slider. `curve` runs from no catch to `end_t`."""

    outlook: Outlook
    end_t: float
    step_t: float
    curve: tuple[Option, ...]


def show_what_if(visit: Visit) -> None:
    dossier = open_stock(visit, resets=("tac",))
    if dossier is None:
        return
    _, advice = visit.language, dossier.advice
    if advice is None or advice.tac_t is None or not advice.forecast:
        needs = _("Trying a TAC takes advice from a model, such as CSA or the production model.")
        said = f"{advice_sentence(dossier, _)} {needs}"
        markup.next_step(_("There is no forecast for this stock"), said)
        return
    offered = _range_of(visit.warehouse, dossier.stock.id)
    tac = _asked_tac(advice.tac_t)
    _show_controls(visit, advice, offered, tac)
    tried = offered.outlook.option(tac)
    sentence, level = what_if.verdict(advice, tried, _)
    markup.part("finding", sentence, trusted(level, dossier), _facts(advice, tried, _))
    blocks: list[Block] = [what_if.forecast_figure(advice, tried, offered.curve[0], _)]
    if tried.risk is not None:
        blocks.append(what_if.risk_figure(advice, tried, offered.curve, _))
    blocks.append(options_table(advice, [tried, *advice.options], _))
    show_blocks(blocks, _, f"{dossier.stock.id}-what-if")


@until_changed
def _range_of(warehouse: Warehouse, stock: str) -> _Range:
    advice = dossier_of(warehouse, stock).advice
    assert advice is not None
    view = outlook(warehouse, advice)
    stock_t = next(each.median_t for each in advice.forecast if each.year == advice.year)
    reach = max(2 * (advice.tac_t or 0), 2 * (advice.last_tac_t or 0), stock_t / 3, 1)
    step = 10.0 ** math.floor(math.log10(reach / 50))
    end = 10 * step * math.ceil(reach / step / 10)
    curve = tuple(view.option(end * n / _CURVE_POINTS) for n in range(_CURVE_POINTS + 1))
    return _Range(view, end, step, curve)


def _asked_tac(advised: float) -> float:
    try:
        asked = float(st.query_params.get("tac", ""))
    except ValueError:
        return advised
    return asked if 0 <= asked <= _LARGEST_TAC else advised


def _show_controls(visit: Visit, advice: Advice, offered: _Range, tac: float) -> None:
    """A slider and a box, both set from the address and writing to it."""
    _ = visit.language
    slider, box = f"tac-slider-{advice.id}", f"tac-box-{advice.id}"
    st.session_state[slider] = min(tac, offered.end_t)
    form = "%.0f" if offered.step_t >= 1 else "%.2f"

    def store(tried: float | None) -> None:
        st.session_state.pop(box, None)
        if tried is None:
            st.query_params.pop("tac", None)
        else:
            st.query_params["tac"] = f"{tried:.10g}"

    with st.container(key="controls", horizontal=True, vertical_alignment="top", gap="medium"):
        st.slider(
            _("TAC for {year}, t", year=advice.year),
            max_value=offered.end_t,
            min_value=0.0,
            step=offered.step_t,
            format=form,
            key=slider,
            on_change=lambda: store(st.session_state[slider]),
        )
        shown = tac if "tac" in st.query_params else round(tac, 0 if tac >= 10 else 2)
        number_field(
            _("Or type it"),
            shown,
            _,
            key=box,
            least=0,
            most=_LARGEST_TAC,
            on_change=store,
            width=170,
        )
        st.button(_("Back to the advice"), key="back-to-advice", on_click=store, args=(None,))


def _facts(advice: Advice, tried: Option, _: Language) -> list[Fact]:
    after = tried.next_year
    change = ""
    if tried.change is not None:
        change = _("{change} on {year}", change=signed(tried.change, _), year=advice.year - 1)
    advised = _("risk {risk}", risk=probability(advice.risk, _)) if advice.risk is not None else ""
    return [
        Fact(_("This TAC"), what_if.tried_tonnes(advice, tried, _), change),
        Fact(_("Share of the stock caught"), _.percent(tried.rate and min(tried.rate, 1))),
        Fact(
            _("Stock in {year}", year=after.year),
            stock_tonnes(after.median_t, _),
            f"{interval_heading(advice, _)}: {interval_text(after, _)}",
        ),
        Fact(_("Advised TAC"), tonnes(advice.tac_t or 0, _), advised),
    ]
