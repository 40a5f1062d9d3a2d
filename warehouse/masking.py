"""Taking vessels' names out of predicates, so that a subset can be printed in a report."""

import re
from collections.abc import Collection
from typing import Any

_TOKEN = re.compile(
    r"""(?P<text>'(?:[^']|'')*'|\$(?P<tag>\w*)\$.*?\$(?P=tag)\$)
      | (?P<comment>--[^\n]*|/\*.*?\*/)
      | (?P<joint>\b(?:AND|OR)\b)
      | (?P<number>\b\d+\b)
      | (?P<word>"(?:[^"]|"")*"|\w+)
      | .""",
    re.VERBOSE | re.DOTALL | re.IGNORECASE,
)
HIDDEN = "'…'"


def mask_predicate(predicate: str, vessels: Collection[str]) -> str:
    """Hide the constants of every condition that is about vessels, and drop comments."""
    conditions: list[list[re.Match[str]]] = [[]]
    between = False
    for token in _TOKEN.finditer(predicate):
        if token["joint"] and not between:
            conditions.append([])
        if token["joint"] or token[0].lower() == "between":
            between = not token["joint"]
        if not token["comment"]:
            conditions[-1].append(token)
    return "".join(_mask_condition(tokens, vessels) for tokens in conditions)


def mask_settings(value: Any, vessels: Collection[str]) -> Any:
    """The same for every piece of text in a tree of settings."""
    if isinstance(value, dict):
        return {key: mask_settings(item, vessels) for key, item in value.items()}
    if isinstance(value, list):
        return [mask_settings(item, vessels) for item in value]
    if isinstance(value, str):
        return HIDDEN.strip("'") if value in vessels else mask_predicate(value, vessels)
    return value


def _mask_condition(tokens: list[re.Match[str]], vessels: Collection[str]) -> str:
    about_vessels = any(
        (token["word"] and "vessel" in token[0].lower())
        or (token["text"] and token[0][1:-1].replace("''", "'") in vessels)
        for token in tokens
    )
    return "".join(
        HIDDEN if about_vessels and (token["text"] or token["number"]) else token[0]
        for token in tokens
    )
