"""The `[report]` section of a stock file."""

from typing import Annotated, Literal

from pydantic import BaseModel, ConfigDict, Field, StringConstraints

LanguageCode = Literal["en", "ru"]
Format = Literal["html", "pdf", "docx"]
_Heading = Annotated[str, StringConstraints(strip_whitespace=True, min_length=1)]


class ReportSettings(BaseModel):
    """How a stock's TAC report is written."""

    model_config = ConfigDict(frozen=True, extra="forbid")

    formats: tuple[Format, ...] = Field(
        default=("html", "pdf", "docx"),
        min_length=1,
        description="The formats to write the report in.",
    )
    languages: tuple[LanguageCode, ...] = Field(
        default=("en",), min_length=1, description="The languages to write the report in."
    )
    headings: dict[LanguageCode, dict[str, _Heading]] = Field(
        default={},
        description="For each language, headings of your own: a section's key, or a heading as "
        "it is printed, and what to print instead.",
    )
    templates: str | None = Field(
        default=None,
        description="A folder of templates that replace those of the same names. The path starts "
        "from the stock file's folder.",
    )
