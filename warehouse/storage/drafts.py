"""Writing a file or a folder whole, or not at all."""

import os
import re
import shutil
import time
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

# Windows has no file or folder whose name starts like this.
DEVICE = re.compile(r"^(?:con|prn|aux|nul|com\d|lpt\d)(?= *(?:\.|$))", re.IGNORECASE)

_PAUSES_SECONDS = (0.05, 0.1, 0.25, 0.5, 1.0)


def put_in_place(draft: Path, path: Path) -> None:
    """Rename. On Windows a virus scanner or an indexer may hold a new file for a moment."""
    for pause in _PAUSES_SECONDS:
        try:
            draft.replace(path)
        except PermissionError:
            time.sleep(pause)
        else:
            return
    draft.replace(path)


@contextmanager
def written_whole(path: Path) -> Iterator[Path]:
    """A path to write to, which takes the place of `path` when the block ends without error.

    The draft lies in a hidden folder of its own, whose other content is thrown away. Close the
    draft within the block: Windows renames no open file.
    """
    workplace = path.with_name(f".{uuid.uuid4().hex[:12]}.part")
    draft = workplace / path.name
    workplace.mkdir(parents=True)
    try:
        yield draft
        for file in sorted(draft.iterdir()) if draft.is_dir() else [draft]:
            with file.open("r+b") as written:
                os.fsync(written.fileno())
        put_in_place(draft, path)
    finally:
        shutil.rmtree(workplace, ignore_errors=True)
