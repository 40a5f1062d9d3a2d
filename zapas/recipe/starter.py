"""The files that `zapas init` gives a new user."""

from importlib.resources import files
from pathlib import Path

from warehouse.storage.kinds import KINDS
from zapas_core.errors import ZapasError, system_reason

STOCK_FILE = "stock.toml"


def starter_files() -> dict[str, str]:
    """Each file's text, by its path within the folder."""
    recipe = (files("zapas.recipe") / "starter.toml").read_text(encoding="utf-8")
    # Without a byte-order mark Excel would save a Cyrillic vessel name in the system's code page.
    tables = {f"data/{name}.csv": f"\ufeff{kind.starter}\n" for name, kind in KINDS.items()}
    return {STOCK_FILE: recipe} | tables


def write_starter(folder: Path) -> list[Path]:
    """Write the files that are not there yet, and give their paths."""
    written = []
    for name, text in starter_files().items():
        path = folder / name
        if path.exists():
            continue
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            with path.open("x", encoding="utf-8") as file:
                file.write(text)
        except OSError as error:
            raise ZapasError(
                "{path} cannot be written ({reason}). Name a folder that you may write to.",
                path=path,
                reason=system_reason(error),
            ) from None
        written.append(path)
    return written
