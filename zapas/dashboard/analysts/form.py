"""A form built from a pydantic model's schema, so that a new setting needs no page of its own.

A blank field leaves its setting at the default. Whatever is typed goes to the model to be judged,
and its findings stand beside the fields.
"""

import re
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from itertools import count
from typing import Any

import streamlit as st
from pydantic import BaseModel, ValidationError

from reports.common.language import Language
from zapas.dashboard.analysts.choices import in_words
from zapas.dashboard.analysts.fields import Fields, Typed
from zapas.dashboard.analysts.parts import literally
from zapas.dashboard.shared.numbers import read_entry, read_number, write_number
from zapas.settings.describing import arms_of
from zapas.settings.validation import bare_reason, problems_by_key

Schema = Mapping[str, Any]
_TOML_EXAMPLE = re.compile(r",[^,{]*\{.*")
_NUMBERS = {"number", "integer"}
# A stock file gives a value first, and then where it is from.
_LAST = ("source", "illustrative", "reason")


@cache
def _schema_of(model: type[BaseModel]) -> Schema:
    return model.model_json_schema()


@dataclass(frozen=True)
class Form:
    """`key` sets this form's widgets apart. With `typed`, what is typed outlives a reload.

    `suggest` gives values to offer for a list of text, and `offer` those for one text, each with
    its name. Both are asked by the field's path.
    """

    model: type[BaseModel]
    key: str
    language: Language
    suggest: Callable[[str], Sequence[str]] = lambda path: ()
    offer: Callable[[str], Mapping[str, str]] = lambda path: {}
    typed: Typed | None = None

    @cached_property
    def fields(self) -> Fields:
        return Fields(self.key, self.typed)

    def show(
        self,
        start: Mapping[str, Any],
        *,
        in_sight: int,
        without: Collection[str] = (),
        first: Sequence[str] = (),
    ) -> dict[str, Any]:
        """Draw the fields, filled in from `start`, and give what they now hold.

        A few are in sight, choices first, with those that `start` or the model asks for. The
        `first` stand before all.
        """
        _, schema = self.language, _schema_of(self.model)
        values = self.members("", start, first)
        fields = {
            n: each for n, each in schema["properties"].items() if n not in {*without, *first}
        }
        plain = [name for name in fields if not self._is_composite(fields[name])]
        choices_first = sorted(plain, key=lambda name: not _choices(self._arms(fields[name])[0]))
        leading = {*choices_first[:in_sight], *start, *schema.get("required", ())}
        values |= self.members("", start, [name for name in plain if name in leading])
        if others := [name for name in plain if name not in leading]:
            with st.expander(_("More settings")):
                values |= self.members("", start, others)
        values |= self.members("", start, [name for name in fields if name not in plain])
        self.fields.place("")
        self.judge(values, blanks=False)
        return values

    def members(self, path: str, start: Mapping[str, Any], names: Sequence[str]) -> dict[str, Any]:
        """Some keys of the table at a path. One that has keys of its own is folded."""
        values = {}
        for name in names:
            own = f"{path}.{name}" if path else name
            values[name] = self._member(own, self._at(own), start.get(name))
        return _given(values)

    def field(self, path: str, start: Any, label: str) -> Any:
        """One key under a label of the page's own. Gives its value, or None for its default."""
        return self._field(path, self._at(path), start, label)

    def keys(self, path: str, without: Collection[str] = ()) -> list[str]:
        return [name for name in self._arms(self._at(path))[0]["properties"] if name not in without]

    def judge(self, values: Mapping[str, Any], *, blanks: bool = True) -> bool:
        """Whether the model takes the values. `blanks` says whether to speak of those left out."""
        problems = {}
        try:
            self.model.model_validate(values)
        except ValidationError as invalid:
            problems = problems_by_key(self.model, invalid, "setting")
            if not blanks and not values:
                return False
        self.fields.explain(
            {key: self.language(bare_reason(each)) for key, each in problems.items()}
        )
        return not problems and not self.fields.problems

    def _at(self, path: str) -> Schema:
        field = _schema_of(self.model)
        for name in path.split("."):
            field = self._arms(field)[0]["properties"][name]
        return field

    def _arms(self, field: Schema) -> list[Schema]:
        return arms_of(field, _schema_of(self.model).get("$defs", {}))

    def _only(self, field: Schema) -> Schema:
        arms = self._arms(field)
        return arms[0] if len(arms) == 1 else {}

    def _item(self, arm: Schema) -> Schema:
        return self._only(arm["items"]) if isinstance(arm.get("items"), Mapping) else {}

    def _is_composite(self, field: Schema) -> bool:
        only = self._only(field)
        return only.get("type") == "object" or self._item(only).get("type") in ("object", "array")

    def _label(self, path: str, field: Schema) -> str:
        # Pydantic leaves out a description that repeats its group's own.
        english = field.get("description") or self._only(field).get("description", "")
        meaning = _TOML_EXAMPLE.sub("", self.language(english))
        return f"{literally(meaning.rstrip('.'))} `{path.rpartition('.')[2]}`"

    def _member(self, path: str, field: Schema, start: Any) -> Any:
        label = self._label(path, field)
        if not self._is_composite(field):
            return self._field(path, field, start, label)
        with st.expander(label, icon=":material/check:" if start else None):
            return self._field(path, field, start, label)

    def _field(self, path: str, field: Schema, start: Any, label: str) -> Any:
        default, only = field.get("default"), self._only(field)
        value: Any
        if "properties" in only:
            value = self._group(path, only, start, default)
        elif only.get("type") == "object":
            value = self._table(path, only, start or {}) or (None if start else start)
        elif self._is_composite(field):
            value = self._rows(path, only["items"], start or []) or (None if start else start)
        else:
            value = self._plain(path, field, start, label)
        if self._is_composite(field):
            self.fields.place(path)
        # A default that was written out stays so.
        return None if value == default and value != start else value

    def _plain(self, path: str, field: Schema, start: Any, label: str) -> Any:
        _, fields, only = self.language, self.fields, self._only(field)
        default, item = field.get("default"), self._item(only)
        current = default if start is None else start
        if only.get("type") == "boolean" and default is not None:
            return fields.switch(path, label, bool(current))
        if choices := _choices(only):
            names = {each: in_words(each, _) for each in choices}
            return fields.choice(path, label, current, names, placeholder=_("Not set"))
        if only.get("type") == "string" and (offered := self.offer(path)):
            return fields.choice(
                path, label, current, offered, placeholder=_("Not set"), accept_new_options=True
            )
        if item.get("type") == "string":
            fixed = {each: in_words(each, _) for each in _choices(item)}
            chosen = fields.several(
                path,
                label,
                current or (),
                fixed or {each: each for each in self.suggest(path)},
                accept_new_options=not fixed,
                placeholder=_("Choose or type"),
            )
            return chosen if chosen or default else None
        if isinstance(start, str) and "\n" in start:
            return fields.paragraphs(path, label, start).strip() or None
        return self._written(path, self._arms(field), start, default, label)

    def _written(self, path: str, arms: list[Schema], start: Any, default: Any, label: str) -> Any:
        """Text, a number or a list of numbers. A word may stand in place of a number."""
        _, types = self.language, {arm.get("type") for arm in arms}
        hint = typed(default, _) or ("…; …" if "array" in types else "")
        for word in (arm["const"] for arm in arms if "const" in arm):
            if self.fields.switch(f"{path}.{word}", f"{label}: {in_words(word, _)}", start == word):
                return word
            start, hint = (None if start == word else start), ("" if default == word else hint)
        text = self.fields.text(path, label, typed(start, _), hint)
        if start is not None and text == typed(start, _):
            return start
        value = read_typed(text, types, _)
        if isinstance(value, str) and not _NUMBERS.isdisjoint(types):
            self.fields.problems[path] = read_entry(text, _).problem
        return value

    def _group(self, path: str, group: Schema, start: Any, default: Any) -> Any:
        """A name alone may stand for a group of which it is the one required key."""
        members, required = group["properties"], group.get("required", ())
        given = {required[0]: start} if isinstance(start, str) and required else start
        given = given if isinstance(given, Mapping) else {}
        usual = default if isinstance(default, Mapping) and not given else {}
        values = _given(
            {
                name: self._member(
                    f"{path}.{name}",
                    {**members[name], "default": usual[name]} if name in usual else members[name],
                    given.get(name),
                )
                for name in sorted(members, key=_LAST.__contains__)
            }
        )
        if values == given:
            return start
        if (
            all(value == members[name].get("default") for name, value in values.items())
            and not usual
        ):
            return None
        return _given(usual) | values if values else None

    def _table(self, path: str, table: Schema, start: Mapping[str, Any]) -> dict[str, Any]:
        """Values by name: one for each of a few fixed names, or else rows to fill in."""
        _, each = self.language, table["additionalProperties"]
        values = {}
        if names := table.get("propertyNames", {}).get("enum"):
            for name in names:
                label = in_words(name, _)
                with st.expander(label) if self._is_composite(each) else st.container():
                    values[name] = self._field(f"{path}.{name}", each, start.get(name), label)
            return {name: value for name, value in values.items() if value not in (None, {})}
        known = list(start.items())
        for at in count():
            was, had = known[at] if at < len(known) else ("", None)
            row = f"{path}[{at + 1}]"
            with st.container(horizontal=True):
                name = self.fields.text(f"{row}.name", _("Name"), was).strip()
                value = self._field(f"{row}.value", each, had, _("Value"))
            self.fields.place(f"{path}.{name}")
            if bool(name) != (value not in (None, {})):
                self.fields.problems[f"{row}.name"] = _("Fill in both, or neither.")
            elif name in values:
                self.fields.problems[f"{row}.name"] = _("This name is given twice.")
            elif name:
                values[name] = value
            if at >= len(known) and not name:
                break
        return values

    def _rows(self, path: str, item: Schema, start: Sequence[Any]) -> list[Any]:
        """A blank row follows the last. An emptied one is taken out."""
        values = []
        for at in count():
            had = start[at] if at < len(start) else None
            with st.container(border=True):
                value = self._field(f"{path}[{at + 1}]", item, had, str(at + 1))
            if value is not None:
                values.append(value)
            elif at >= len(start):
                break
        return values


def _given(values: Mapping[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in values.items() if value is not None}


def _choices(arm: Schema) -> list[Any]:
    if arm.get("type") == "boolean":
        return [True, False]
    return [arm["const"]] if "const" in arm else list(arm.get("enum", ()))


def typed(value: Any, _: Language) -> str:
    """A value as a field shows it, and as `read_typed` takes it back."""
    if isinstance(value, list | tuple):
        return "; ".join(typed(item, _) for item in value)
    return value if isinstance(value, str) else write_number(value, _)


def read_typed(text: str, types: Collection[str | None], _: Language) -> Any:
    """What was typed for a field of these JSON types. What cannot be read stays text.

    Semicolons part a list, and so do commas and spaces where they cannot be within a number.
    """
    text = text.strip()
    if not text or set(types) == {"string"}:
        return text or None
    if "array" in types:
        between = r";|,\s|\s(?!\d{3}\b)" + ("" if _.code == "ru" or ";" in text else "|,")
        return [read_typed(item, (), _) for item in re.split(between, text) if item.strip()]
    number = read_number(text.removesuffix("%"), _)
    if number is None:
        return text
    return float(f"{number / 100:.12g}") if text.endswith("%") else number
