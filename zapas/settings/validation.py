"""Pydantic's findings about settings and stock files, in plain words; and their defaults."""

import difflib
import typing
from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any, Literal, TypeVar

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails, to_jsonable_python

from zapas.settings.reasons import reason
from zapas_core.errors import ZapasError
from zapas_core.messages import N_, Message, choose_from, joined

M = TypeVar("M", bound=BaseModel)


Noun = Literal["setting", "key", "option"]
_NOUNS = {"setting": N_("setting"), "key": N_("key"), "option": N_("option")}


def validated(
    model: type[M],
    values: Mapping[str, Any],
    *,
    noun: Noun = "setting",
    error: type[ZapasError] = ZapasError,
) -> M:
    """Build the model, or raise an error that names each wrong key and what it takes."""
    try:
        return model.model_validate(values)
    except ValidationError as invalid:
        raise error(joined(problems_by_key(model, invalid, noun).values())) from None


def problems_by_key(
    model: type[BaseModel], invalid: ValidationError, noun: Noun
) -> dict[str, Message]:
    """Keys are dotted, as in `data[2].kind`. Of a union's findings on one, the first is enough."""
    problems: dict[str, Message] = {}
    for finding in invalid.errors():
        key, owner = _locate(model, finding["loc"])
        problems.setdefault(key, _sentence(finding, key, owner, _NOUNS[noun]))
    return problems


def bare_reason(problem: Message) -> Message:
    """A problem without its key and value, for a place that shows those already."""
    why = problem.values.get("why")
    return why if "noun" in problem.values and isinstance(why, Message) else problem


def with_defaults(annotation: Any, stored: Any) -> Any:
    """Stored JSON with the defaults that it lacks, at any depth. It may be masked, so it is not
    checked."""
    inner = typing.get_args(annotation)
    if (
        isinstance(stored, dict)
        and isinstance(annotation, type)
        and issubclass(annotation, BaseModel)
    ):
        filled = dict(stored)
        for name, field in annotation.model_fields.items():
            if name in stored:
                filled[name] = with_defaults(field.annotation, stored[name])
            elif not field.is_required():
                filled[name] = to_jsonable_python(field.get_default(call_default_factory=True))
        return filled
    if typing.get_origin(annotation) in (dict, Mapping):
        each = partial(with_defaults, inner[1])
        return {key: each(stored[key]) for key in stored} if isinstance(stored, dict) else stored
    if typing.get_origin(annotation) in (list, tuple, Sequence):
        each = partial(with_defaults, inner[0])
        return list(map(each, stored)) if isinstance(stored, list) else stored
    arm = next(filter(_model_in, inner), None)
    return stored if arm is None else with_defaults(arm, stored)


def _sentence(finding: ErrorDetails, key: str, owner: type[BaseModel], noun: Message) -> Message:
    name = key.rpartition(".")[2]
    if finding["type"] == "extra_forbidden":
        known = [field.alias or each for each, field in owner.model_fields.items()]
        close = difflib.get_close_matches(name, known, n=1)
        hint = N_('Did you mean "{name}"?', name=close[0]) if close else choose_from(known)
        return joined([N_('There is no {noun} "{key}".', noun=noun, key=key), hint])
    if finding["type"] == "missing":
        field = owner.model_fields.get(name)
        meaning = field.description if field else None
        return N_(
            'The {noun} "{key}"{meaning} is required: add it.',
            noun=noun,
            key=key,
            meaning=Message(" ({said})", {"said": Message(meaning)}) if meaning else "",
            why=N_("it is required."),
        )
    why = reason(finding)
    if not key:
        return why
    if isinstance(finding["input"], Mapping):
        return N_('The {noun} "{key}": {why}', noun=noun, key=key, why=why)
    given = repr(finding["input"])
    return N_('The {noun} "{key}" is {given}: {why}', noun=noun, key=key, given=given, why=why)


def _locate(model: type[BaseModel], location: Sequence[int | str]) -> tuple[str, type[BaseModel]]:
    """The dotted key as the user wrote it, and the model that holds its last part."""
    key = ""
    owner, inner = model, model
    for part in location:
        if isinstance(part, int):
            key += f"[{part + 1}]"
        elif not _is_union_arm(part):
            key += f".{part}" if key else part
            owner = inner
            field = inner.model_fields.get(part)
            inner = (_model_in(field.annotation) if field else None) or inner
    return key, owner


def _is_union_arm(part: str) -> bool:
    plain = part in ("int", "float", "str", "bool", "date")
    return plain or "[" in part or part.startswith("constrained-")


def _model_in(annotation: Any) -> type[BaseModel] | None:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        return annotation
    return next(filter(None, map(_model_in, typing.get_args(annotation))), None)
