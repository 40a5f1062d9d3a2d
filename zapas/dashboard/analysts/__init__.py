"""The analysts' pages: Assess, Map, Data and SQL. A shared dashboard has none of them."""

from collections.abc import Callable
from importlib import import_module

from zapas.dashboard.shared.visit import Visit


def analysts_page(module: str) -> Callable[[Visit], None]:
    """A module's `show`, loaded when its page is first opened, so managers never wait for it."""

    def show(visit: Visit) -> None:
        visit.warehouse.require_analyst()
        import_module(f"{__name__}.parts").add_stylesheet(visit.language)
        import_module(f"{__name__}.{module}").show(visit)

    return show
