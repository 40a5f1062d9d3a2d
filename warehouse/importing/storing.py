"""Step 5: staged rows become records, and the import is written down."""

import json
from collections.abc import Sequence
from dataclasses import dataclass, replace

from duckdb import DuckDBPyConnection

from warehouse.database import Warehouse, now
from warehouse.errors import WarehouseError
from warehouse.importing.cells import is_plain_number
from warehouse.importing.headers import Layout
from warehouse.importing.options import ImportOptions
from warehouse.importing.results import Counts
from warehouse.importing.staging import SHOWN_ROWS, names
from warehouse.sqltext import sql_file
from warehouse.stocks import Stock, check_id, list_stocks
from warehouse.totals import refresh_totals
from warehouse.views import rebuild_records_view


@dataclass(frozen=True)
class Origin:
    """A file's bytes, and how they are read."""

    kind: str
    file: str
    sha256: str
    stock: str | None
    options: ImportOptions

    @property
    def reading(self) -> str:
        asked = {} if self.stock is None else {"stock": self.stock}
        return json.dumps(self.options.reading() | asked, ensure_ascii=False, sort_keys=True)


def was_imported(connection: DuckDBPyConnection, origin: Origin) -> bool:
    values = {
        "kind": origin.kind,
        "sha256": origin.sha256,
        "options": origin.reading,
        "skip_bad": origin.options.skip_bad,
    }
    return bool(
        connection.execute(sql_file("is_imported", "warehouse.importing"), values).fetchall()[0][0]
    )


def stocks_to_load(
    warehouse: Warehouse, connection: DuckDBPyConnection, origin: Origin, zone: str | None
) -> list[Stock]:
    """The stocks of the good rows, as they are to be saved."""
    known = {stock.id.lower(): stock for stock in list_stocks(warehouse)}
    named = connection.execute(
        "SELECT stock, min(line) AS first FROM staged WHERE fate IN ('new', 'known', 'changed') "
        "GROUP BY stock ORDER BY first"
    ).fetchall()
    if not named:
        _require_stock_among(connection, origin)
    stocks = []
    for name, line in named:
        place = origin.file if origin.stock else f"{origin.file}, line {line}"
        try:
            stock = known.setdefault(name.lower(), Stock(check_id(name)))
        except WarehouseError as error:
            raise WarehouseError(f"{place}: {error}") from None
        if stock.id != name:
            raise WarehouseError(
                f'{place}: stock "{name}" differs from "{stock.id}" only in case. Spell them alike.'
            )
        if zone is not None and stock.zone not in (None, zone):
            raise WarehouseError(
                f'{place}: stock "{name}" is in zone {stock.zone}, not {zone}. Leave out --zone, '
                "or give the other zone's stock an id of its own."
            )
        stocks.append(replace(stock, zone=zone or stock.zone))
    return stocks


def count_fates(connection: DuckDBPyConnection, stocks: Sequence[str]) -> tuple[Counts, ...]:
    query = sql_file("count_fates", "warehouse.importing")
    return tuple(Counts(*row) for row in connection.execute(query, {"stocks": stocks}).fetchall())


def store(
    connection: DuckDBPyConnection, origin: Origin, layout: Layout, counts: Sequence[Counts]
) -> int:
    """Store the staged rows, and give the import's number."""
    kind = layout.kind
    number = _write_down(connection, origin, counts)
    script = sql_file("store_records", "warehouse.importing").format(
        kind=kind.name, key=names(("stock", *kind.key)), columns=names(kind.columns)
    )
    for statement in connection.extract_statements(script):
        connection.execute(statement, {"import": number})
    query = sql_file("store_kept_columns", "warehouse.importing").format(
        is_number=is_plain_number("cell")
    )
    for name in layout.kept:
        connection.execute(query, {"import": number, "kind": kind.name, "name": name})
    if layout.kept:
        rebuild_records_view(connection, kind.name)
    for each in counts:
        if kind.name == "daily_reports" and each.stock is not None and each.loaded:
            refresh_totals(connection, each.stock)
    return number


def _write_down(connection: DuckDBPyConnection, origin: Origin, counts: Sequence[Counts]) -> int:
    [(number,)] = connection.execute(
        "INSERT INTO store.imports (import, kind, file, sha256, options, imported_at) "
        "SELECT coalesce(max(import), 0) + 1, ?, ?, ?, ?, ? FROM store.imports RETURNING import",
        [origin.kind, origin.file, origin.sha256, origin.reading, now()],
    ).fetchall()
    connection.executemany(
        "INSERT INTO store.import_stocks VALUES (?, ?, ?, ?, ?, ?, ?)",
        [[number, c.stock, c.read, c.loaded, c.skipped, c.rejected, c.replaced] for c in counts],
    )
    return int(number)


def _require_stock_among(connection: DuckDBPyConnection, origin: Origin) -> None:
    others = connection.execute(
        "SELECT DISTINCT stock FROM staged WHERE fate = 'foreign' ORDER BY stock LIMIT ?",
        [SHOWN_ROWS],
    ).fetchall()
    if not others:
        raise WarehouseError(f"{origin.file} has a header but no rows. Add the records below it.")
    raise WarehouseError(
        f'{origin.file} has no row of stock "{origin.stock}". Its stock column names others, such '
        f"as {', '.join(name for (name,) in others)}. Use one of those ids, or leave out --stock."
    )
