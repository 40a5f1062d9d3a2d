"""An assessment as the command, and as the stock-file lines, that would make the same run."""

import os
import re
import shlex
from typing import Any

import tomlkit

from reports.common.toml_text import inline_toml
from warehouse.records.definition import AssessmentEntry
from warehouse.records.stocks import load_stock
from warehouse.storage.database import Warehouse
from zapas.assessing.assessment import Assessment, parse_settings, requested
from zapas.recipe.references import changed_settings
from zapas_core.errors import CallError


def stock_file_lines(assessment: Assessment) -> str:
    entry: dict[str, Any] = {"method": assessment.method}
    if assessment.where:
        entry["where"] = assessment.where
    if settings := changed_settings(assessment):
        entry["settings"] = _spread(settings)
    return tomlkit.dumps({"assessments": {assessment.name: entry}}).strip()


def _spread(value: Any) -> Any:
    """Each item of a list on a line of its own."""
    if isinstance(value, dict):
        return {key: _spread(each) for key, each in value.items()}
    return tomlkit.array(inline_toml(value)).multiline(True) if isinstance(value, list) else value


def command_words(warehouse: Warehouse, stock: str, assessment: Assessment) -> list[str] | None:
    """The arguments of `zapas`, proved by reading them back. None where no command will do.

    The command starts from the stock file's assessment of the same name, so it must override all
    of that one's choices.
    """
    name, method = assessment.name, assessment.method
    known = load_stock(warehouse, stock)
    entry = known.definition.assessment(name, method) or AssessmentEntry()
    settings = changed_settings(assessment)
    pairs = [f"{key}=" for key in entry.settings if key not in settings]
    pairs += [_pair(key, value, method) for key, value in settings.items()]
    where = assessment.where or ("" if entry.where else None)
    try:
        read = requested(known, method, name, where, parse_settings(pairs, method))[0]
    except CallError:
        return None
    if read != assessment:
        return None
    words = ["assess", stock, method]
    words += ["--name", name] if name != method else []
    words += [] if where is None else ["--where", where] if where else ["--where="]
    words += [word for pair in pairs for word in ("--set", pair)]
    return [*words, "--db", str(warehouse.path)]


def command_line(words: list[str], *, windows: bool = os.name == "nt") -> str:
    """Quoted for this machine's shell."""
    return " ".join(["zapas", *map(_windows_word if windows else _posix_word, words)])


def _windows_word(word: str) -> str:
    """A doubled quote keeps cmd.exe within the quotes, where < and > redirect nothing."""
    if re.fullmatch(r"[\w=.:\\/-]+", word):
        return word
    return '"' + re.sub(r'(\\+)(?="|\Z)', r"\1\1", word).replace('"', '""') + '"'


def _posix_word(word: str) -> str:
    """SQL is full of single quotes, so it reads best in double ones."""
    return f'"{word}"' if "'" in word and not re.search(r'["$`\\!]', word) else shlex.quote(word)


def _pair(key: str, value: Any, method: str) -> str:
    bare = f"{key}={value}"
    if isinstance(value, str) and parse_settings([bare], method) == {key: value}:
        return bare
    return f"{key}={inline_toml(value, for_shell=True)}"
