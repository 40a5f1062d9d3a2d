"""The step that says what the stock is."""

import streamlit as st

from warehouse.records.stocks import usual_zones
from zapas.dashboard.analysts import parts
from zapas.dashboard.analysts.steps.editing import Desk, Edit
from zapas.dashboard.shared import markup, reading
from zapas.dashboard.shared.visit import Visit

_IN_SIGHT = ("name_ru", "name_en", "species", "season_start", "mean_weight_kg", "citation")
_RARE = ("zone_name_ru", "zone_name_en", "parent_zone", "simulated")
_TABLES = ("ground", "labels")


def show(desk: Desk) -> None:
    _, zones = desk.visit.language, zone_names(desk.visit)
    keys = ("zone", *_IN_SIGHT, *_RARE, *_TABLES)
    edit = Edit(desk, "stock", keys, offer=lambda path: zones if path.endswith("zone") else {})
    form = edit.form
    with st.container(key="desk"):
        with st.container(key="narrow"):
            with st.container(key="panel-stock"):
                parts.part("heading", _("Stock and zone"))
                values = {"zone": form.field("zone", edit.start.get("zone"), _("Fishing zone"))}
                values |= form.members("", edit.start, _IN_SIGHT)
                with st.expander(_("More settings")):
                    values |= form.members("", edit.start, _RARE)
                values |= form.members("", edit.start, _TABLES)
                form.fields.place("")
            edit.offer_saving(edit.judged(values))
        with st.container(key="wide"), st.container(key="panel-file"):
            parts.part("heading", _("The stock file"))
            said = _(
                "These pages keep all that you set in {path}, and your files beside it.",
                path=str(desk.draft.path),
            )
            markup.paragraph(said, "note")
            st.code(desk.draft.text, language="toml", wrap_lines=True)


def zone_names(visit: Visit) -> dict[str, str]:
    warehouse = visit.warehouse
    zones = reading.zones(warehouse) if warehouse.exists else usual_zones()
    return {
        code: f"{code} {visit.language.name(zones[code], '')}".strip() for code in sorted(zones)
    }
