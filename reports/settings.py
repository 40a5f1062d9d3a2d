"""The `[report]` section of a stock file."""

from typing import Literal

from pydantic import BaseModel, ConfigDict, Field

Format = Literal["html", "pdf"]
Language = Literal["en", "ru"]


class ReportSettings(BaseModel):
    """In which formats and languages a stock's TAC report is written."""

    model_config = ConfigDict(frozen=True, extra="forbid")

    formats: tuple[Format, ...] = Field(
        default=("html", "pdf"), min_length=1, description="The formats to write the report in."
    )
    languages: tuple[Language, ...] = Field(
        default=("en",), min_length=1, description="The languages to write the report in."
    )
