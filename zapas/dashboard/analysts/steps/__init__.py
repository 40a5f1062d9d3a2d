"""The page that leads a stock from its name to a signed report, and writes its stock file."""

from zapas.dashboard.analysts.steps.page import show

__all__ = ["show"]
