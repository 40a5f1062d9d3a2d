"""The places where a stock file names an assessment, and giving it another name in them all."""

import re
from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace
from typing import Any

import tomlkit

from warehouse.storage.sqltext import literal
from zapas.adapters.feeds import assessment_of
from zapas.adapters.registry import adapter
from zapas.assessing.assessment import Assessment
from zapas.recipe.draft import Draft, Key
from zapas_core.errors import ZapasError

_NAMING = (
    ("reference_points", "basis"),
    *(("advice", key) for key in ("basis", "available_stock", "traditional", "alternatives")),
    ("evaluation", "model"),
)


def references(draft: Draft, name: str) -> Iterator[Key]:
    """The keys of the advice, its points and its test that hold this assessment's name."""
    values = draft.values()
    for section, key in _NAMING:
        given = values.get(section, {}).get(key)
        items = enumerate(given) if isinstance(given, list) else ()
        for way, each in [((section, key), given), *(((section, key, n), e) for n, e in items)]:
            if each == name:
                yield way
            elif isinstance(each, Mapping) and each.get("assessment") == name:
                yield (*way, "assessment")


def fed_under(fed: Assessment, old: str, new: str) -> Assessment:
    """The same assessment, which now takes from `new` the series that it took from `old`."""
    taken = adapter(fed.method).series(fed.settings)
    names = {each: new + each[len(old) :] for each in taken if assessment_of(each) == old}
    settings = _swapped(fed.settings.model_dump(mode="json"), names)
    return Assessment.checked(fed.name, fed.method, _swapped(fed.where, names), settings)


def with_assessment(draft: Draft, assessment: Assessment) -> Draft:
    """Only what differs from the file is written, so that the rest keeps its comments."""
    way = ("assessments", assessment.name)
    entry = draft.values().get("assessments", {}).get(assessment.name, {})
    if not entry or entry.get("method", assessment.name) != assessment.method:
        draft = draft.changed((*way, "method"), assessment.method)
    if entry.get("where") != assessment.where:
        draft = draft.changed((*way, "where"), assessment.where)
    written, wanted = entry.get("settings", {}), changed_settings(assessment)
    every = assessment.settings.model_dump(mode="json")
    for key in {**written, **wanted}:
        if key not in written or written[key] != every.get(key):
            draft = draft.changed((*way, "settings", key), wanted.get(key))
    return draft


def changed_settings(assessment: Assessment) -> dict[str, Any]:
    """Those that are not at their default."""
    return assessment.settings.model_dump(mode="json", exclude_defaults=True, exclude_none=True)


def renamed(draft: Draft, old: str, new: str, fed: Collection[Assessment]) -> Draft:
    """`fed` are the file's assessments that take series from it."""
    for way in list(references(draft, old)):
        draft = draft.changed(way, new)
    for each in fed:
        draft = with_assessment(draft, fed_under(each, old, new))
    values = draft.values()
    for label in (each for each in values.get("labels", {}) if assessment_of(each) == old):
        draft = _with_key_renamed(draft, "labels", label, new + label[len(old) :])
    if (entry := values.get("assessments", {}).get(old)) is None:
        return draft
    draft = draft.changed(("assessments", old, "method"), entry.get("method", old))
    return _with_key_renamed(draft, "assessments", old, new)


def _swapped(value: Any, names: Mapping[str, str]) -> Any:
    """Series are named as values, as keys, and in SQL."""
    if isinstance(value, Mapping):
        return {names.get(key, key): _swapped(each, names) for key, each in value.items()}
    if isinstance(value, list):
        return [_swapped(each, names) for each in value]
    if not isinstance(value, str):
        return value
    for old, new in names.items():
        value = new if value == old else value.replace(literal(old), literal(new))
    return value


def _with_key_renamed(draft: Draft, section: str, old: str, new: str) -> Draft:
    """In the text where that gives the right values, since the entry then keeps its comments."""
    wanted = draft.values()
    entry = wanted[section][new] = wanted[section].pop(old)
    key = "|".join(re.escape(quote + old + quote) for quote in ("", '"', "'"))
    for pattern in (
        rf"(\s*\[?\s*{section}\s*\.\s*)(?:{key})(?=\s*[].=])",
        rf"([ \t]*)(?:{key})(?=\s*[.=])",
    ):
        text = re.sub(
            f"(?m)^{pattern}", lambda found: found[1] + tomlkit.key(new).as_string(), draft.text
        )
        try:
            if replace(draft, text=text).values() == wanted:
                return replace(draft, text=text)
        except ZapasError:
            continue
    return draft.changed((section, new), entry).changed((section, old), None)
