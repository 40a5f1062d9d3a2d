"""Write the tutorial's crab.xlsx from the demo's simulated king crab.

python -m docs.tutorial.make_workbook
"""

import tempfile
from pathlib import Path

import pandas as pd

from zapas.demo_basin import write_basin

TITLE = "Simulated records for the Zapas tutorial. This stock does not exist."


def sheets(folder: Path) -> dict[str, pd.DataFrame]:
    reports = pd.read_csv(folder / "daily_reports.csv", parse_dates=["date"])
    reports = reports[reports["date"].between("2023-11-01", "2026-10-31")]
    fleet = {
        "Date": reports["date"].dt.strftime("%d.%m.%Y"),
        "Vessel": reports["vessel"],
        "Baskets hauled": reports["effort"],
        "Catch, kg": (1000 * reports["catch_t"]).round(),
    }
    hauls = pd.read_csv(folder / "hauls.csv").query("year >= 2015")
    return {
        "Fleet": pd.DataFrame(fleet),
        "Survey": hauls.drop(columns=["date", "lat", "lon", "depth_m"]),
        "Strata": pd.read_csv(folder / "strata.csv"),
        "Catches": pd.read_csv(folder / "catches.csv").query("year >= 2015"),
    }


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        write_basin(Path(scratch))
        tables = sheets(Path(scratch) / "king-crab")
    with pd.ExcelWriter(Path(__file__).with_name("crab.xlsx"), engine="xlsxwriter") as workbook:
        for name, table in tables.items():
            table.to_excel(workbook, sheet_name=name, startrow=2, index=False)
            workbook.sheets[name].write(0, 0, TITLE)
            workbook.sheets[name].set_column(0, len(table.columns), 16)
