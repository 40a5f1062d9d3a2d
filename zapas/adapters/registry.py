"""The methods that Zapas offers."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from zapas_core.errors import CallError

if TYPE_CHECKING:
    from zapas.adapters.base import Adapter

# Where in this package each adapter is.
_ADAPTERS = {
    "leslie": "depletion:LESLIE",
    "delury": "depletion:DELURY",
    "polynomial_leslie": "polynomial_leslie:ADAPTER",
    "kalman_leslie": "kalman_leslie:ADAPTER",
    "swept_area": "swept_area:ADAPTER",
    "claw_maturity": "claw_maturity:ADAPTER",
    "csa": "csa:ADAPTER",
    "cpue_glm": "cpue:GLM",
    "cpue_gam": "cpue:GAM",
    "production": "production:ADAPTER",
    "external": "external:ADAPTER",
}
METHODS = tuple(_ADAPTERS)


def adapter(method: str) -> "Adapter[Any]":
    """A method's adapter, loaded on first use, since some bring heavy libraries."""
    if method not in METHODS:
        raise CallError(
            'There is no method "{method}". Choose from: {methods}.',
            method=method,
            methods=", ".join(METHODS),
        )
    module, name = _ADAPTERS[method].split(":")
    found: Adapter[Any] = getattr(import_module(f"zapas.adapters.{module}"), name)
    return found
