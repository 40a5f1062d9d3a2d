"""Settings as a stock file would write them."""

from collections.abc import Iterator, Mapping
from typing import Any

import tomlkit
from tomlkit.items import Item, KeyType, SingleKey


def inline_toml(value: Any, *, for_shell: bool = False) -> str:
    """A value on one line. For a shell, text takes single quotes where it can."""
    return _item(value, for_shell).as_string()


def dotted(settings: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, str]]:
    """Each dotted key with its value. A setting that is not set is left out."""
    for key, value in settings.items():
        if isinstance(value, Mapping):
            yield from dotted(value, f"{prefix}{key}.")
        elif value not in (None, []):
            yield f"{prefix}{key}", inline_toml(value)


def _item(value: Any, for_shell: bool) -> Item:
    """TOML has no null: a table leaves such a key out, and a list holds blank text."""
    if isinstance(value, Mapping):
        table = tomlkit.inline_table()
        for name, each in value.items():
            if each is not None:
                key = SingleKey(name)
                if for_shell and not key.is_bare() and _is_literal(name):
                    key = SingleKey(name, KeyType.Literal)
                table.append(key, _item(each, for_shell))
        return table
    if isinstance(value, list | tuple):
        items = tomlkit.array()
        items.extend(_item("" if each is None else each, for_shell) for each in value)
        return items
    if isinstance(value, str):
        return tomlkit.string(value, literal=for_shell and _is_literal(value))
    return tomlkit.item(value)


def _is_literal(text: str) -> bool:
    return "'" not in text and text.isprintable()
