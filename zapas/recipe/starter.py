"""The files that `zapas init` gives a new user."""

from importlib.resources import files
from pathlib import Path

from reports.common.language import Language
from warehouse.storage.kinds import KINDS
from zapas_core.errors import ZapasError, system_reason

STOCK_FILE = "stock.toml"
# Each language's stock file, and the mark at which its Excel parts a CSV file's cells.
_FORMS = {"en": ("starter.toml", ","), "ru": ("starter.ru.toml", ";")}


def starter_files(_: Language) -> dict[str, str]:
    """Each file's text, by its path within the folder."""
    name, separator = _FORMS[_.code]
    found = {STOCK_FILE: (files("zapas.recipe") / name).read_text(encoding="utf-8")}
    for name, kind in KINDS.items():
        headers = (_.pgettext("header", column) for column in kind.starter.split(","))
        # With no byte-order mark, Excel would save Cyrillic names in the system's code page.
        found[f"data/{name}.csv"] = f"\ufeff{separator.join(headers)}\n"
    return found


def write_starter(folder: Path, _: Language) -> list[Path]:
    """Write the files that are not there yet, and give their paths."""
    written = []
    for name, text in starter_files(_).items():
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
