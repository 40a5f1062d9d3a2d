"""How a file is to be read, and what to do about bad or changed rows."""

from typing import Any, Literal

from pydantic import BaseModel, ConfigDict, Field, field_validator

from zapas_core.messages import N_


class Mend(BaseModel):
    """A cell that is read otherwise than its file has it."""

    model_config = ConfigDict(frozen=True, extra="forbid", coerce_numbers_to_str=True)

    sheet: str | None = Field(None, description=N_("Its sheet, where several are read"))
    line: int = Field(ge=1, description=N_("Its line or row in the file"))
    column: str = Field(description=N_("Its header"))
    was: str = Field(description=N_("What the file has there"))
    now: str = Field(description=N_("What is read in its place"))


class ImportOptions(BaseModel):
    """The options of `zapas import`, which are also the keys of a stock file's `[[data]]`."""

    model_config = ConfigDict(
        frozen=True, extra="forbid", allow_inf_nan=False, coerce_numbers_to_str=True
    )

    map: dict[str, str] = Field(
        {}, description=N_('The header that holds a column, as in { catch_t = "Landings" }')
    )
    unit: dict[str, str] = Field(
        {}, description=N_('The unit that a column has in the file, as in { catch_t = "kg" }')
    )
    compute: dict[str, str] = Field(
        {}, description=N_('SQL for a column that the file lacks, as in { effort = "hours * 60" }')
    )
    where: str | None = Field(None, description=N_("SQL condition that chooses the file's rows"))
    route: dict[str, str] = Field(
        {}, description=N_('The stock of each species or zone, as in { CVB = "tanner" }')
    )
    wide: Literal["series", "se_log", "fleets", "sources"] | None = Field(
        None, description=N_("What the columns of a table with one row a year hold")
    )
    add_up: bool = Field(
        False,
        description=N_("Add up a year's catches by fleet or area, or a haul's by animal or size"),
    )
    haul_table: str | None = Field(
        None,
        description=N_("The file beside this one, or the sheet, that lists all hauls"),
    )
    sheet: str | None = Field(None, description=N_("The workbook's sheet; * matches several"))
    header_line: int | None = Field(None, ge=1, description=N_("The line that holds the header"))
    encoding: str | None = Field(None, description=N_("The text's encoding, such as windows-1251"))
    separator: str | None = Field(None, description=N_('What parts the cells: ";", "tab", "space"'))
    decimal: Literal["point", "comma", "both"] | None = Field(
        None, description=N_("The decimal mark. The other mark parts thousands")
    )
    dates: Literal["dmy", "mdy", "ymd", "serial"] | None = Field(
        None, description=N_("The order of day, month and year, or spreadsheets' day numbers")
    )
    missing: list[str] = Field([], description=N_("Codes that stand for no value, such as -999"))
    real: list[str] = Field(
        [], description=N_("Figures that only look like such codes, as 9999 may")
    )
    repeated: Literal["once", "each"] | None = Field(
        None, description=N_("How a figure counts that is the same on the rows that are added up")
    )
    blank: Literal["zero", "unknown"] | None = Field(
        None, description=N_("What a haul's catch, or a part of a sum, is where its cell is blank")
    )
    mend: list[Mend] = Field(
        [], description=N_("Cells to read otherwise than the file has them, which stays as it is")
    )
    skip_bad: bool = Field(False, description=N_("Load the good rows, and list the bad ones"))
    replace: bool = Field(False, description=N_("Let changed figures replace those already loaded"))
    replaces: int | None = Field(
        None, ge=1, description=N_("The import that this file takes the place of, whole")
    )
    adds: bool = Field(False, description=N_("These rows add to those loaded, and replace none"))

    @field_validator("missing", "real", mode="before")
    @classmethod
    def _one_code_needs_no_list(cls, codes: Any) -> Any:
        return [codes] if isinstance(codes, str | int | float) else codes

    def reading(self) -> dict[str, object]:
        """The options that decide what the file's cells mean, less those left at default."""
        names = set(ImportOptions.model_fields) - {"skip_bad", "replace", "replaces", "adds"}
        return self.model_dump(mode="json", include=names, exclude_defaults=True)


NO_OPTIONS = ImportOptions.model_validate({})
