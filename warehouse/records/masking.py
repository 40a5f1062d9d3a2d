"""Taking vessels' names out of subsets, settings and file names, for reports to print."""

import re
from collections.abc import Collection
from typing import Any

from duckdb import token_type

from warehouse.storage.tokens import Token, tokens

HIDDEN = "'…'"
_TEXT, _NUMBER = token_type.string_const, token_type.numeric_const


def mask_predicate(predicate: str, vessels: Collection[str]) -> str:
    """Hide the constants of every condition that is about vessels, and drop comments."""
    conditions: list[list[Token]] = [[]]
    between = False
    for token in tokens(predicate):
        joint = token.text.lower() in ("and", "or")
        if joint and not between:
            conditions.append([])
        if joint or token.text.lower() == "between":
            between = not joint
        conditions[-1].append(token)
    indent = predicate.removesuffix(predicate.lstrip())
    return indent + "".join(_mask_condition(each, vessels) for each in conditions)


def hidden_constants(predicate: str, masked: str) -> set[str]:
    """The texts that `mask_predicate` took out of a predicate."""
    whole, left = (
        {token.text for token in tokens(sql) if token.type == _TEXT} for sql in (predicate, masked)
    )
    return {_unquoted(text) for text in whole - left}


def _unquoted(constant: str) -> str:
    return constant.lstrip("EeNn").strip("'$").replace("''", "'")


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


def _mask_condition(condition: list[Token], vessels: Collection[str]) -> str:
    about_vessels = any(
        _names_a_vessel(_unquoted(token.text), vessels)
        if token.type == _TEXT
        else "vessel" in token.text.lower()
        for token in condition
    )
    hidden = (_TEXT, _NUMBER) if about_vessels else ()
    return "".join(
        (HIDDEN if token.type in hidden else token.text) + token.space_after for token in condition
    )
