"""Write a small warehouse just as a released format version stored it.

python -m tests.warehouse.formats.write 1 old.duckdb

It uses none of today's code. `N.sql` holds the whole file, and is never edited once released.
"""

import sys
from pathlib import Path

import duckdb

FOLDER = Path(__file__).parent


def write(version, path):
    script = (FOLDER / f"{version}.sql").read_text(encoding="utf-8")
    with duckdb.connect(path, config={"storage_compatibility_version": "v1.4.0"}) as connection:
        connection.execute(script)


if __name__ == "__main__":
    write(*sys.argv[1:])
