"""The command line. Each command imports what it needs when it runs, so that start-up is short."""

import io
import os
import sys
from collections.abc import Sequence
from importlib import import_module
from typing import Annotated, NoReturn

import typer

from zapas.version import VERSION
from zapas_core.errors import CallError, ZapasError

# Each command's name, and the module of this package whose function of the same name runs it.
COMMANDS = {
    "demo": "demo",
    "init": "init",
    "run": "run",
    "import": "import_files",
    "undo": "undo",
    "assess": "assess",
    "variants": "variants",
    "scenarios": "scenarios",
    "diff": "diff",
    "methods": "methods",
    "advise": "advise",
    "report": "report",
    "sign": "sign",
    "verify": "verify",
    "sql": "sql",
    "export": "export",
    "serve": "serve",
}


def build_app() -> typer.Typer:
    app = typer.Typer(
        add_completion=False,
        no_args_is_help=True,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
        context_settings={"help_option_names": ["-h", "--help"]},
    )
    app.callback()(_before_any_command)
    for name, module in COMMANDS.items():
        app.command(name)(getattr(import_module(f"zapas.cli.{module}"), module))
    return app


def _show_version(asked: bool) -> None:
    if asked:
        print(f"zapas {VERSION}")
        raise typer.Exit


def _before_any_command(
    context: typer.Context,
    version: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version."),
    ] = False,
    db: Annotated[str | None, typer.Option("--db", hidden=True)] = None,
) -> None:
    """Fisheries stock assessment, from daily reports and surveys to a TAC report.

    Start with `zapas demo`, or with `zapas init` for a stock of your own.
    """
    if db is not None:
        context.default_map = {name: {"db": db} for name in COMMANDS}


def main(arguments: Sequence[str] | None = None) -> NoReturn:
    """Exit with 0 for done, 2 for a wrong call and 1 for anything else."""
    for stream in (sys.stdout, sys.stderr):
        # Pipes on Windows and the C locale default to encodings that have no Cyrillic.
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="replace")
    try:
        # Left to itself, Typer on Windows expands wildcards and %NAMES% in every argument.
        build_app()(args=arguments, prog_name="zapas", windows_expand_args=False)
    except ZapasError as error:
        _stop(str(error), 2 if isinstance(error, CallError) else 1)
    except Exception as error:
        if os.environ.get("ZAPAS_DEBUG"):
            raise
        _stop(_unforeseen(error), 1)
    sys.exit(0)


def _unforeseen(error: Exception) -> str:
    if isinstance(error, OSError):
        place = f"{error.filename}: " if error.filename else ""
        return f"{place}{error.strerror or error}. Check the path, your rights and the free space."
    if isinstance(error, MemoryError):
        return "The machine ran out of memory. Use a smaller subset, or fewer replicates."
    return (
        f"Zapas met a fault of its own ({type(error).__name__}: {error}). The warehouse keeps its "
        "last good state. Run again with ZAPAS_DEBUG=1 set, and report what that prints."
    )


def _stop(message: str, status: int) -> NoReturn:
    print(f"Error: {message}", file=sys.stderr)
    sys.exit(status)
