"""The demo: a simulated basin, and two series of real figures printed in papers."""

from zapas.basin.building import build_demo
from zapas.basin.writing import write_basin

__all__ = ["build_demo", "write_basin"]
