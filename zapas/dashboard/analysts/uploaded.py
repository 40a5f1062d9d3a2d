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

    def key(self, control: str) -> str:
        return f"{control}-{'-'.join(self.identity)}-{self.edition}"

    def correct(self, option: str, value: Any, column: str | None = None) -> None:
        if option in ("missing", "real"):
            value = [*self.options.get(option, ()), value]
        self.options[option] = {**self.options.get(option, {}), column: value} if column else value
        self.edition += 1


def received(file: UploadedFile, kind: str) -> Upload:
    upload: Upload | None = st.session_state.get(UPLOAD)
    if upload is None or upload.identity != (file.file_id, kind):
        folder = TemporaryDirectory(prefix="zapas-", ignore_cleanup_errors=True)
        # The browser names the file, so only the last part of that name is used.
        path = Path(folder.name) / (PureWindowsPath(file.name).name.strip(". ") or "upload")
        try:
            path.write_bytes(file.getbuffer())
        except (OSError, ValueError) as error:
            raise ZapasError(
                "{file} could not be copied to {folder}. Check that the disk has room, or give "
                "the file a plainer name. {error}",
                file=file.name,
                folder=folder.name,
                error=str(error),
            ) from None
        upload = st.session_state[UPLOAD] = Upload((file.file_id, kind), folder, path)
    return upload
