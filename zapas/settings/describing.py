"""A settings model in words, for `zapas methods` and the reference pages."""

import json
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from pydantic import BaseModel

from zapas_core.messages import N_, Message, joined, listed

_TYPES = {
    "string": N_("text"),
    "integer": N_("whole number"),
    "number": N_("number"),
    "boolean": N_("true or false"),
    "object": N_("table"),
}


@dataclass(frozen=True)
class FieldHelp:
    key: str
    takes: str
    default: str
    meaning: str


def describe_fields(model: type[BaseModel]) -> list[FieldHelp]:
    """Every key, with those of nested groups under dotted names."""
    schema = model.model_json_schema()
    return list(_fields(schema, schema.get("$defs", {}), ""))


def _fields(group: Mapping[str, Any], known: Mapping[str, Any], prefix: str) -> Iterator[FieldHelp]:
    for name, field in group["properties"].items():
        arms = arms_of(field, known)
        nested = [arm for arm in arms if "properties" in arm]
        default = field.get("default")
        if name in group.get("required", ()):
            shown: str = N_("required")
        elif default in (None, [], {}) or isinstance(default, dict):
            shown = ""
        else:
            shown = json.dumps(default, ensure_ascii=False)
        takes = _either(arms, known)
        yield FieldHelp(prefix + name, takes, shown, Message(field.get("description", "")))
        for arm in nested:
            yield from _fields(arm, known, f"{prefix}{name}.")


def arms_of(field: Mapping[str, Any], known: Mapping[str, Any]) -> list[Mapping[str, Any]]:
    """The forms that a field of a JSON schema may take, besides null."""
    return [
        known[arm["$ref"].rpartition("/")[2]] if "$ref" in arm else arm
        for arm in field.get("anyOf", [field])
        if arm.get("type") != "null"
    ]


def _either(arms: list[Mapping[str, Any]], known: Mapping[str, Any]) -> Message:
    forms = dict.fromkeys(_takes(arm, known) for arm in arms)
    return listed(forms, "or") if forms else joined([])


def _takes(arm: Mapping[str, Any], known: Mapping[str, Any]) -> str:
    if "enum" in arm or "const" in arm:
        return ", ".join(map(str, arm.get("enum") or [arm["const"]]))
    if arm.get("type") == "array":
        inner = arms_of(arm.get("items") or next(iter(arm.get("prefixItems", [])), {}), known)
        return N_("list of {inner}", inner=_either(inner, known))
    return _TYPES.get(arm.get("type", ""), N_("any value"))
