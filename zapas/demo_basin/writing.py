"""Write the demo's files without ever overwriting a user's."""

import hashlib
import json
from pathlib import Path

from zapas.demo_basin.contents import STOCKS, demo_files, stock_file_name
from zapas_core.errors import ZapasError, system_reason
from zapas_core.messages import Control

# The checksum of each file as the demo last wrote it: what tells its own files from a user's.
_LEDGER = ".zapas-demo.json"


def write_basin(folder: Path) -> list[Path]:
    """Write the demo's records and stock files into the folder, and give the stock files.

    Missing files are restored and those of an earlier release are renewed. A demo file that the
    user has edited is kept, and any other file in the way is an error.
    """
    ledger, contents = _read_ledger(folder), demo_files()
    found = {name: _found(folder / name) for name in contents}
    for name, content in contents.items():
        if name not in ledger and found[name] not in (None, checksum(content)):
            raise ZapasError(
                "{path} was not written by the demo, which would overwrite it. Move it, or name "
                "another folder with {flag}. Nothing was changed.",
                path=folder / name,
                flag=Control("folder"),
            )
    try:
        for name, content in contents.items():
            if found[name] in (None, ledger.get(name), checksum(content)):
                _write(folder / name, content)
                ledger[name] = checksum(content)
        _write(folder / _LEDGER, json.dumps(ledger, indent=1, sort_keys=True).encode("utf-8"))
    except OSError as error:
        raise ZapasError(
            "{path} cannot be written ({cause}). Close it if it is open, or name another folder "
            "with {flag}.",
            path=error.filename or folder,
            cause=system_reason(error),
            flag=Control("folder"),
        ) from None
    return [folder / stock_file_name(stock) for stock in STOCKS]


def edited_files(folder: Path) -> list[Path]:
    """The demo's files that have changed since it wrote them."""
    ledger = _read_ledger(folder)
    return [folder / name for name in ledger if _found(folder / name) not in (None, ledger[name])]


def written_checksums(folder: Path) -> set[str]:
    """Those of the files as the demo last wrote them, perhaps in an earlier release."""
    return set(_read_ledger(folder).values())


def checksum(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def _found(path: Path) -> str | None:
    return checksum(path.read_bytes()) if path.is_file() else None


def _write(path: Path, content: bytes) -> None:
    """Under another name first, since a half-written file would pass for an edited one."""
    if _found(path) != checksum(content):
        path.parent.mkdir(parents=True, exist_ok=True)
        draft = path.with_name(f".{path.name}.part")
        draft.write_bytes(content)
        draft.replace(path)


def _read_ledger(folder: Path) -> dict[str, str]:
    try:
        return dict(json.loads((folder / _LEDGER).read_bytes()))
    except (OSError, TypeError, ValueError):
        return {}
