"""A form built from a pydantic model's schema, so that a new method needs no page of its own.

A blank field leaves its setting at the default. Whatever is typed goes to the model to be judged.
"""

import re
import tomllib
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any

import streamlit as st
from pydantic import BaseModel

from reports.common.language import Language
from reports.common.toml_text import inline_toml
from zapas.dashboard.analysts.parts import literally
from zapas.settings.describing import arms_of

Schema = Mapping[str, Any]


@cache
def _schema_of(model: type[BaseModel]) -> Schema:
    return model.model_json_schema()


@dataclass(frozen=True)
class Form:
    """`key` sets this form's widgets apart. `suggest` gives values to offer for a list of text."""

    model: type[BaseModel]
    key: str
    language: Language
    suggest: Callable[[str], Sequence[str]] = lambda name: ()

    def show(
        self, start: Mapping[str, Any], *, in_sight: int, without: Collection[str] = ()
    ) -> dict[str, Any]:
        """Draw the fields, filled in from `start`, and give what they now hold.

        A few are in sight, choices first, with those that `start` or the model asks for.
        """
        _, schema = self.language, _schema_of(self.model)
        fields = {name: each for name, each in schema["properties"].items() if name not in without}
        groups = [name for name, field in fields.items() if self._group(field)]
        plain = [name for name in fields if name not in groups]
        choices_first = sorted(plain, key=lambda name: not _choices(self._arms(fields[name])[0]))
        leading = {*choices_first[:in_sight], *start, *schema.get("required", ())}
        values = {n: self._field(n, fields[n], start.get(n)) for n in plain if n in leading}
        if others := [name for name in plain if name not in leading]:
            with st.expander(_("More settings")):
                values |= {name: self._field(name, fields[name], None) for name in others}
        for name in groups:
            with st.expander(self._label(name, fields[name])):
                values[name] = self._field(name, fields[name], start.get(name))
        return _given(values)

    def _arms(self, field: Schema) -> list[Schema]:
        return arms_of(field, _schema_of(self.model).get("$defs", {}))

    def _group(self, field: Schema) -> Schema | None:
        arms = self._arms(field)
        return arms[0] if len(arms) == 1 and "properties" in arms[0] else None

    def _label(self, path: str, field: Schema) -> str:
        # Pydantic leaves out a description that repeats its group's own.
        english = field.get("description") or (self._group(field) or {}).get("description", "")
        meaning = self.language(english)
        return f"`{path.rpartition('.')[2]}` {literally(meaning.rstrip('.'))}"

    def _field(self, path: str, field: Schema, start: Any) -> Any:
        """The field's value, or None for its default."""
        default = field.get("default")
        if group := self._group(field):
            return self._members(path, group, start, default)
        _, arms, label = self.language, self._arms(field), self._label(path, field)
        shared: dict[str, Any] = {"key": f"{self.key}-{path}", "persist_state": "session"}
        only = arms[0] if len(arms) == 1 else {}
        current = default if start is None else start
        value: Any
        if only.get("type") == "boolean" and default is not None:
            value = st.checkbox(label, bool(current), **shared)
        elif choices := _choices(only):
            index = choices.index(current) if current in choices else None
            value = st.selectbox(label, choices, index, placeholder=_("Default"), **shared)
        elif (item := self._item(only)) and item.get("type") == "string":
            fixed = _choices(item)
            value = st.multiselect(
                label,
                list(dict.fromkeys([*(fixed or self.suggest(path)), *(current or ())])),
                current,
                accept_new_options=not fixed,
                placeholder=_("Choose or type"),
                select_all=False,
                **shared,
            )
            value = value if value or default else None
        else:
            hint = typed(default, _) or _example(only, item)
            text = st.text_input(label, typed(start, _), placeholder=hint, **shared)
            value = read_typed(text, {arm.get("type") for arm in arms}, _)
        return None if value == default else value

    def _item(self, arm: Schema) -> Schema:
        arms = self._arms(arm["items"]) if isinstance(arm.get("items"), Mapping) else []
        return arms[0] if len(arms) == 1 else {}

    def _members(self, path: str, group: Schema, start: Any, default: Any) -> Any:
        start = start or {}
        usual = default if isinstance(default, Mapping) else {}
        values = _given(
            {
                name: self._field(
                    f"{path}.{name}",
                    {**field, "default": usual[name]} if name in usual and not start else field,
                    start.get(name),
                )
                for name, field in group["properties"].items()
            }
        )
        if not values:
            return None
        return values if start else _given(usual) | values


def _given(values: Mapping[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in values.items() if value is not None}


def _choices(arm: Schema) -> list[Any]:
    return [True, False] if arm.get("type") == "boolean" else list(arm.get("enum", ()))


def _example(arm: Schema, item: Schema) -> str:
    """The way to write a value that is not one number or word."""
    if item.get("type") == "array":
        return "[['a', 'b'], ['c', 'd']]"
    if arm.get("type") == "object":
        return "{ a = 1, b = 2 }"
    return "…; …" if arm.get("type") == "array" else ""


def typed(value: Any, _: Language) -> str:
    """A value as a field shows it, and as `read_typed` takes it back."""
    if value in (None, [], {}):
        return ""
    if isinstance(value, str):
        return value
    if isinstance(value, float):
        text = repr(value).removesuffix(".0")
        return text.replace(".", ",") if _.code == "ru" else text
    if isinstance(value, list) and all(isinstance(item, int | float) for item in value):
        return "; ".join(typed(item, _) for item in value)
    return inline_toml(value, for_shell=True)


def read_typed(text: str, types: Collection[str | None], _: Language) -> Any:
    """What was typed for a field of these JSON types: TOML, a bare list, or bare text.

    In Russian a comma between digits is the decimal mark.
    """
    text = text.strip()
    if not text or set(types) == {"string"}:
        return text or None
    if "array" in types and not text.startswith(("[", "{")):
        between = r";|,\s|\s" if _.code == "ru" else r"[;,\s]"
        items = [read_typed(item, (), _) for item in re.split(between, text) if item]
        if len(items) > 1 or set(types) == {"array"}:
            return items
    if _.code == "ru" and re.fullmatch(r"[-+]?\d+,\d+(e[-+]?\d+)?", text, re.IGNORECASE):
        text = text.replace(",", ".")
    try:
        return tomllib.loads(f"value = {text}")["value"]
    except tomllib.TOMLDecodeError:
        return text
