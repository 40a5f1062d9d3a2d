"""The demo's files as bytes: the stock files kept with this package, and the simulated records."""

from collections.abc import Iterator
from functools import cache
from importlib.resources import files

import pandas as pd

from zapas.demo_basin.stocks import LAST_YEAR, StockRecords, simulate_basin

STOCKS = (
    "tanner-crab",
    "king-crab",
    "grenadier-kuril",
    "grenadier-kamchatka",
    "anchovy",
    "ilyin-ivanov-2018",
    "bakanev-2015",
    "flounder",
)

# Records are as coarse as an institute's: kilograms in a landing, whole metres, whole animals.
_DECIMALS = {
    "catch_t": 3,
    "catch_kg": 2,
    "catch_n": 0,
    "tac_t": 0,
    "effort": 2,
    "swept_area_km2": 5,
    "lat": 4,
    "lon": 4,
    "depth_m": 0,
    "carapace_width_mm": 1,
    "chela_height_mm": 1,
    "weight_kg": 3,
    "sampling_factor": 2,
    "value": 0,
}
_TRUE_QUANTITIES = {"biomass_t": "biomass", "ground_t": "biomass_on_ground"}


def stock_file_name(stock: str) -> str:
    """Where a stock's file lies within the demo's folder."""
    return f"{stock}/{stock}.toml"


@cache
def demo_files() -> dict[str, bytes]:
    """Every file, by its path within the demo's folder."""
    kept = files("zapas.demo_basin") / "files"
    contents = {"README.txt": (kept / "README.txt").read_bytes()}
    for stock in STOCKS:
        contents |= {f"{stock}/{file.name}": file.read_bytes() for file in (kept / stock).iterdir()}
    for stock, records in simulate_basin().items():
        contents |= {f"{stock}/{name}.csv": _csv(table) for name, table in _tables(records)}
    return contents


def _tables(records: StockRecords) -> Iterator[tuple[str, pd.DataFrame]]:
    for name, table in vars(records).items():
        if table is not None:
            yield name, _as_published(table) if name == "truth" else table


def _as_published(truth: pd.DataFrame) -> pd.DataFrame:
    """The truth in the form of estimates made elsewhere, so that it is shown beside ours."""
    known = truth[truth["year"] <= LAST_YEAR].rename(columns=_TRUE_QUANTITIES)
    return known.melt("year", var_name="quantity").assign(unit="t", source="Simulated truth")


def _csv(table: pd.DataFrame) -> bytes:
    text = table.round(_DECIMALS).to_csv(index=False, float_format="%.10g", lineterminator="\n")
    return text.encode("utf-8")
