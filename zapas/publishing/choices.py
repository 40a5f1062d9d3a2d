"""The formats and languages that a caller asks for. None leaves them to the stock file."""

from collections.abc import Sequence
from typing import get_args

from reports.tac.settings import Format, LanguageCode
from zapas_core.errors import CallError
from zapas_core.messages import N_


def chosen_formats(given: Sequence[str] | None) -> list[str] | None:
    return _checked(N_("format"), given, get_args(Format))


def chosen_languages(given: Sequence[str] | None) -> list[str] | None:
    return _checked(N_("language"), given, get_args(LanguageCode))


def _checked(noun: str, given: Sequence[str] | None, known: Sequence[str]) -> list[str] | None:
    if given is None:
        return None
    choices = [given] if isinstance(given, str) else list(given)
    for choice in choices:
        if choice not in known:
            raise CallError(
                'There is no report {noun} "{choice}". Choose from: {known}.',
                noun=noun,
                choice=choice,
                known=", ".join(known),
            )
    return choices
