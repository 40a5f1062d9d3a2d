"""A file that a visitor has uploaded, kept on disk while it is being corrected."""

from dataclasses import dataclass, field
from pathlib import Path, PureWindowsPath
from tempfile import TemporaryDirectory
from typing import Any

import streamlit as st
from streamlit.runtime.uploaded_file_manager import UploadedFile

from warehouse.importing import Preview
from zapas_core.errors import ZapasError

UPLOAD = "upload"


@dataclass
class Upload:
    """A visitor's file, whose copy on disk goes when this does, and the corrections made so far.

    `edition` counts the corrections, so that the controls are filled in anew after each.
    """

    identity: tuple[str, str]
    folder: TemporaryDirectory[str]
    path: Path
    options: dict[str, Any] = field(default_factory=dict)
    edition: int = 0
    previewed: tuple[object, Preview] | None = None
    hauls_id: str | None = None

    def key(self, control: str) -> str:
        return f"{control}-{'-'.join(self.identity)}-{self.edition}"

    def correct(self, option: str, value: Any, column: str | None = None) -> None:
        if option in ("missing", "real"):
            value = [*self.options.get(option, ()), value]
        self.options[option] = {**self.options.get(option, {}), column: value} if column else value
        self.edition += 1

    def put_hauls_beside(self, file: UploadedFile | None) -> None:
        """Make that file the table of hauls. None takes an earlier one away."""
        given = file.file_id if file else None
        if given == self.hauls_id:
            return
        self.hauls_id, self.previewed = given, None
        self.options.pop("haul_table", None)
        if file:
            name = _plain_name(file)
            name = f"2-{name}" if name.casefold() == self.path.name.casefold() else name
            self.options["haul_table"] = _saved(file, self.path.with_name(name)).name


def received(file: UploadedFile, kind: str) -> Upload:
    upload: Upload | None = st.session_state.get(UPLOAD)
    if upload is None or upload.identity != (file.file_id, kind):
        folder = TemporaryDirectory(prefix="zapas-", ignore_cleanup_errors=True)
        path = _saved(file, Path(folder.name) / _plain_name(file))
        upload = st.session_state[UPLOAD] = Upload((file.file_id, kind), folder, path)
    return upload


def _plain_name(file: UploadedFile) -> str:
    """The browser names the file, so only the last part of that name is used."""
    return PureWindowsPath(file.name).name.strip(". ") or "upload"


def _saved(file: UploadedFile, path: Path) -> Path:
    try:
        path.write_bytes(file.getbuffer())
    except (OSError, ValueError) as error:
        raise ZapasError(
            "{file} could not be copied to {folder}. Check that the disk has room, or give "
            "the file a plainer name. {error}",
            file=file.name,
            folder=path.parent,
            error=str(error),
        ) from None
    return path
