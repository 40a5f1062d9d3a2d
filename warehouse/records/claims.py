"""Which files hold which records, as SQL for each kind.

A record belongs to the import that loaded it, but other files may hold it too. Each claims its key
until a correction of that file lets it go. A record on line 0 was carried over from other files.
"""

from dataclasses import dataclass

from duckdb import DuckDBPyConnection

from warehouse.storage.kinds import Kind
from warehouse.storage.sqltext import has_rows, identifier, sql_file
from zapas_core.messages import N_, Message, counted, joined


def key_sql(kind: Kind) -> str:
    """A key in the form that all kinds share: `stock`, `moment` and `name`."""
    first, *others = map(identifier, kind.key)
    moment = f"({first} - DATE '1970-01-01')::INTEGER" if is_daily(kind) else first
    name = " || chr(31) || ".join(f"coalesce({each}, '')" for each in others)
    return f"stock, coalesce({moment}, 0) AS moment, {name} AS name"


def is_daily(kind: Kind) -> bool:
    return kind.key[0] == "date"


def parts(kind: Kind) -> dict[str, str]:
    """What the queries on claims are filled in with."""
    key = key_sql(kind)
    year = "year(date)" if is_daily(kind) else "year"
    tonnes = "catch_t" if "catch_t" in kind.columns else "NULL::DOUBLE"
    return {
        "kind": kind.name,
        "place": key,
        "claims": sql_file("claims", __name__).format(kind=kind.name, place=key),
        "in_use": f"SELECT rowid AS id, {key}, {year} AS of_year, {tonnes} AS tonnes, "
        f"* EXCLUDE (stock) FROM store.{kind.name} WHERE replaced_by IS NULL",
    }


def other_cells_sql(kind: Kind) -> str:
    """SQL for a figure in a column that is not in the list `given`."""
    return " OR ".join(
        f"({identifier(name)} IS NOT NULL AND NOT list_contains(given, '{name}'))"
        for name in kind.columns
        if name not in ("stock", *kind.key)
    )


def has_lapses(connection: DuckDBPyConnection, kind: str, stock: str) -> bool:
    """Whether a corrected file ever dropped records of this kind that were left in use."""
    if not has_rows(connection, "store.claims WHERE state = 'lapsed'"):
        return False
    query = (
        "FROM store.claims JOIN store.imports USING (import) "
        "WHERE state = 'lapsed' AND kind = ? AND stock = ? LIMIT 1"
    )
    return bool(connection.execute(query, [kind, stock]).fetchall())


def left_behind(connection: DuckDBPyConnection, number: int) -> int:
    """How many keys an import dropped from its file, while their records stay in use."""
    query = (
        "SELECT count(DISTINCT (stock, moment, name)) FROM store.claims "
        "WHERE import = ? AND state IN ('lapsed', 'spared')"
    )
    return int(connection.execute(query, [number]).fetchall()[0][0])


# Aggregates over `in_use`, which make a `Tally`.
TALLY = "count(*), min(of_year), max(of_year), fsum(tonnes)"


@dataclass(frozen=True)
class Tally:
    """Some records, as a message speaks of them."""

    records: int
    first_year: int | None
    last_year: int | None
    tonnes: float | None

    @property
    def words(self) -> Message:
        records = counted("{n} record", "{n} records", self.records)
        years = "-".join(map(str, dict.fromkeys(filter(None, [self.first_year, self.last_year]))))
        tonnes = self.tonnes and N_("{tonnes:,.10g} t", tonnes=round(self.tonnes, 3))
        detail = joined([years, tonnes or None], "; ")
        return N_("{records} ({detail})", records=records, detail=detail) if detail else records
