"""Settings as a stock file would write them."""

import json
import re
from collections.abc import Iterator, Mapping
from typing import Any


def inline_toml(value: Any, *, for_shell: bool = False) -> str:
    """A value on one line. For a shell, text takes single quotes where it can."""
    if isinstance(value, Mapping):
        pairs = (
            f"{_key(key, for_shell)} = {inline_toml(item, for_shell=for_shell)}"
            for key, item in value.items()
            if item is not None
        )
        return "{" + ", ".join(pairs) + "}"
    if isinstance(value, list | tuple):
        items = ("" if item is None else item for item in value)
        return "[" + ", ".join(inline_toml(item, for_shell=for_shell) for item in items) + "]"
    if for_shell and isinstance(value, str) and "'" not in value and value.isprintable():
        return f"'{value}'"
    return json.dumps(value, ensure_ascii=False)


def dotted(settings: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, str]]:
    """Each dotted key with its value. A setting that is not set is left out."""
    for key, value in settings.items():
        if isinstance(value, Mapping):
            yield from dotted(value, f"{prefix}{key}.")
        elif value not in (None, []):
            yield f"{prefix}{key}", inline_toml(value)


def _key(key: str, for_shell: bool) -> str:
    return key if re.fullmatch("[A-Za-z0-9_-]+", key) else inline_toml(key, for_shell=for_shell)
