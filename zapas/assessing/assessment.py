"""What is to be run: a method, subset and settings, from the stock file and the caller."""

import graphlib
import re
import tomllib
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Self

from methods.shared.settings import Settings
from warehouse.records.stocks import Stock
from warehouse.results.runs import Run
from zapas.adapters import feeds
from zapas.adapters.registry import adapter
from zapas.settings.validation import validated
from zapas_core.errors import CallError, ZapasError, located
from zapas_core.messages import N_, Control

_DEFAULT = object()


@dataclass(frozen=True)
class Assessment:
    """A named choice of method, subset and settings."""

    name: str
    method: str
    where: str | None
    settings: Settings

    @classmethod
    def checked(
        cls,
        name: str,
        method: str,
        where: str | None,
        settings: Mapping[str, Any],
        *,
        error: type[ZapasError] = CallError,
    ) -> Self:
        try:
            model = adapter(method).settings
        except CallError as unknown:
            raise error(unknown.message) from None
        # A dot separates an assessment's name from the series that it feeds to another.
        if not re.fullmatch(r"[^.\x00-\x1f]{1,80}", name) or name != name.strip():
            raise error(
                N_(
                    '"{name}" cannot name an assessment. Use up to 80 characters and no dot.',
                    name=name,
                )
            )
        return cls(
            name, method, (where or "").strip() or None, validated(model, settings, error=error)
        )

    @classmethod
    def of(cls, run: Run) -> Self:
        return cls.checked(run.assessment, run.method, run.where, run.settings, error=ZapasError)

    @property
    def possible_feeds(self) -> set[str]:
        """The assessments whose output the settings may be naming."""
        named = adapter(self.method).series(self.settings)
        return {feeds.assessment_of(series) for series in named} - {self.name}

    def feeds_among(self, others: Mapping[str, "Assessment | Run"]) -> set[str]:
        """Those of the others that may feed it, by name or by their method."""
        methods, named = adapter(self.method).fed_by(self.settings), self.possible_feeds
        return {name for name, each in others.items() if name in named or each.method in methods}


def in_feeding_order(assessments: Sequence[Assessment]) -> list[Assessment]:
    """Each assessment after those that feed it."""
    named = {assessment.name: assessment for assessment in assessments}
    graph = {name: sorted(each.feeds_among(named)) for name, each in named.items()}
    try:
        return [named[name] for name in graphlib.TopologicalSorter(graph).static_order()]
    except graphlib.CycleError as cycle:
        raise ZapasError(
            "Assessments feed each other in a circle: {circle}. Take one of them out of the "
            "other's series.",
            circle=" -> ".join(cycle.args[1]),
        ) from None


class _Members(dict[str, Any]):
    """Some members of a group of settings, whose others stay as they are."""


def requested(
    stock: Stock,
    method: str,
    name: str | None,
    where: str | None,
    settings: Mapping[str, Any],
) -> tuple[Assessment, bool]:
    """The assessment, and whether it starts from the one of that name in the stock file.

    Starting from it keeps a bare `zapas assess` from replacing a reviewed recipe with defaults.
    """
    name = method if name is None else name
    entry = stock.definition.assessment(name, method)
    if entry and where is None:
        where = entry.where
    settings = overlaid(entry.settings if entry else {}, settings)
    with located(method):
        return Assessment.checked(name, method, where, settings), entry is not None


def parse_settings(pairs: Iterable[str], method: str) -> dict[str, Any]:
    """`KEY=VALUE` pairs, as changes for `overlaid`.

    A value is TOML or bare text, and none restores the default. A dotted key reaches into a group.
    """
    fields = adapter(method).settings.model_json_schema()["properties"]
    settings: dict[str, Any] = {}
    for pair in pairs:
        key, equals, text = (part.strip() for part in pair.partition("="))
        if not key or not equals:
            raise CallError(
                '{set} "{pair}" has no value. Write {set} KEY=VALUE.', set=Control("set"), pair=pair
            )
        *groups, last = key.split(".")
        holder = settings
        for group in groups:
            holder = holder.setdefault(group, _Members())
            if not isinstance(holder, dict):
                raise CallError(
                    '{set} gives "{group}" both whole and in parts. Keep one.',
                    set=Control("set"),
                    group=group,
                )
        restored = not text and key.partition(".")[0] in fields
        holder[last] = _DEFAULT if restored else _value(text, _json_types(fields.get(key, {})))
    return settings


def overlaid(settings: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    """The settings with the changes. A table that is given whole replaces the one that was."""
    merged = dict(settings)
    for key, change in changes.items():
        if change is _DEFAULT:
            merged.pop(key, None)
        elif isinstance(change, dict):
            kept = merged.get(key) if isinstance(change, _Members) else None
            merged[key] = overlaid(kept if isinstance(kept, Mapping) else {}, change)
        else:
            merged[key] = change
    return merged


def _json_types(schema: Mapping[str, Any]) -> set[str | None]:
    return {each.get("type") for each in schema.get("anyOf", [schema])} - {"null"}


def _value(text: str, wanted: set[str | None]) -> Any:
    """Shells strip quotes, so `[a,b]` and `a,b` both serve where a list is wanted."""
    try:
        value = tomllib.loads(f"value = {text}")["value"]
    except tomllib.TOMLDecodeError:
        if wanted == {"array"}:
            return [item.strip() for item in text.strip("[]").split(",")]
        return text
    if wanted == {"string"} and not isinstance(value, str):
        return text
    return [value] if wanted == {"array"} and not isinstance(value, list) else value
