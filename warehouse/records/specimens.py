"""Doubts about measured animals, and the lines of the files that hold them."""

from collections.abc import Sequence

from duckdb import DuckDBPyConnection

from warehouse.storage.sqltext import sql_file
from zapas_core.messages import N_, Message, joined

SIZES = ("carapace_width_mm", "length_mm", "chela_height_mm")
# Centimetres are ten times off. A year of young animals is seldom five.
YEAR_FACTOR = 5
# Sizes stand apart where a gap of this factor cuts off no more than this share of a year's.
GAP_FACTOR, FEW = 1.8, 0.1
ENOUGH_ANIMALS = 10
# A claw is 0.1 to 0.3 of the width.
LEAST_CLAW, MOST_CLAW = 0.04, 0.8


def flag_specimens(connection: DuckDBPyConnection, stock: str) -> None:
    """Add to the table `flagged`."""
    limits = {"year_factor": YEAR_FACTOR, "gap": GAP_FACTOR, "few": FEW, "enough": ENOUGH_ANIMALS}
    for size in SIZES[:2]:
        query = sql_file("flags/sizes", __name__).format(size=size)
        connection.execute(query, limits | {"stock": stock})
    claws = {"least_claw": LEAST_CLAW, "most_claw": MOST_CLAW}
    connection.execute(sql_file("flags/animals", __name__), claws | {"stock": stock})


def flagged_lines(connection: DuckDBPyConnection, stock: str) -> list[tuple[str, str, Message]]:
    """Each flag on a stock's specimens, with a file and the lines of it that have the flag."""
    found = connection.execute(
        """
        SELECT flag, concat_ws(', ', file, sheet), min(line, 5), count(*)
        FROM (
            SELECT unnest(string_split(flags, ', ')) AS flag, import, line FROM store.specimens
            WHERE stock = ? AND replaced_by IS NULL AND flags IS NOT NULL
        )
        JOIN store.imports USING (import)
        GROUP BY flag, import, file, sheet ORDER BY import DESC, flag
        """,
        [stock],
    ).fetchall()
    return [(flag, file, lines_named(lines, rows)) for flag, file, lines, rows in found]


def lines_named(first: Sequence[int], rows: int) -> Message:
    if rows == 1:
        return N_("line {line}", line=first[0])
    lines = joined(map(str, first), ", ")
    if rows == len(first):
        return N_("lines {lines}", lines=lines)
    return N_("lines {lines} and {more:,} more", lines=lines, more=rows - len(first))
