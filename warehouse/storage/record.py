"""The base of the records that are stored as JSON."""

from pydantic import BaseModel, ConfigDict


class Record(BaseModel):
    """Frozen, and free of NaN: a figure that is not known is None."""

    model_config = ConfigDict(frozen=True, allow_inf_nan=False, serialize_by_alias=True)
