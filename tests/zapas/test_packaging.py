"""Zapas as others install it. The libraries are borrowed from this environment, to save time."""

import os
import shutil
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path

from zapas.version import VERSION

ROOT = Path(__file__).parents[2]
PACKAGED = (
    "methods",
    "reports",
    "warehouse",
    "zapas",
    "zapas_core",
    "pyproject.toml",
    "README.md",
    ".gitignore",
)


def call(*command, cwd):
    environment = {k: v for k, v in os.environ.items() if k not in ("PYTHONPATH", "ZAPAS_DB")}
    done = subprocess.run(
        command, cwd=cwd, env=environment, capture_output=True, encoding="utf-8", check=False
    )
    assert done.returncode == 0, done.stderr
    return done.stdout


def wheel(source, program):
    call(sys.executable, "-m", "build", "--wheel", "--no-isolation", cwd=source)
    return str(next((source / "dist").glob("*.whl")))


def git_url(source, program):
    git = [program("git"), "-c", "user.name=test", "-c", "user.email=test@example.invalid"]
    for step in (["init"], ["add", "."], ["commit", "--no-gpg-sign", "-m", "Zapas"]):
        call(*git, *step, cwd=source)
    return f"git+{source.as_uri()}"


def install(package, tmp_path, program):
    """Every file must arrive. Gives the installed command, and a folder to work in."""
    source, home, work = tmp_path / "source", tmp_path / "venv", tmp_path / "моя работа"
    source.mkdir()
    work.mkdir()
    for name in PACKAGED:
        if (ROOT / name).is_dir():
            shutil.copytree(
                ROOT / name, source / name, ignore=shutil.ignore_patterns("__pycache__")
            )
        else:
            shutil.copy(ROOT / name, source)
    venv.create(home)
    paths = sysconfig.get_paths(vars={"base": home, "platbase": home})
    borrowing = f"import sys; sys.path.append({sysconfig.get_path('purelib')!a})"
    (Path(paths["purelib"]) / "borrowed.pth").write_text(borrowing, "ascii")
    python, zapas = (Path(paths["scripts"]) / name for name in ("python", "zapas"))
    offline = ["--no-deps", "--no-build-isolation", "--no-index", "--ignore-installed"]
    call(
        python, "-m", "pip", "install", "--no-compile", *offline, package(source, program), cwd=work
    )
    shutil.rmtree(source, ignore_errors=True)
    assert str(home) in call(python, "-c", "import reports; print(reports.__file__)", cwd=work)

    assert files_under(Path(paths["purelib"])) == files_under(ROOT)
    return zapas, work


def test_an_install_from_git_has_the_same_files_as_the_wheel(tmp_path, program):
    zapas, work = install(git_url, tmp_path, program)
    assert VERSION in call(zapas, "--version", cwd=work)


def test_an_installed_wheel_runs_the_demo_outside_the_checkout(tmp_path, program, demo_db):
    zapas, work = install(wheel, tmp_path, program)
    # The fits take minutes to compile and run, so the demo starts from its stored runs.
    shutil.copy(demo_db, work / "zapas.duckdb")
    assert "TAC for 2027" in call(zapas, "demo", "--no-serve", "--format", "none", cwd=work)
    call(zapas, "assess", "anchovy", "swept_area", "--name", "again", cwd=work)
    call(zapas, "report", "anchovy", "--lang", "ru", cwd=work)
    report = work / "zapas-reports" / "anchovy.ru"
    assert Path(f"{report}.pdf").read_bytes().startswith(b"%PDF")
    assert Path(f"{report}.docx").read_bytes().startswith(b"PK")
    assert "ОДУ" in Path(f"{report}.html").read_text(encoding="utf-8")


def files_under(folder):
    found = (path for name in PACKAGED[:5] for path in (folder / name).rglob("*") if path.is_file())
    return {path.relative_to(folder) for path in found if "__pycache__" not in path.parts}
