"""The command line. Each command imports what it needs when it runs, so that start-up is short."""

import atexit
import gc
import io
import os
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from importlib import import_module
from itertools import pairwise, takewhile
from typing import Annotated, NoReturn

import typer

from reports.common.language import VARIABLE, Language, spoken
from zapas.cli import terminal, usage
from zapas.version import VERSION
from zapas_core.errors import CallError, ZapasError, system_reason
from zapas_core.messages import N_, Message, joined
from zapas_core.messages import English as English
from zapas_core.messages import Figure as Figure
from zapas_core.messages import choose_from as choose_from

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
    "evaluate": "evaluate",
    "report": "report",
    "sign": "sign",
    "verify": "verify",
    "sql": "sql",
    "export": "export",
    "serve": "serve",
}


def build_app() -> typer.Typer:
    app = typer.Typer(
        cls=usage.Group,
        add_completion=False,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
        context_settings={"help_option_names": ["-h", "--help"]},
    )
    app.callback()(_before_any_command)
    for name, module in COMMANDS.items():
        app.command(name, cls=usage.Command)(getattr(import_module(f"zapas.cli.{module}"), module))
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
    # `main` has read it already, since help and complaints about the call come before this.
    language: Annotated[
        str | None,
        typer.Option(
            "--language",
            metavar="en|ru",
            help="The language of all that a command prints. Default: ZAPAS_LANG, or en.",
        ),
    ] = None,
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
    if arguments is None:
        arguments = sys.argv[1:]
        # The libraries are millions of objects that live to the end, and are not worth searching
        # for garbage while they load, nor on the way out.
        gc.set_threshold(50_000)
        atexit.register(gc.freeze)
    with _speaking(_language_asked(arguments)):
        sys.exit(_status_of(arguments))


def _language_asked(arguments: Sequence[str]) -> str | None:
    """The value of `--language`, which stands before the command."""
    words = takewhile(lambda word: word not in COMMANDS, arguments)
    parts = [part for word in words for part in word.split("=", 1)]
    return dict(pairwise(parts)).get("--language")


@contextmanager
def _speaking(code: str | None) -> Iterator[None]:
    """The flag stands in for the variable until the command ends."""
    before = os.environ.get(VARIABLE, "")
    os.environ[VARIABLE] = code or before
    try:
        spoken()
    except CallError as error:
        print(f"Error: {error}", Language("ru")(_said(error.message)), sep="\n", file=sys.stderr)
        sys.exit(2)
    else:
        yield
    finally:
        os.environ[VARIABLE] = before


def _status_of(arguments: Sequence[str]) -> int:
    try:
        status = build_app()(
            args=arguments or ["--help"],
            prog_name="zapas",
            standalone_mode=False,
            # Left to itself, Typer on Windows expands wildcards and %NAMES% in every argument.
            windows_expand_args=False,
        )
    except usage.UsageError as error:
        terminal.note(usage.complaint(error))
        return 2
    except ZapasError as error:
        terminal.note(_said(error.message))
        return 2 if isinstance(error, CallError) else 1
    except Exception as error:
        if os.environ.get("ZAPAS_DEBUG"):
            raise
        terminal.note(_said(_unforeseen(error)))
        return 1
    return (status or 0) if arguments else 2


def _said(message: str) -> Message:
    return N_("Error: {message}", message=message)


def _unforeseen(error: Exception) -> Message:
    if isinstance(error, OSError):
        why = joined([error.filename and str(error.filename), system_reason(error)], ": ")
        return N_("{why}. Check the path, your rights and the free space.", why=why)
    if isinstance(error, MemoryError):
        return N_("The machine ran out of memory. Use a smaller subset, or fewer replicates.")
    return N_(
        "Zapas met a fault of its own ({kind}: {error}). The warehouse keeps its last good state. "
        "Run again with ZAPAS_DEBUG=1 set, and report what that prints.",
        kind=type(error).__name__,
        error=str(error),
    )
