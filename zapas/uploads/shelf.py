"""Where an uploaded file is kept. No file there is ever overwritten."""

import filecmp
import os
import re
import shutil
import unicodedata
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager, suppress
from fnmatch import fnmatch
from itertools import count
from pathlib import Path, PureWindowsPath

from warehouse.storage.drafts import DEVICE, written_whole
from zapas_core.errors import ZapasError

_FOLDERS = ("data", "uploads")
# What Windows refuses in a name, and what a stock file would take for a pattern.
_UNSAFE = re.compile(r'[\x00-\x1f<>:"/\\|?*\[\]]')
_LONGEST_STEM = 80


def safe_name(given: str) -> str:
    """The browser names the file, so only the last part of that name is used."""
    name = unicodedata.normalize("NFC", re.split(r"[\\/]", given)[-1])
    path = PureWindowsPath(_UNSAFE.sub("_", name).lstrip(".~$ ").rstrip(". ") or "upload")
    return DEVICE.sub(r"\g<0>_", path.stem[:_LONGEST_STEM] + path.suffix[:10])


def is_namesake(one: str, other: str) -> bool:
    """Whether two names are the same, but for the number that tells copies apart."""
    return (
        len({re.sub(r" \(\d+\)(?=\.[^.]*$|$)", "", name).casefold() for name in (one, other)}) == 1
    )


def folder_for(stock_file: Path, patterns: Collection[str], file: Path) -> Path:
    """`data`, unless a pattern of the stock file would pick the file up there by itself."""
    wild = [Path(each).as_posix() for each in patterns if re.search(r"[*?[]", each)]
    free = (f for f in _FOLDERS if not any(fnmatch(f"{f}/{file.name}", each) for each in wild))
    return stock_file.parent / next(free, _FOLDERS[-1])


def place_for(file: Path, folder: Path, taken: Collection[Path] = ()) -> Path:
    """A free name, or that of a file with the same bytes. Case is ignored, as on Windows."""
    there = {each.name.casefold(): each for each in folder.glob("*")}
    for number in count(1):
        name = file.name if number == 1 else f"{file.stem} ({number}){file.suffix}"
        held = there.get(name.casefold())
        if any(each.name.casefold() == name.casefold() for each in taken):
            continue
        if held is None or (held.is_file() and filecmp.cmp(file, held, shallow=False)):
            break
    return held or folder / name


def lend(file: Path, path: Path) -> None:
    """Give a file a second name for a while, without copying it where the disk allows."""
    path.parent.mkdir(parents=True, exist_ok=True)
    try:
        os.link(file, path)
    except OSError:
        shutil.copyfile(file, path)


@contextmanager
def shelved(files: Mapping[Path, Path]) -> Iterator[None]:
    """Copy to each place its file, and take the copies away again if the block fails."""
    made: list[Path] = []
    try:
        for place, file in files.items():
            if not place.exists():
                _copy(file, place)
                made.append(place)
            elif not filecmp.cmp(file, place, shallow=False):
                raise ZapasError("Another file has just been put at {path}. Try again.", path=place)
        yield
    except BaseException:
        for place in made:
            with suppress(OSError):
                place.unlink()
        raise


def _copy(file: Path, place: Path) -> None:
    try:
        with written_whole(place) as draft:
            shutil.copyfile(file, draft)
    except OSError as error:
        raise ZapasError(
            "{file} could not be kept in {folder} ({reason}). Check that the disk has room, and "
            "that you may write to the folder.",
            file=file.name,
            folder=place.parent,
            reason=error.strerror,
        ) from None
