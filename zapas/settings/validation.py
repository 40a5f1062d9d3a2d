"""Pydantic's findings about settings and stock files, in plain words."""

import difflib
import typing
from collections.abc import Mapping, Sequence
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from zapas_core.errors import ZapasError

M = TypeVar("M", bound=BaseModel)


def validated(
    model: type[M],
    values: Mapping[str, Any],
    *,
    noun: str = "setting",
    error: type[ZapasError] = ZapasError,
) -> M:
    """Build the model, or raise an error that names each wrong key and what it takes."""
    try:
        return model.model_validate(values)
    except ValidationError as invalid:
        # Each arm of a union reports on the same value; the first finding is enough.
        problems: dict[str, str] = {}
        for finding in invalid.errors():
            key, owner = _locate(model, finding["loc"])
            problems.setdefault(key, _sentence(finding, key, owner, noun))
        raise error(" ".join(problems.values())) from None


def _sentence(finding: ErrorDetails, key: str, owner: type[BaseModel], noun: str) -> str:
    name = key.rpartition(".")[2]
    if finding["type"] == "extra_forbidden":
        known = [field.alias or each for each, field in owner.model_fields.items()]
        close = difflib.get_close_matches(name, known, n=1)
        hint = f'Did you mean "{close[0]}"?' if close else f"Choose from: {', '.join(known)}."
        return f'There is no {noun} "{key}". {hint}'
    field = owner.model_fields.get(name)
    meaning = f" ({field.description.rstrip('.')})" if field and field.description else ""
    if finding["type"] == "missing":
        return f'The {noun} "{key}"{meaning} is required: add it.'
    message = finding["msg"].removeprefix("Value error, ").rstrip(".")
    if not key:
        return f"{message}."
    given = "" if isinstance(finding["input"], Mapping) else f" is {finding['input']!r}"
    return f'The {noun} "{key}"{given}: {message.replace("Input should", "it should")}.'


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
