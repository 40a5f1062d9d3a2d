"""Records in use that the files of a stock file do not hold."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass

from duckdb import DuckDBPyConnection

from warehouse.records import claims
from warehouse.storage.kinds import KINDS
from warehouse.storage.sqltext import sql_file


@dataclass(frozen=True)
class Strays:
    """Those of one file, whose last import among them is `number`.

    They are `in_part` where the files have the records but not all their figures, and `lapsed`
    where their file was corrected rather than continued; a listed file may then still hold them
    `elsewhere`. `listed` is by a stock file, at the time.
    """

    kind: str
    number: int
    file: str
    path: str | None
    listed: bool
    in_part: bool
    lapsed: bool
    elsewhere: bool
    tally: claims.Tally


def strays(
    connection: DuckDBPyConnection, stock: str, current: Collection[int]
) -> Iterator[Strays]:
    """`current` are the imports that stand for the files as they now are."""
    kinds = connection.execute(
        "SELECT DISTINCT kind FROM store.imports WHERE NOT list_contains($current, import) "
        "AND list_contains(store.imports_in_use($stock, $kinds), import) ORDER BY kind",
        {"stock": stock, "current": list(current), "kinds": list(KINDS)},
    ).fetchall()
    for (name,) in kinds:
        query = sql_file("strays", __name__).format(
            **claims.parts(KINDS[name]),
            tally=claims.TALLY,
            other_cells=claims.other_cells_sql(KINDS[name]),
        )
        rows = connection.execute(query, {"stock": stock, "current": list(current)}).fetchall()
        for number, file, path, listed, in_part, lapsed, elsewhere, *tally in rows:
            counted = claims.Tally(*tally)
            yield Strays(name, number, file, path, listed, in_part, lapsed, elsewhere, counted)
