"""A stock file's text, to be edited key by key and checked before it is saved."""

import threading
import tomllib
from collections.abc import Mapping, MutableMapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from pathlib import Path
from typing import Any, Self

import tomlkit
from tomlkit.items import AoT

from reports.common.toml_text import inline_toml
from warehouse.storage.drafts import written_whole
from zapas_core.errors import ZapasError, system_reason
from zapas_core.messages import English

# The way to a value, such as ("advice", "target_rate") or ("data", 0, "file").
Key = Sequence[str | int]

_one_writer = threading.Lock()


@dataclass(frozen=True)
class Draft:
    """`path` is where the text belongs, and where its data files' paths start from.

    `seen` is the file as it was read, or None for a file that is yet to be made.
    """

    path: Path
    text: str
    seen: bytes | None = None

    @classmethod
    def read(cls, path: Path) -> Self:
        try:
            seen = path.read_bytes()
            # Notepad may put a byte-order mark first.
            return cls(path, seen.decode("utf-8-sig"), seen)
        except OSError as error:
            raise ZapasError(
                "the stock file cannot be read ({why}). Check the path, or start a new one with "
                "`zapas init`.",
                why=system_reason(error),
            ) from None
        except UnicodeDecodeError:
            raise ZapasError("the stock file is not UTF-8 text. Save it as UTF-8.") from None

    def values(self) -> dict[str, Any]:
        try:
            return tomllib.loads(self.text)
        except tomllib.TOMLDecodeError as error:
            raise ZapasError(
                "the stock file is not valid TOML: {why}. Text and zone codes go in quotes, and "
                "paths take / in place of \\.",
                why=English(error),
            ) from None

    def changed(self, key: Key, value: Any) -> Self:
        """With one value set, or with None taken out. Comments and layout stay as they are.

        An index just past the end of a list adds to it.
        """
        self.values()
        document = tomlkit.parse(self.text)
        holder: Any = document
        for part, inner in pairwise(key):
            if isinstance(part, str) and part not in holder:
                if value is None:
                    return self
                holder[part] = tomlkit.aot() if isinstance(inner, int) else {}
            holder = holder[part]
        _put(holder, key[-1], value)
        return replace(self, text=tomlkit.dumps(document))

    def updated(self, values: Mapping[str, Any]) -> Self:
        """With these top-level keys at these values. Only what differs is written anew."""
        before, document = self.values(), tomlkit.parse(self.text)
        for name, value in values.items():
            if isinstance(value, Mapping) and name not in before:
                document[name], before[name] = tomlkit.table(), {}
            _update(document, name, before.get(name), value)
        return replace(self, text=tomlkit.dumps(document))

    def save(self) -> Self:
        """Write the file, unless it has changed since it was read."""
        content = self.text.encode("utf-8")
        write_unless_changed(self.path, content, self.seen)
        return replace(self, seen=content)


def write_unless_changed(path: Path, content: bytes, seen: bytes | None) -> None:
    try:
        with _one_writer:
            if (path.read_bytes() if path.exists() else None) != seen:
                raise changed_meanwhile(path)
            if content != seen:
                with written_whole(path) as draft:
                    draft.write_bytes(content)
    except OSError as error:
        raise ZapasError(
            "{path} cannot be written ({reason}). Close it if another program has it open, and "
            "check that you may write to its folder.",
            path=path,
            reason=system_reason(error),
        ) from None


def changed_meanwhile(path: Path) -> ZapasError:
    return ZapasError(
        "{path} was changed elsewhere in the meantime, and is left as it is. Look at it, and make "
        "your change again.",
        path=path,
    )


def _update(holder: Any, name: str | int, before: Any, after: Any) -> None:
    if before == after:
        return
    if isinstance(before, Mapping) and isinstance(after, Mapping):
        for key in {**before, **after}:
            _update(holder[name], key, before.get(key), after.get(key))
    elif isinstance(before, list) and after and isinstance(holder[name], AoT):
        for at in range(len(after)):
            _update(holder[name], at, before[at] if at < len(before) else None, after[at])
        del holder[name][len(after) :]
    elif after is None or isinstance(holder, AoT):
        _put(holder, name, after)
    else:
        _put(holder, name, tomlkit.value(inline_toml(after)))


def _put(holder: Any, last: str | int, value: Any) -> None:
    is_table = isinstance(holder, MutableMapping)
    present = last in holder if is_table else int(last) < len(holder)
    if value is None:
        if present:
            del holder[last]
    elif is_table or present:
        holder[last] = value
    else:
        holder.append(value)
