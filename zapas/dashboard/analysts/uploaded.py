"""A file that an analyst has uploaded, and the choices made for it. Both outlive a reload."""

import shutil
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import IO, Any
from uuid import uuid4

from warehouse.importing import ImportOptions, Preview
from warehouse.storage.database import Warehouse
from zapas.settings.validation import validated
from zapas.uploads.filing import Outcome, Part, Request
from zapas.uploads.proposing import Sheet
from zapas.uploads.shelf import safe_name
from zapas_core.errors import ZapasError


@dataclass
class Upload:
    """Its copy on disk goes when this does. It has no `sheets` until the file has been opened.

    `edition` counts the corrections, so that the controls are filled in anew after each. It is
    `paused` by a cancelled or failed reading, until the next correction.
    """

    folder: TemporaryDirectory[str]
    file: Path
    hauls: Path | None = None
    zone: str = ""
    sheets: list[Sheet] = field(default_factory=list)
    # The sheets as they were before another stock was chosen.
    earlier: list[Sheet] = field(default_factory=list)
    shown: int | None = None
    season_starts: dict[str, str] = field(default_factory=dict)
    # What was last rehearsed, in which state of the warehouse, and how it went for each sheet.
    rehearsed: tuple[Request, object] | None = None
    outcome: Outcome | None = None
    previews: dict[tuple[str | None, str | None], Preview] = field(default_factory=dict)
    paused: bool = False
    problem: ZapasError | None = None
    edition: int = 0
    id: str = field(default_factory=lambda: uuid4().hex[:8])

    @classmethod
    def of(cls, name: str, content: IO[bytes]) -> "Upload":
        folder = TemporaryDirectory(prefix="zapas-", ignore_cleanup_errors=True)
        return cls(folder, _saved(content, Path(folder.name, safe_name(name))))

    @property
    def taken(self) -> list[Sheet]:
        return [sheet for sheet in self.sheets if sheet.kind]

    def preview_of(self, sheet: Sheet) -> Preview | None:
        """The last there was, which may be from before the latest correction."""
        return self.previews.get((sheet.kind, sheet.options.get("sheet")))

    def key(self, control: str) -> str:
        return f"{control}-{self.id}-{self.edition}"

    def request(self, stock: str | None) -> Request:
        parts = (
            Part(sheet.kind or "", validated(ImportOptions, sheet.options, noun="option"))
            for sheet in self.taken
        )
        return Request(self.file, tuple(parts), stock, self.zone.strip() or None, self.hauls)

    def correct(self, sheet: Sheet, option: str, value: Any, column: str | None = None) -> None:
        options = sheet.options
        if option in ("missing", "real"):
            value = [*options.get(option, ()), value]
        options[option] = {**options.get(option, {}), column: value} if column else value
        self.resume()

    def resume(self) -> None:
        self.edition, self.paused, self.problem = self.edition + 1, False, None

    def put_hauls_beside(self, name: str, content: IO[bytes]) -> None:
        self.hauls = _saved(content, Path(self.folder.name, uuid4().hex[:8], safe_name(name)))
        self.resume()

    def setter(self, change: Callable[[], None]) -> Callable[[], None]:
        """A control's callback, after which the file is read again."""

        def changed() -> None:
            change()
            self.resume()

        return changed


_waiting: dict[Path, dict[str, Upload]] = {}


def uploads_of(warehouse: Warehouse) -> dict[str, Upload]:
    """The upload that waits for each stock. One for no stock in particular is under ""."""
    warehouse.require_analyst()
    return _waiting.setdefault(warehouse.path, {})


def discard(warehouse: Warehouse, stock: str) -> None:
    uploads_of(warehouse).pop(stock, None)


def _saved(content: IO[bytes], path: Path) -> Path:
    try:
        path.parent.mkdir(exist_ok=True)
        content.seek(0)
        with path.open("wb") as copy:
            shutil.copyfileobj(content, copy)
    except (OSError, ValueError) as error:
        raise ZapasError(
            "{file} could not be copied to {folder}. Check that the disk has room, or give "
            "the file a plainer name. {error}",
            file=path.name,
            folder=path.parent,
            error=str(error),
        ) from None
    return path
