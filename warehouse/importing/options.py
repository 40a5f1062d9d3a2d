"""How a file is to be read, and what to do about bad or changed rows."""

from pydantic import BaseModel, ConfigDict, Field


class ImportOptions(BaseModel):
    """The options of `zapas import`, which are also the keys of a stock file's `[[data]]`."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    map: dict[str, str] = Field(
        {}, description='The header that holds a column, as in { catch_t = "Landings" }'
    )
    unit: dict[str, str] = Field(
        {}, description='The unit that a column has in the file, as in { catch_t = "kg" }'
    )
    skip_bad: bool = Field(False, description="Load the good rows, and list the bad ones")
    replace: bool = Field(False, description="Let changed figures replace those already loaded")

    def reading(self) -> dict[str, object]:
        """The options that decide what the file's cells mean, less those left at default."""
        names = set(ImportOptions.model_fields) - {"skip_bad", "replace"}
        return self.model_dump(mode="json", include=names, exclude_defaults=True)
