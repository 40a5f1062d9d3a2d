"""The papers' figures and tables, held to what SQL gives for the demo."""

import numpy as np
import pytest

from reports.common.blocks import Figure, Table
from reports.common.language import Language
from reports.methods.zones.blocks import zones_blocks
from warehouse.storage.database import Warehouse
from zapas.api.keeping import sql
from zapas.publishing.dossier import load_dossier

EN = Language("en")


def captioned(blocks, words):
    [found] = [
        each for each in blocks if isinstance(each, Figure | Table) and words in each.caption
    ]
    return found


def diagnostics(db, stock, name, shared=True):
    assessed = load_dossier(Warehouse.at(db, shared=shared), stock).named(name)
    return assessed.presentation.diagnostics(assessed.run, EN)


def test_each_zone_has_its_own_models_figures_in_its_column(demo_db):
    shared = Warehouse.at(demo_db, shared=True)
    kuril, kamchatka = (load_dossier(shared, f"grenadier-{z}") for z in ("kuril", "kamchatka"))
    blocks = zones_blocks([kuril, kamchatka], EN)
    drawn = captioned(blocks, "Status and process error").data.query("quantity == 'b_bmsy'")
    indices = captioned(blocks, "The fishery and the stock").data.query("quantity == 'index'")
    for dossier in (kuril, kamchatka):
        stored = sql(
            f"FROM estimates WHERE stock = '{dossier.stock.id}' AND assessment = 'production' "
            "AND quantity = 'b_bmsy' ORDER BY year",
            db=demo_db,
        )["value"]
        zone = dossier.zone_name(EN)
        assert drawn.loc[drawn["zone"] == zone, "value"].tolist() == stored.tolist()
        [row] = [row for row in captioned(blocks, "Productivity").rows if row[0] == zone]
        assert row[4].startswith(f"{stored.iloc[-1]:.2f} (")
        assert np.log(indices.loc[indices["zone"] == zone, "value"]).mean() == pytest.approx(0)
    for figure in (each for each in blocks if isinstance(each, Figure)):
        figure.chart.to_dict(validate=True)
    assert zones_blocks([kuril], EN) == []


def test_the_histogram_holds_every_haul_of_the_last_survey(demo_db):
    bins = captioned(diagnostics(demo_db, "anchovy", "survey"), "Hauls by their catch").data
    densities = sql(
        "SELECT catch_kg / 1000 / swept_area_km2 AS t FROM hauls WHERE stock = 'anchovy' "
        "QUALIFY year = max(year) OVER ()",
        db=demo_db,
    )["t"]
    assert bins["hauls"].tolist() == np.histogram(densities, 20, (0, densities.max()))[0].tolist()


def test_single_vessels_catches_are_drawn_for_analysts_alone(demo_db):
    public = diagnostics(demo_db, "tanner-crab", "polynomial")
    private = diagnostics(demo_db, "tanner-crab", "polynomial", shared=False)
    for words in ("a different mark for each vessel", "before and after the outliers"):
        assert captioned(private, words).dashboard_only
        captioned(private, words).chart.to_dict(validate=True)
        assert not [each for each in public if words in getattr(each, "caption", "")]
    spread = captioned(public, "The vessels' mean catch").data
    crowded = sql(
        "SELECT date FROM daily_reports WHERE stock = 'tanner-crab' GROUP BY date "
        "HAVING count(DISTINCT vessel) >= 3",
        db=demo_db,
    )["date"]
    assert len(spread) > 10
    assert spread["date"].isin(crowded).all()


def test_catchability_is_given_with_its_limits(demo_db):
    table = captioned(diagnostics(demo_db, "tanner-crab", "leslie"), "Biomass on the fishing")
    [place] = [n for n, heading in enumerate(table.header) if heading.startswith("q")]
    scale = float(table.header[place].partition("× ")[2].replace(",", "") or 1)
    stored = sql(
        "SELECT value, lower, upper FROM estimates WHERE stock = 'tanner-crab' "
        "AND assessment = 'leslie' AND quantity = 'catchability' ORDER BY year DESC",
        db=demo_db,
    ).iloc[0]
    printed = table.rows[-1][place].replace("(", "").replace(")", "").replace("–", " ").split()
    assert [*map(float, printed)] == pytest.approx((stored * scale).tolist(), rel=0.006)
