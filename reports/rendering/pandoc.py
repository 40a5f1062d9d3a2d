"""Calling the pandoc that comes in the pypandoc-binary wheel."""

import subprocess
from functools import cache
from importlib.resources import as_file, files
from importlib.util import find_spec
from pathlib import Path

from zapas_core.errors import ReportError


def pandoc(text: str, *options: str, folder: Path | None = None) -> bytes:
    """Convert text. The sandbox keeps pandoc from any file or address that the text mentions."""
    done = subprocess.run(
        [_program(), "--sandbox", "--wrap=none", *options],
        input=text.encode("utf-8"),
        capture_output=True,
        check=False,
        cwd=folder,
    )
    if done.returncode:
        said = done.stderr.decode("utf-8", "replace").strip()
        raise ReportError(
            "pandoc could not convert the report (status {returncode}). {said}",
            returncode=done.returncode,
            said=said,
        )
    return done.stdout


def converted(html: str, target: str, folder: Path, *options: str) -> bytes:
    """The report's HTML as `typst` or `docx`, through our filter. The figures are in `folder`."""
    with as_file(files("reports") / "templates" / f"{target}.lua") as script:
        return pandoc(
            html,
            "--from=html",
            f"--to={target}",
            f"--lua-filter={script}",
            "--output=-",
            *options,
            folder=folder,
        )


@cache
def _program() -> Path:
    # pypandoc's own search would take a newer pandoc from the machine, whose output may differ.
    package = find_spec("pypandoc")
    for folder in (package.submodule_search_locations if package else None) or ():
        for name in ("pandoc", "pandoc.exe"):
            if (program := Path(folder) / "files" / name).is_file():
                return program
    raise ReportError("pandoc is missing. Install it with: pip install pypandoc-binary")
