"""What the analysts' pages read, with ten million simulated reports: CPU time and rows sent.

python -m benchmarks.analysts [REPORTS]
"""

import json
import sys
import tempfile
from pathlib import Path
from time import process_time

import duckdb

import zapas
from reports.common.language import Language
from warehouse.records import browsing, inventory, positions
from warehouse.storage.database import Warehouse
from zapas.dashboard.analysts.map_chart import LAYERS, map_specification

KIND, STOCK = "daily_reports", "simulated"

# 1,500 vessels on a ground of 10 by 30 degrees, across the 180th meridian.
REPORTS = """
    SELECT DATE '2005-01-01' + (n // 1500)::INTEGER AS date, concat('v', n % 1500) AS vessel,
           round(1 + random(), 3) AS catch_t, 100 AS effort, concat('g', n % 3) AS gear,
           round(53 + 10 * random(), 4) AS lat,
           round((345 + 30 * random()) % 360 - 180, 4) AS lon, 100 + n % 400 AS depth_m
    FROM range($reports) AS numbers (n)
"""


def measure(warehouse: Warehouse) -> None:
    def timed(name, read, *arguments):
        start = process_time()
        answer = read(*arguments)
        print(f"{name:28} {process_time() - start:5.2f} CPU s")
        return answer

    timed("Assess: filters", browsing.facets, warehouse, KIND, STOCK)
    timed("Assess: live count", browsing.count_records, warehouse, KIND, STOCK, "depth_m < 300")
    timed("Data: coverage", inventory.coverage, warehouse, STOCK)
    view = timed("Map: extent", positions.extent, warehouse, KIND, STOCK)
    cells = timed("Map: cells", positions.gridded, warehouse, KIND, STOCK, None, view)
    chart = timed("Map: chart", map_specification, cells, LAYERS["effort"], view, None, Language())
    print(
        f"The map of {cells['records'].sum():,} reports has {len(cells):,} cells, "
        f"and is {len(json.dumps(chart)) / 1000:.0f} kB of JSON with its coast"
    )


def main(reports: int) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        file, db = Path(scratch) / "reports.csv", Path(scratch) / "zapas.duckdb"
        duckdb.sql(REPORTS, params={"reports": reports}).write_csv(str(file))
        zapas.import_records(KIND, file, stock=STOCK, db=db)
        measure(Warehouse.at(db))


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 10_000_000)
