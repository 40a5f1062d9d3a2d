"""Paths as callers give them."""

import glob
import os
from collections.abc import Iterable
from pathlib import Path

PathLike = str | os.PathLike[str]

DEFAULT_OUT = "zapas-reports"


def as_paths(given: PathLike | Iterable[PathLike]) -> list[Path]:
    """One path or several. Wildcards are expanded here, since Windows shells leave them."""
    paths: list[Path] = []
    for path in map(Path, [given] if isinstance(given, str | os.PathLike) else given):
        matches = [] if path.exists() else sorted(glob.glob(str(path)))  # noqa: PTH207
        paths += map(Path, matches) if matches else [path]
    return paths
