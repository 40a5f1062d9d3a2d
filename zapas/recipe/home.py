"""Where a warehouse's stock has its stock file, and keeping the two in step."""

import re
from contextlib import suppress
from dataclasses import asdict
from pathlib import Path

import tomlkit

from warehouse.records.definition import Definition
from warehouse.records.stocks import Stock, check_id, find_stock, save_stock, save_zone
from warehouse.results.run_writer import retire_assessments
from warehouse.storage.database import Warehouse
from warehouse.storage.drafts import DEVICE
from zapas.recipe.draft import Draft
from zapas.recipe.stockfile import Recipe, StockFile, checked
from zapas.settings.validation import validated
from zapas_core.errors import ZapasError, located

_STOCKS_FOLDER = "stocks"


def draft_of(warehouse: Warehouse, stock_id: str) -> Draft:
    """The stock's file. For a stock with none, a new one in a folder beside the warehouse."""
    warehouse.require_analyst()
    stock = find_stock(warehouse, stock_id) if warehouse.exists else None
    if stock and stock.file:
        path = _whereabouts(warehouse, stock)
        with located(str(path)):
            return Draft.read(path)
    folder = DEVICE.sub(r"\g<0>_", check_id(stock_id))
    path = warehouse.path.parent / _STOCKS_FOLDER / folder / "stock.toml"
    if _defines(path, stock_id):
        return Draft.read(path)
    usual = asdict(Stock(""))
    known = asdict(stock or Stock(stock_id))
    return Draft(path, tomlkit.dumps({k: v for k, v in known.items() if v != usual[k]}))


def written_definition(warehouse: Warehouse, stock: Stock) -> Definition | None:
    """What the stock's file says now; None if it has none, or that is gone."""
    try:
        path = _whereabouts(warehouse, stock)
    except ZapasError:
        return None
    with located(str(path)):
        recipe = validated(Recipe, Draft.read(path).values(), noun="key")
    return recipe.definition if recipe.id == stock.id else None


def keep(warehouse: Warehouse, draft: Draft) -> Draft:
    """Save the file and store the stock as it describes it: both, or neither.

    Nothing is imported or fitted.
    """
    stock_file = checked(draft)
    with warehouse.write(create=True):
        define(warehouse, stock_file)
        return draft.save()


def define(warehouse: Warehouse, stock_file: StockFile) -> None:
    """Store the stock and its zone, and retire the assessments that have left its file."""
    stock = stock_file.stock
    earlier = find_stock(warehouse, stock.id)
    if stock_file.zone is not None:
        save_zone(warehouse, stock_file.zone)
    save_stock(warehouse, stock)
    if earlier is not None:
        dropped = set(earlier.definition.assessments) - set(stock_file.recipe.assessments)
        retire_assessments(warehouse, stock.id, dropped)


def _whereabouts(warehouse: Warehouse, stock: Stock) -> Path:
    """A folder that was copied or moved whole has its own stock file, which comes first."""
    stored, folder = Path(stock.file or ""), warehouse.path.parent
    if stored.is_relative_to(folder) and stored.is_file():
        return stored
    # The warehouse may have been made on another system, with the other kind of slash.
    parts = re.split(r"[\\/]", stock.file or "")
    nearby = (folder.joinpath(*parts[start:]) for start in range(1, len(parts)))
    found = next((path for path in nearby if _defines(path, stock.id)), stored)
    if not found.is_file():
        raise ZapasError(
            'The stock file of "{stock}" is no longer at {path}. Put it back, or run it from '
            "where it now is.",
            stock=stock.id,
            path=stored,
        )
    return found


def _defines(path: Path, stock_id: str) -> bool:
    with suppress(ZapasError):
        return Draft.read(path).values().get("id") == stock_id
    return False
