"""Set Zapas up in .venv, with nothing but Python.

python run.py          open the demo; options of `zapas demo` may follow
python run.py test     run every check and test; options of pytest may follow
"""

from __future__ import annotations

import hashlib
import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
OLDEST_PYTHON = (3, 11)
# A test opens a snapshot with the oldest DuckDB that we promise.
OLD_DUCKDB = VENV / "duckdb-1.4"

CHECKS = {
    "lint": ["-m", "ruff", "check", "."],
    "format": ["-m", "ruff", "format", "--check", "."],
    "types": ["-m", "mypy"],
    "import direction": ["-c", "from importlinter.cli import lint_imports_command as run; run()"],
}


def in_venv(*arguments: str, cwd: Path | None = ROOT) -> int:
    return subprocess.call([str(PYTHON), *arguments], cwd=cwd, env=environment())


def checked(command: list[str]) -> subprocess.CompletedProcess[bytes]:
    """Run a check in .venv, and keep what it prints."""
    return subprocess.run(
        [str(PYTHON), *command],
        cwd=ROOT,
        env=environment(),
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        check=False,
    )


def environment() -> dict[str, str]:
    return {**os.environ, "PYTHONUTF8": "1"}


def venv_works() -> bool:
    try:
        return in_venv("-c", "import pip") == 0
    except OSError:
        return False


def set_up(*, for_tests: bool) -> None:
    """Install the locked versions, unless this lock is installed in this folder already."""
    recipe = b"".join((ROOT / name).read_bytes() for name in ("pyproject.toml", "requirements.txt"))
    wanted = hashlib.sha256(recipe + os.fsencode(ROOT)).hexdigest()
    stamp = VENV / ("zapas-dev.stamp" if for_tests else "zapas.stamp")
    if not venv_works():
        print("Making .venv ...", file=sys.stderr)
        if subprocess.call([sys.executable, "-m", "venv", "--clear", str(VENV)]):
            sys.exit("Python could not make .venv. On Debian or Ubuntu, install python3-venv.")
    if stamp.exists() and stamp.read_text(encoding="ascii") == wanted:
        return
    print("Installing the libraries. This takes a few minutes, once ...", file=sys.stderr)
    install = ["-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    if in_venv(*install, "-c", "requirements.txt", "-e", ".[dev]" if for_tests else "."):
        sys.exit(
            "The libraries could not be installed. Check the network and try again, "
            "or see docs/install.md for a machine that has none."
        )
    point_to_clone()
    if for_tests:
        in_venv(*install, "--upgrade", "--no-deps", "--target", str(OLD_DUCKDB), "duckdb==1.4.*")
    for done in (stamp, VENV / "zapas.stamp"):
        done.write_text(wanted, encoding="ascii")


def point_to_clone() -> None:
    """Name the clone by a relative path, which is plain ASCII.

    Python reads that file in the locale's encoding, so a Cyrillic folder would stop it starting.
    """
    for file in (*VENV.glob("lib/*/*/*zapas.pth"), *VENV.glob("Lib/*/*zapas.pth")):
        file.write_text(os.path.relpath(ROOT, file.parent) + "\n", encoding="ascii")


def test(options: list[str]) -> int:
    # Each core runs tests, so their linear algebra keeps to one thread.
    os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")
    # The tests start many processes, and each would compile the source again.
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    # The checks take one core at a time, so they run beside the tests and speak after them.
    with ThreadPoolExecutor(max_workers=1) as beside:
        checks = {name: beside.submit(checked, command) for name, command in CHECKS.items()}
        print("== tests", flush=True)
        status = in_venv("-m", "pytest", "-n", "auto", "--dist", "worksteal", *options)
    failed = ["tests"] if status else []
    for name, check in checks.items():
        print(f"== {name}", flush=True)
        sys.stdout.buffer.write(check.result().stdout)
        if check.result().returncode:
            failed.append(name)
    print(f"Failed: {', '.join(failed)}." if failed else "All checks pass.")
    return 1 if failed else 0


def main(arguments: list[str]) -> int:
    if sys.version_info < OLDEST_PYTHON:
        sys.exit(f"Zapas needs Python 3.11 or later, and this is {sys.version.split()[0]}.")
    testing = arguments[:1] == ["test"]
    if arguments[:1] in (["-h"], ["--help"]):
        print(__doc__)
        return 0
    if arguments and not testing and not arguments[0].startswith("-"):
        print(f'There is no task "{arguments[0]}".\n\n{__doc__}', file=sys.stderr)
        return 2
    set_up(for_tests=testing)
    return test(arguments[1:]) if testing else in_venv("-m", "zapas", "demo", *arguments, cwd=None)


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(0 if sys.argv[1:2] != ["test"] else 1)
