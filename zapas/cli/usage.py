"""Help, and what is wrong with a call, in the user's language. Typer knows only English."""

import inspect
import re
from typing import Any

import typer
from typer.core import TyperCommand, TyperGroup

from zapas.cli.terminal import shown, term
from zapas_core.messages import N_, English, joined

# Some releases of Typer carry their own copy of Click, and none exports this class.
UsageError: Any = typer.BadParameter.__base__

# Typer's own words, for the catalogues.
COMPLAINTS = (
    N_("No such command '{name}'."),
    N_("No such command '{name}'. Did you mean {others}?"),
    N_("Missing command."),
    N_("Missing argument '{name}'."),
    N_("No such option: {name}"),
    N_("No such option: {name} (Possible options: {others})"),
    N_("Option '{name}' requires an argument."),
    N_("Option '{name}' does not take a value."),
    N_("Got unexpected extra argument(s) ({extra})"),
    N_("Invalid value for '{name}': {why}"),
    N_("Input should be a valid integer, unable to parse string as an integer"),
    N_("Input should be greater than or equal to {least}"),
    N_("Input should be less than or equal to {most}"),
    N_("Value error, '{value}' is not one of {choices}."),
)


class _Help:
    """In place of Click's own layout of a command's help."""

    def format_usage(self: Any, ctx: Any, formatter: Any) -> None:
        arguments = [each.metavar for each in _parameters(self, ctx, "argument")]
        pieces = ["[OPTIONS]", *(["COMMAND", "..."] if isinstance(self, Group) else arguments)]
        prefix = shown(N_("Usage:")) + " "
        formatter.write_usage(ctx.command_path, placeholders(" ".join(pieces)), prefix)

    def format_help(self: Any, ctx: Any, formatter: Any) -> None:
        self.format_usage(ctx, formatter)
        with formatter.indentation():
            for paragraph in paragraphs(self.help):
                formatter.write_paragraph()
                formatter.write_text(shown(English(paragraph)))
        sections = {
            N_("Arguments"): list(map(_row, _parameters(self, ctx, "argument"))),
            term("Options"): list(map(_row, _parameters(self, ctx, "option"))),
            N_("Commands"): [
                (name, shown(English(paragraphs(command.help)[0])))
                for name, command in getattr(self, "commands", {}).items()
            ],
        }
        for title, rows in sections.items():
            if rows:
                with formatter.section(shown(title)):
                    formatter.write_dl(rows)


class Command(_Help, TyperCommand):
    """One command of `zapas`."""


class Group(_Help, TyperGroup):
    """`zapas` itself."""


def paragraphs(docstring: str) -> list[str]:
    """Each is translated by itself, whatever its line breaks."""
    return [" ".join(each.split()) for each in inspect.cleandoc(docstring).split("\n\n")]


def complaint(error: Any) -> str:
    """How the command is called, and what is wrong with this call."""
    said = shown(N_("Error: {message}", message=English(error.format_message())))
    if parameter := getattr(error, "param", None):
        said = said.replace(parameter.metavar or "", placeholders(parameter.metavar or ""), 1)
    if error.ctx is None:
        return said
    hint = N_("Try '{command} -h' for help.", command=error.ctx.command_path)
    return f"{error.ctx.get_usage()}\n{shown(hint)}\n\n{said}"


def _parameters(command: Any, ctx: Any, kind: str) -> list[Any]:
    found = command.get_params(ctx)
    return [each for each in found if each.param_type_name == kind and not each.hidden]


def _row(parameter: Any) -> tuple[str, str]:
    value = placeholders(parameter.metavar or "")
    if parameter.param_type_name == "option":
        value = f"{', '.join(sorted(parameter.opts, key=len))} {value}".strip()
    meaning = N_("Show this message and exit.") if "--help" in parameter.opts else parameter.help
    default = parameter.default and N_("Default: {value}.", value=str(parameter.default))
    return value, shown(joined([English(meaning), default or None]))


def placeholders(text: str) -> str:
    """Words in capitals stand for what the user types in their place."""
    return re.sub(r"\b[A-Z]+\b", lambda found: term(found[0]), text)
