"""The methods that Zapas offers. Each name is a module of this package with an `ADAPTER`."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from zapas_core.errors import CallError

if TYPE_CHECKING:
    from zapas.adapters.base import Adapter

METHODS = (
    "leslie",
    "delury",
    "polynomial_leslie",
    "kalman_leslie",
    "swept_area",
    "claw_maturity",
    "csa",
    "cpue_glm",
    "cpue_gam",
    "production",
)


def adapter(method: str) -> "Adapter[Any]":
    """A method's adapter, loaded on first use, since some bring heavy libraries."""
    if method not in METHODS:
        raise CallError(f'There is no method "{method}". Choose from: {", ".join(METHODS)}.')
    found: Adapter[Any] = import_module(f"zapas.adapters.{method}").ADAPTER
    return found
