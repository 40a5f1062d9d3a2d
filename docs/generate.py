"""Write docs/reference from the code: `python -m docs.generate`. A test fails if it is stale."""

import inspect
import re
import tempfile
import textwrap
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import fields, is_dataclass
from pathlib import Path
from typing import Any

import typer
from pydantic import BaseModel

import zapas
from warehouse.storage.database import Warehouse
from warehouse.storage.dictionary import TABLES, describe
from warehouse.storage.kinds import KINDS
from zapas.adapters.registry import METHODS, adapter
from zapas.advice.settings import OwnOption
from zapas.cli import build_app
from zapas.recipe.stockfile import AssessmentEntry, DataFile, Recipe
from zapas.settings.describing import describe_fields

FOLDER = Path(__file__).parent / "reference"
NOTICE = "<!-- Written by `python -m docs.generate`. Change the code, not this page. -->"


def table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    def line(cells: Sequence[str]) -> str:
        return (
            "| " + " | ".join(" ".join(cell.split()).replace("|", r"\|") for cell in cells) + " |"
        )

    return "\n".join([line(header), "|" + "---|" * len(header), *map(line, rows)])


def code(text: str | None) -> str:
    return f"`{text}`" if text else ""


def keys(model: type[BaseModel]) -> str:
    rows = [
        (code(each.key), each.takes, code(each.default), each.meaning)
        for each in describe_fields(model)
    ]
    return table(("Key", "Takes", "Default", "Meaning"), rows)


def commands() -> Iterator[str]:
    yield "# Commands"
    yield (
        "Results go to standard output, and progress to standard error. The exit status is 0 for "
        "done, 2 for a wrong call and 1 for anything else. Every command takes `--db PATH`; "
        "without it the warehouse is `ZAPAS_DB`, or `zapas.duckdb` in the working folder."
    )
    group: Any = typer.main.get_command(build_app())
    for name, command in group.commands.items():
        yield f"## zapas {name}"
        yield inspect.cleandoc(command.help).replace("\b\n", "")
        rows = [(code(_spelling(p)), p.help or "") for p in command.params if p.name != "db"]
        if rows:
            yield table(("Argument", "Meaning"), rows)


def _spelling(parameter: Any) -> str:
    value = parameter.metavar or parameter.name.upper()
    if parameter.param_type_name == "argument":
        return value if parameter.required or value.startswith("[") else f"[{value}]"
    flags = " / ".join([*parameter.opts, *parameter.secondary_opts])
    return flags if parameter.is_flag else f"{flags} {value}"


def stock_file() -> Iterator[str]:
    yield "# The stock file"
    yield (
        "A TOML file that `zapas run` follows; `zapas init` writes one to start from. "
        "[Importing](../importing.md), [Advice](../advice.md) and [Reports](../reports.md) explain "
        "its sections."
    )
    yield keys(Recipe)
    yield "## Each `[[data]]`"
    yield keys(DataFile)
    yield "## Each `[assessments.NAME]`"
    yield keys(AssessmentEntry)
    yield "## Each of `advice.options`"
    yield keys(OwnOption)


def settings() -> Iterator[str]:
    yield "# Settings of the methods"
    yield "Give them as `--set KEY=VALUE`, or under an assessment's `settings` in a stock file."
    for method in METHODS:
        yield f"## {method}"
        yield f"`--where` is a predicate on `{adapter(method).main_table}`."
        if raw := adapter(method).raw_table:
            yield f"For a survey of measured animals, it is on `{raw}`."
        yield keys(adapter(method).settings)


def import_columns() -> Iterator[str]:
    yield "# Columns to import"
    yield "[Importing](../importing.md) says how files, headers and values are read."
    for name, kind in KINDS.items():
        yield f"## {name}"
        yield f"Required: {', '.join(' or '.join(map(code, each)) for each in kind.needs)}."
        rows = [
            (code(each.name), each.type, ", ".join(each.units), describe(name, each.name))
            for each in (*kind.required, *kind.optional)
        ]
        yield table(("Column", "Type", "Units that a file may use", "Meaning"), rows)


def sql_names() -> Iterator[str]:
    yield "# SQL names"
    yield "These views are public. Schema `store`, which lies under them, is not."
    with (
        tempfile.TemporaryDirectory() as scratch,
        Warehouse.at(Path(scratch) / "empty.duckdb").write(create=True) as connection,
    ):
        for name, meaning in TABLES.items():
            columns = connection.execute(f"DESCRIBE main.{name}").fetchall()
            rows = [(code(column), kind, describe(name, column)) for column, kind, *_ in columns]
            yield from (f"## {name}", meaning, table(("Column", "Type", "Meaning"), rows))


def python() -> Iterator[str]:
    yield "# Python"
    yield inspect.getdoc(zapas) or ""
    for name in sorted(zapas.__all__, key=lambda name: (name[0].isupper(), name)):
        thing = getattr(zapas, name)
        yield f"## zapas.{name}"
        if inspect.isfunction(thing):
            yield f"```\n{name}{_signature(thing)}\n```"
        yield from _docstring(inspect.getdoc(thing) or "")
        if is_dataclass(thing):
            names = [each.name for each in fields(thing) if not each.name.startswith("_")]
            yield f"Attributes: {', '.join(map(code, names))}."


def _docstring(text: str) -> Iterator[str]:
    for part in text.split("\n\n"):
        heading, _, body = part.partition("\n")
        if heading == "Args:":
            yield re.sub(r"(?m)^(\w+):", r"- `\1`:", textwrap.dedent(body)).replace("\n    ", " ")
        else:
            yield f"```pycon\n{textwrap.dedent(body)}\n```" if heading == "Example:" else part


def _signature(function: Callable[..., Any]) -> str:
    """Without the types of parameters, which print differently in each version of Python."""
    signature = inspect.signature(function)
    bare = [each.replace(annotation=each.empty) for each in signature.parameters.values()]
    text = str(signature.replace(parameters=bare, return_annotation=signature.empty))
    return re.sub(r"<function (\w+) at \w+>", r"\1", text)


def pages() -> dict[str, str]:
    writers = (commands, stock_file, settings, import_columns, sql_names, python)
    return {
        f"{write.__name__.replace('_', '-')}.md": "\n\n".join([NOTICE, *write()]) + "\n"
        for write in writers
    }


if __name__ == "__main__":
    FOLDER.mkdir(exist_ok=True)
    for file, text in pages().items():
        (FOLDER / file).write_text(text, encoding="utf-8", newline="\n")
