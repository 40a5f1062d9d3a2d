"""A file's bytes, unpacked as they are read if it is in gzip."""

import gzip
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO, cast

from warehouse.importing.refusals import RefusalError

_GZIP = b"\x1f\x8b"


@contextmanager
def unpacked(file: BinaryIO) -> Iterator[BinaryIO]:
    """`file` stays open, and its position tells how much has been read."""
    is_packed = file.read(len(_GZIP)) == _GZIP
    file.seek(0)
    if not is_packed:
        yield file
        return
    try:
        with gzip.GzipFile(fileobj=file) as stream:
            yield cast(BinaryIO, stream)
    except (EOFError, zlib.error, gzip.BadGzipFile):
        raise RefusalError(
            "{file} is a damaged or unfinished archive. Copy it again.", file=Path(file.name).name
        ) from None
