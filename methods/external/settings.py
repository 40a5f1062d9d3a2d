"""Which imported figures stand as an assessment, and what they are."""

from typing import Literal, Self

from pydantic import Field, model_validator

from methods.shared.settings import Settings
from zapas_core.messages import N_


class ExternalSettings(Settings):
    series: str | None = Field(
        None, description=N_("The series of indices that holds the figures.")
    )
    published: str | None = Field(
        None, description=N_("Or the quantity of published figures that holds them.")
    )
    quantity: Literal["biomass", "abundance", "index"] = Field(
        description=N_("What the figures are. An index has no scale.")
    )
    source: str | None = Field(
        None, description=N_("Whose figures they are. Published ones name their own source.")
    )
    unit: str | None = Field(
        None, description=N_("The figures' unit, where the records give none, such as thousand t.")
    )
    level: float = Field(
        0.95, ge=0.5, lt=1, description=N_("Level of the limits that are given or worked out.")
    )
    information_level: int = Field(
        3,
        ge=1,
        le=3,
        description=N_(
            "1 if they come from a structured model, 2 from a production model, else 3."
        ),
    )

    @model_validator(mode="after")
    def _names_one(self) -> Self:
        if (self.series is None) == (self.published is None):
            raise ValueError(N_("Give either series or published"))
        return self
