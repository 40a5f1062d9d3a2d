"""Staged rows become records, and the import is written down."""

import json
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from duckdb import DuckDBPyConnection

from warehouse.importing.columns.layout import Layout
from warehouse.importing.loading import withdrawing
from warehouse.importing.loading.comparing import Scope
from warehouse.importing.loading.following import Plan
from warehouse.importing.loading.judging import count_rows, names, query, run_script
from warehouse.importing.loading.versions import Origin
from warehouse.importing.refusals import RefusalError
from warehouse.importing.results import Counts, ImportResult
from warehouse.importing.rows.routing import OTHER_STOCKS, OTHER_ZONES
from warehouse.importing.rows.staging import Staged
from warehouse.records import claims
from warehouse.records.flags import describe_flags, describe_specimens, refresh_flags
from warehouse.records.history import refresh_totals
from warehouse.records.stocks import Stock, check_id, list_stocks
from warehouse.storage.database import Warehouse, now
from warehouse.storage.kinds import KINDS
from warehouse.storage.sqltext import has_rows, identifier
from warehouse.storage.views import rebuild_records_view
from zapas_core.errors import WarehouseError
from zapas_core.messages import N_, Control, joined

KNOWN = N_("skipped as already loaded")
ADDED = N_("skipped as added to their year's first row")


def stocks_to_load(
    warehouse: Warehouse, connection: DuckDBPyConnection, staged: Staged, zone: str | None
) -> list[Stock]:
    """The stocks of the good rows, as they are to be saved."""
    known = {stock.id.lower(): stock for stock in list_stocks(warehouse)}
    named = connection.execute(
        "SELECT stock, min(line) AS first FROM staged WHERE fate <> 'rejected' "
        "GROUP BY stock ORDER BY first"
    ).fetchall()
    stocks = []
    for name, line in named:
        place = staged.table.place(line if "stock" in staged.layout.found else 0)
        try:
            stock = known.setdefault(name.lower(), Stock(check_id(name), staged.zones.get(name)))
        except WarehouseError as error:
            raise RefusalError(joined([place, error.message], ": "), "stock") from None
        if stock.id != name:
            raise RefusalError(
                '{place}: stock "{name}" differs from "{stock}" only in case. Spell them alike.',
                place=place,
                name=name,
                stock=stock.id,
            )
        if zone is not None and stock.zone not in (None, zone):
            raise RefusalError(
                '{place}: stock "{name}" is in zone {zone}, not {asked}. Leave out {zone_option}, '
                "or give the other zone's stock an id of its own.",
                place=place,
                name=name,
                zone=stock.zone,
                asked=zone,
                zone_option=Control("zone"),
            )
        stocks.append(replace(stock, zone=zone or stock.zone))
    return stocks


def count_fates(
    connection: DuckDBPyConnection, staged: Staged, stocks: Sequence[str], asked: str | None
) -> tuple[tuple[Counts, ...], dict[str, int]]:
    """Each stock's counts, and the rows skipped for each reason."""
    rows = connection.execute(query("count_fates"), {"stocks": stocks}).fetchall()
    counts = {row[0]: Counts(*row) for row in rows}
    skipped = Counter({KNOWN: sum(each.skipped for each in counts.values())})
    if skipped[KNOWN]:
        skipped[ADDED] = count_rows(connection, "added")
        skipped[KNOWN] -= skipped[ADDED]
    for reason, count in staged.skipped.items():
        owner = None if reason in (OTHER_STOCKS, OTHER_ZONES) else asked
        before = counts.get(owner, Counts(owner, 0, 0, 0, 0))
        counts[owner] = replace(before, skipped=before.skipped + count)
    return tuple(counts.values()), dict(skipped + staged.skipped)


def store(
    connection: DuckDBPyConnection,
    origin: Origin,
    layout: Layout,
    result: ImportResult,
    scope: Scope,
    plan: Plan,
) -> int:
    """Store the staged rows, withdraw the records that they drop, and give the import's number."""
    kind = layout.kind
    number = _write_down(connection, origin, result)
    values = {"import": number, "adds": scope.adds}
    if scope.adds or has_rows(connection, "overlap"):
        script = query(
            "store_overlap",
            kind=kind.name,
            key=names(("stock", *kind.key)),
            place=claims.key_sql(kind),
            not_apart=scope.not_apart(kind.name),
        )
        run_script(connection, script, values)
    records = f"SELECT *, $import AS import FROM ({_records(layout, plan)})"
    run_script(connection, f"INSERT INTO store.{kind.name} BY NAME {records}", values)
    if result.total.rejected:
        run_script(connection, query("store_rejected"), values)
    withdrawing.withdraw(connection, origin, plan, number)
    reflagged = any(claims.has_lapses(connection, kind.name, e.stock or "") for e in result.stocks)
    reflagged |= not result.total.rejected and _had_bad_rows(connection, origin)
    listed = origin.listing is not None
    connection.execute(
        "INSERT INTO store.import_sources VALUES (?, ?, ?, ?, ?, ?)",
        [number, origin.place, list(layout.found), listed, scope.adds, reflagged],
    )
    for name, position in layout.kept.items():
        connection.execute(
            query("store_kept_columns", position=position),
            {"import": number, "kind": kind.name, "name": name},
        )
    if layout.kept or plan.whole:
        rebuild_records_view(connection, kind.name)
    return number


def refresh(connection: DuckDBPyConnection, kind: str, stock: str) -> str:
    """Bring a stock's totals and flags up to date, and give a note on the flags."""
    if kind == "daily_reports":
        refresh_totals(connection, stock)
    note = describe_flags(refresh_flags(connection, KINDS[kind], stock))
    if kind not in ("tows", "specimens"):
        return note
    return joined([note, *describe_specimens(connection, stock)], "\n")


def _had_bad_rows(connection: DuckDBPyConnection, origin: Origin) -> bool:
    """Their warning ends when the file comes without them, even if it loads nothing."""
    if not has_rows(connection, "store.rejected_rows"):
        return False
    found = connection.execute(
        "FROM main.rejected_rows WHERE kind = ? AND file = ? LIMIT 1", [origin.kind, origin.file]
    )
    return bool(found.fetchall())


def _records(layout: Layout, plan: Plan) -> str:
    kind = layout.kind
    if kind.grouped:
        given = [name for name in kind.columns if name in layout.found or name == "stock"]
        columns = names([*given, "line", *(["kept"] if layout.kept else [])])
        return f"SELECT {columns} FROM staged WHERE fate IN ('new', 'changed', 'completed')"
    key = ("stock", *kind.key)
    return query(
        "merged_records",
        earlier=withdrawing.inherited_sql(kind, plan),
        columns=", ".join(
            f"{'staged' if name in layout.found or name in key else 'earlier'}.{identifier(name)}"
            for name in kind.columns
        ),
        same=" AND ".join(
            f"staged.{name} IS NOT DISTINCT FROM earlier.{name}" for name in map(identifier, key)
        ),
    )


def _write_down(connection: DuckDBPyConnection, origin: Origin, result: ImportResult) -> int:
    skipped = json.dumps(result.skipped)
    [(number,)] = connection.execute(
        "INSERT INTO store.imports "
        "(import, kind, file, sheet, sha256, options, imported_at, skipped) "
        "SELECT coalesce(max(import), 0) + 1, ?, ?, ?, ?, ?, ?, ? FROM store.imports "
        "RETURNING import",
        [origin.kind, origin.file, result.sheet, origin.sha256, origin.reading, now(), skipped],
    ).fetchall()
    connection.executemany(
        "INSERT INTO store.import_stocks VALUES (?, ?, ?, ?, ?, ?, ?)",
        [
            [number, c.stock, c.read, c.loaded, c.skipped, c.rejected, c.replaced]
            for c in result.stocks
        ],
    )
    return int(number)
