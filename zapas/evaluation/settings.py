"""`[evaluation]` in the stock file."""

from pydantic import Field

from methods.evaluation.settings import EvaluationSettings
from zapas_core.messages import N_


class EvaluationSection(EvaluationSettings):
    """The loop's settings, and which assessment is the true stock."""

    model: str | None = Field(
        default=None,
        description=N_(
            "For an index rule: the assessment that serves as the true stock. Default: the "
            "stock's only model."
        ),
    )

    @property
    def of_the_loop(self) -> EvaluationSettings:
        return EvaluationSettings(**self.model_dump(exclude={"model"}))
