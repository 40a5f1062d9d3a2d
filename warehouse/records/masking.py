"""Taking vessels' names out of subsets, settings and file names, for reports to print."""

import re
from collections.abc import Collection
from typing import Any

_TOKEN = re.compile(
    r"""(?P<text>'(?:[^']|'')*'|\$(?P<tag>\w*)\$.*?\$(?P=tag)\$)
      | (?P<comment>--[^\n]*|/\*.*?\*/)
      | (?P<joint>\b(?:AND|OR)\b)
      | (?P<number>\b\d\w*)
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


def mask_name(name: str, vessels: Collection[str]) -> str:
    """Hide each vessel within a name, whatever its case and whatever stands between its words."""
    for vessel in sorted(vessels, key=len, reverse=True):
        words = re.findall(r"[^\W_]+", vessel)
        if words and words[0].casefold() in name.casefold():
            pattern = r"(?<![^\W_])" + r"[\W_]*".join(words) + r"(?![^\W_])"
            name = re.sub(pattern, "…", name, flags=re.IGNORECASE)
    return name


def _names_a_vessel(text: str, vessels: Collection[str]) -> bool:
    """A code of digits counts only as the whole text, since any date would hold one."""
    named = [vessel for vessel in vessels if not vessel.isdigit()]
    return text in vessels or mask_name(text, named) != text


def _mask_condition(tokens: list[re.Match[str]], vessels: Collection[str]) -> str:
    about_vessels = any(
        (token["word"] and "vessel" in token[0].lower())
        or (token["text"] and _names_a_vessel(token[0][1:-1].replace("''", "'"), vessels))
        for token in tokens
    )
    return "".join(
        HIDDEN if about_vessels and (token["text"] or token["number"]) else token[0]
        for token in tokens
    )
