"""Stocks and zones."""

import difflib
import json
import re
from collections.abc import Iterator, Mapping
from dataclasses import astuple, dataclass, field, replace
from functools import cache

import duckdb

from warehouse.records.aliases import aliases_of
from warehouse.records.definition import Definition
from warehouse.records.flags import refresh_flags
from warehouse.records.history import refresh_totals
from warehouse.storage.database import Warehouse
from warehouse.storage.kinds import KINDS
from warehouse.storage.schema import migrations
from zapas_core.errors import WarehouseError
from zapas_core.messages import N_, choose_from

# An id becomes part of file names and addresses.
_ID = re.compile(r"\w(?:[\w .-]{0,78}\w)?")
_MAY_NAME_VESSELS = ("assessments", "data")


@dataclass(frozen=True)
class Zone:
    code: str
    parent: str | None = None
    name_en: str | None = None
    name_ru: str | None = None


@dataclass(frozen=True)
class Stock:
    """A species in a zone. `definition` is its stock file's content, if it has one."""

    id: str
    zone: str | None = None
    species: str | None = None
    name_en: str | None = None
    name_ru: str | None = None
    simulated: bool = False
    season_start: str = "01-01"
    mean_weight_kg: float | None = None
    citation: str | None = None
    file: str | None = None
    definition: Definition = field(default_factory=Definition)


def check_id(stock: str) -> str:
    """Refuse an id that could not be a file name."""
    if not _ID.fullmatch(stock):
        raise WarehouseError(
            '"{stock}" cannot be a stock id. Use up to 80 letters and digits, with "-", "_", "." '
            "or spaces between them, as in tanner-kamchatka.",
            stock=stock,
        )
    return stock


def list_stocks(warehouse: Warehouse) -> list[Stock]:
    """Every stock, by id. A shared warehouse withholds subsets, file options and vessels' names."""
    with warehouse.read() as connection:
        rows = connection.execute("FROM store.stocks ORDER BY stock").fetchall()
        aliases = aliases_of(warehouse)
    withheld = _MAY_NAME_VESSELS if warehouse.shared else ()
    stocks = []
    for *described, written in rows:
        stock = Stock(*described)
        sections = {k: v for k, v in json.loads(written).items() if k not in withheld}
        citation = stock.citation and aliases.prose(stock.citation)
        stocks.append(
            replace(stock, citation=citation, definition=Definition(**aliases.tree(sections)))
        )
    return stocks


def find_stock(warehouse: Warehouse, stock: str) -> Stock | None:
    return next((known for known in list_stocks(warehouse) if known.id == stock), None)


def load_stock(warehouse: Warehouse, stock: str) -> Stock:
    """The stock, or an error that lists the ones there are."""
    known = {each.id: each for each in list_stocks(warehouse)}
    if stock in known:
        return known[stock]
    choices = difflib.get_close_matches(stock, known) or list(known)
    remedy = choose_from(choices) if choices else N_("Import its records first.")
    raise WarehouseError(
        'There is no stock "{stock}" in {path}. {remedy}',
        stock=stock,
        path=warehouse.path,
        remedy=remedy,
    )


def save_stock(warehouse: Warehouse, stock: Stock) -> None:
    """Create the stock, or replace its description. Its records and runs stay."""
    check_id(stock.id)
    with warehouse.write(create=True) as connection:
        known = list_stocks(warehouse)
        earlier = next((each for each in known if each.id.lower() == stock.id.lower()), None)
        if earlier == stock:
            return
        if earlier and earlier.id != stock.id:
            raise WarehouseError(
                'Stock "{stock}" differs from "{earlier}" only in case. Write "{earlier}", or '
                "choose another id.",
                stock=stock.id,
                earlier=earlier.id,
            )
        written = stock.definition.model_dump(mode="json", exclude_unset=True)
        connection.execute("DELETE FROM store.stocks WHERE stock = ?", [stock.id])
        connection.execute(
            "INSERT INTO store.stocks VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
            [*astuple(stock)[:-1], json.dumps(written, ensure_ascii=False)],
        )
        if stock.zone is not None and stock.zone not in list_zones(warehouse):
            save_zone(warehouse, Zone(stock.zone))
        if earlier and earlier.season_start != stock.season_start:
            refresh_totals(connection, stock.id)
        if earlier and _flagged_by(earlier) != _flagged_by(stock):
            for kind in (kind for kind in KINDS.values() if kind.has_positions):
                refresh_flags(connection, kind, stock.id)


def _flagged_by(stock: Stock) -> tuple[object, ...]:
    return stock.season_start, stock.definition.ground


@cache
def usual_zones() -> Mapping[str, Zone]:
    """The zones that a new warehouse starts with."""
    with duckdb.connect() as connection:
        connection.execute(migrations()[0])
        return {row[0]: Zone(*row) for row in connection.sql("FROM store.zones").fetchall()}


def list_zones(warehouse: Warehouse) -> dict[str, Zone]:
    with warehouse.read() as connection:
        rows = connection.execute("FROM store.zones ORDER BY zone").fetchall()
    return {row[0]: Zone(*row) for row in rows}


def with_parents(code: str | None, zones: Mapping[str, Zone]) -> Iterator[str]:
    """A zone's code, then the codes of the ever wider zones that it lies in."""
    while code is not None and code in zones:
        yield code
        code = zones[code].parent


def save_zone(warehouse: Warehouse, zone: Zone) -> None:
    """Add a zone, or fill in and change what is given of a known one.

    With no parent given, a code such as 61.05.9 falls under the known zone 61.05.
    """
    with warehouse.write(create=True) as connection:
        zones = list_zones(warehouse)
        prefix = zone.code.rpartition(".")[0]
        earlier = zones.get(zone.code, Zone(zone.code, prefix if prefix in zones else None))
        merged = Zone(
            *(new or old for new, old in zip(astuple(zone), astuple(earlier), strict=True))
        )
        if merged == zones.get(zone.code):
            return
        ancestor = merged.parent
        while ancestor is not None:
            if ancestor == zone.code:
                raise WarehouseError(
                    "Zone {zone} would lie within itself. Mend its parent.", zone=zone.code
                )
            ancestor = zones[ancestor].parent if ancestor in zones else None
        connection.execute("DELETE FROM store.zones WHERE zone = ?", [zone.code])
        connection.execute("INSERT INTO store.zones VALUES (?, ?, ?, ?)", astuple(merged))
        if merged.parent is not None and merged.parent not in zones:
            save_zone(warehouse, Zone(merged.parent))
