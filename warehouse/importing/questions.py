"""A refusal that more than one option may settle, each in its own way."""

from collections.abc import Sequence

from warehouse.importing.refusals import RefusalError

# An option, and its value.
Answer = tuple[str, bool | int]


class QuestionError(RefusalError):
    """Its `option` and `choices` are those of the first answer."""

    def __init__(self, message: str, answers: Sequence[Answer]) -> None:
        option, value = answers[0]
        super().__init__(message, option, [] if value is True else [str(value)])
        self.answers = tuple(answers)
