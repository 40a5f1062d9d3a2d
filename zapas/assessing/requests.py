"""What `zapas assess` is asked to run, given the stock file and the caller's own choices."""

import tomllib
from collections.abc import Iterable, Mapping
from typing import Any

from warehouse.records.stocks import load_stock
from warehouse.storage.database import Warehouse
from zapas.adapters.registry import adapter
from zapas.assessing.runner import Assessment
from zapas_core.errors import CallError, located

_DEFAULT = object()


class _Members(dict[str, Any]):
    """Some members of a group of settings, whose others stay as they are."""


def requested(
    warehouse: Warehouse,
    stock: str,
    method: str,
    name: str | None,
    where: str | None,
    settings: Mapping[str, Any],
) -> tuple[Assessment, bool]:
    """The assessment, and whether it starts from the one of that name in the stock file.

    Starting from it keeps a bare `zapas assess` from replacing a reviewed recipe with defaults.
    """
    adapter(method)
    name = method if name is None else name
    entry = load_stock(warehouse, stock).definition.assessment(name, method)
    if entry and where is None:
        where = entry.where
    settings = overlaid(entry.settings if entry else {}, settings)
    with located(method):
        return Assessment.checked(name, method, where, settings), entry is not None


def parse_settings(pairs: Iterable[str], method: str) -> dict[str, Any]:
    """`KEY=VALUE` pairs, as changes for `overlaid`.

    A value is TOML or bare text, and none restores the default. A dotted key reaches into a group.
    """
    fields = adapter(method).settings.model_json_schema()["properties"]
    settings: dict[str, Any] = {}
    for pair in pairs:
        key, equals, text = (part.strip() for part in pair.partition("="))
        if not key or not equals:
            raise CallError(f'--set "{pair}" has no value. Write --set KEY=VALUE.')
        *groups, last = key.split(".")
        holder = settings
        for group in groups:
            holder = holder.setdefault(group, _Members())
            if not isinstance(holder, dict):
                raise CallError(f'--set gives "{group}" both whole and in parts. Keep one.')
        restored = not text and key.partition(".")[0] in fields
        holder[last] = _DEFAULT if restored else _value(text, _json_types(fields.get(key, {})))
    return settings


def overlaid(settings: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    """The settings with the changes. A table that is given whole replaces the one that was."""
    merged = dict(settings)
    for key, change in changes.items():
        if change is _DEFAULT:
            merged.pop(key, None)
        elif isinstance(change, dict):
            kept = merged.get(key) if isinstance(change, _Members) else None
            merged[key] = overlaid(kept if isinstance(kept, Mapping) else {}, change)
        else:
            merged[key] = change
    return merged


def _json_types(schema: Mapping[str, Any]) -> set[str | None]:
    return {each.get("type") for each in schema.get("anyOf", [schema])} - {"null"}


def _value(text: str, wanted: set[str | None]) -> Any:
    """Shells strip quotes, so `[a,b]` and `a,b` both serve where a list is wanted."""
    try:
        value = tomllib.loads(f"value = {text}")["value"]
    except tomllib.TOMLDecodeError:
        if wanted == {"array"}:
            return [item.strip() for item in text.strip("[]").split(",")]
        return text
    if wanted == {"string"} and not isinstance(value, str):
        return text
    return [value] if wanted == {"array"} and not isinstance(value, list) else value
