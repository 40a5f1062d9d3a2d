"""The `[report]` section of a stock file."""

from typing import Annotated, Literal

from pydantic import BaseModel, ConfigDict, Field, StringConstraints

from reports.common.document import Style

LanguageCode = Literal["en", "ru"]
Format = Literal["html", "pdf", "docx"]
_Heading = Annotated[str, StringConstraints(strip_whitespace=True, min_length=1)]


class TitleSettings(BaseModel):
    """The title page in one language. A line break in a text is kept."""

    model_config = ConfigDict(frozen=True, extra="forbid")

    institute: str = Field(default="", description="The institute, under the bodies over it.")
    approval: str = Field(
        default="", description="The approval block: who approves, with room for a signature."
    )
    authors: tuple[str, ...] = Field(default=(), description="The authors, each with any post.")
    town: str = Field(default="", description="The town at the foot of the page.")
    year: int | None = Field(
        default=None, ge=1900, le=2200, description="The year beside it; by default, this year."
    )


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
    annex: bool = Field(
        default=True,
        description="Whether the report has its technical annex. The runs and source files are "
        "listed either way.",
    )
    style: Style = Field(
        default="zapas",
        description="The look: Zapas's own, or black and white with a title page, after GOST 7.32.",
    )
    title: dict[LanguageCode, TitleSettings] = Field(
        default={},
        description="For each language, the title page of the `gost` style: `institute`, "
        "`approval`, `authors`, `town` and `year`.",
    )
    of_stock_ru: _Heading | None = Field(
        default=None,
        description="The stock's name in the genitive, for the closing sentence in Russian: "
        "«краба-стригуна Бэрда».",
    )
    in_zone_ru: _Heading | None = Field(
        default=None,
        description="Its zone with the preposition, for the same sentence: «в Карагинской "
        "подзоне».",
    )
