"""The base of every method's settings."""

from pydantic import BaseModel, ConfigDict


class Settings(BaseModel):
    """One model gives validation, help, the dashboard's form and the stored JSON.

    Every field has a `description` marked with `N_`. The limits of a method's checks are a
    nested model in the field `thresholds`. A random method has the field `seed`.
    """

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)
