"""The demo: a simulated basin, and two series of real figures printed in papers."""

from zapas.demo_basin.building import build_demo
from zapas.demo_basin.writing import write_basin

__all__ = ["build_demo", "write_basin"]
