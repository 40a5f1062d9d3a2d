"""What the dashboard and the report are given of a stock."""

import shutil
from dataclasses import replace

from reports.common.language import Language
from reports.stock.series import run_label
from warehouse.records.stocks import load_stock, save_stock
from warehouse.storage.database import Warehouse
from zapas.api.keeping import sql
from zapas.dashboard.shared import markup
from zapas.dashboard.shared.glance import glance_at
from zapas.publishing.dossier import load_dossier

EN = Language("en")


def test_the_stock_page_prints_the_interval_that_sql_gives(demo_db):
    glance = glance_at(load_dossier(Warehouse.at(demo_db), "tanner-crab"), EN)
    [(lower, upper)] = sql(
        "SELECT lower, upper FROM estimates WHERE stock = 'tanner-crab' AND assessment = 'csa' "
        "AND quantity = 'biomass' AND coalesce(series, 'legal') = 'legal' "
        "ORDER BY year DESC, series NULLS LAST LIMIT 1",
        db=demo_db,
    ).to_numpy()
    shown = markup.macros("zapas.dashboard").answer(glance)
    lower, upper = float(f"{lower:.3g}"), float(f"{upper:.3g}")
    assert f"95% interval: {lower:,.0f}–{upper:,.0f}" in shown


def test_only_the_scenarios_with_names_of_their_own_are_labelled_by_them(demo_db):
    dossier = load_dossier(Warehouse.at(demo_db), "grenadier-kuril")
    leading, other = (run_label(dossier, dossier.named(n), EN) for n in ("production", "symmetric"))
    assert other == f"{leading}: symmetric"


def test_no_tac_is_shown_once_the_rule_has_left_the_stock_file(demo_db, tmp_path):
    warehouse = Warehouse.at(shutil.copy(demo_db, tmp_path))
    stock = load_stock(warehouse, "tanner-crab")
    definition = stock.definition.model_copy(update={"advice": {}})
    save_stock(warehouse, replace(stock, definition=definition))
    dossier = load_dossier(warehouse, stock.id)
    assert "no harvest rule" in glance_at(dossier, EN).advice
    assert not dossier.out_of_date
