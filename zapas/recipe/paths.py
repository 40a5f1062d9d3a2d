"""Paths as callers give them."""

import glob
import os
from collections.abc import Iterable
from pathlib import Path

PathLike = str | os.PathLike[str]

DEFAULT_OUT = "zapas-reports"
DEMO_FOLDER = "zapas-demo"


def as_paths(given: PathLike | Iterable[PathLike]) -> list[Path]:
    """One path or several. Wildcards are expanded here, since Windows shells leave them."""
    paths: list[Path] = []
    for path in map(Path, [given] if isinstance(given, str | os.PathLike) else given):
        path = path.expanduser() if path.parts[:1] == ("~",) else path
        paths += [path] if path.exists() else matching(path) or [path]
    return paths


def matching(pattern: Path) -> list[Path]:
    """Not hidden files, nor the ~$... that Excel keeps beside each open workbook."""
    folder = glob.escape(str(pattern.parent)) if pattern.parent.is_dir() else pattern.parent
    found = map(Path, glob.glob(str(Path(folder, pattern.name))))  # noqa: PTH207
    return sorted(path for path in found if path.is_file() and not path.name.startswith("~$"))
