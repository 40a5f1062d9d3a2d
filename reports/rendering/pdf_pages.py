"""Closing the gaps that figures and tables would leave at the foot of a PDF's pages."""

import json
from dataclasses import dataclass
from pathlib import Path

import typst

# In points: the room that may stay empty, and that which a floating figure can share.
_TOLERATED_GAP = 130
_WIDE_GAP = 190
_PAGE = 708
_SPARE = 8
_SMALLEST_SCALE = 0.77
_SMALLEST_AT_NEED = 0.68
_SMALLEST_OF_ALL = 0.6


@dataclass(frozen=True)
class _Place:
    """What report.typ says of a figure, of a table, or of a stop that no floating figure passes.

    Only a figure has a `caption`, and a stop has no `height`. A stop with a `number` can be lifted.
    """

    room: float
    number: int | str = ""
    page: int = 0
    height: float = 0
    caption: float = 0

    @property
    def key(self) -> str:
        return str(self.number)

    @property
    def picture(self) -> float:
        return self.height - self.caption


def close_gaps(compiler: typst.Compiler, file: Path) -> None:
    """Each choice moves all that follows, so they are made one at a time. They go through a file,
    so that Typst sets again only the pages that they alter."""
    fitting = _Fitting(compiler, file)
    for position in range(len(fitting.places)):
        place = fitting.places[position]
        if place.caption and _TOLERATED_GAP < place.room < place.height:
            fitting.fit_figure(position)
        elif place.caption:
            fitting.fit_under_float(position)
        elif place.room < place.height:
            fitting.fit_table(position)


class _Fitting:
    """In `chosen`, a figure has its scale, or floats: at full size with 0, and at a scale with its
    negative. A table that is named there may break, and a stop is lifted."""

    def __init__(self, compiler: typst.Compiler, file: Path) -> None:
        self._compiler, self._file = compiler, file
        self.chosen: dict[str, float] = {}
        self.places: list[_Place] = []
        self._choose({})

    def fit_table(self, position: int) -> None:
        table, figure = self.places[position], self._figure_before(position)
        if table.room > _WIDE_GAP:
            self._choose({table.key: 0})
        elif figure and self._floats(figure) and figure.page == table.page:
            scale = (_PAGE - table.height - figure.caption) / figure.picture
            if _SMALLEST_AT_NEED <= scale < 1:
                self._choose({figure.key: -scale})

    def fit_under_float(self, position: int) -> None:
        """A figure that does not fit under a floating one reports from the page after it."""
        figure, above = self.places[position], self._figure_before(position)
        if above and self.chosen.get(above.key) == 0:
            alone = self.places[position - 1].page == above.page == figure.page - 2
            scale = (_PAGE - above.caption - figure.caption) / (above.picture + figure.picture)
            if alone and _PAGE - above.height > _WIDE_GAP and _SMALLEST_AT_NEED <= scale < 1:
                self._choose({above.key: -scale, figure.key: scale})

    def fit_figure(self, position: int) -> None:
        """Shrink it a little; else float it; and if too little text follows, shrink it more."""
        figure = self.places[position]
        scale = (figure.room - figure.caption - _SPARE) / figure.picture
        self._choose({figure.key: scale if scale >= _SMALLEST_SCALE else 0})
        while stop := self._stranding(position):
            if scale >= _SMALLEST_AT_NEED:
                self._choose({figure.key: scale})
            elif shared := self._sharing(position):
                self._choose(shared)
            elif stop.key:
                self._choose({stop.key: 0})
            elif scale >= _SMALLEST_OF_ALL:
                self._choose({figure.key: scale})
            else:
                return

    def _stranding(self, position: int) -> _Place | None:
        """The stop that keeps a floating figure's page much empty."""
        figure, later = self.places[position], self.places[position + 1 :]
        stop = next(
            (each for each in later if not each.height and each.key not in self.chosen), None
        )
        if stop and self._floats(figure) and stop.page == figure.page and stop.room > _WIDE_GAP:
            return stop
        return None

    def _sharing(self, position: int) -> dict[str, float]:
        """One scale at which it fits under a figure that came over from the page before."""
        figure, above = self.places[position], self._figure_before(position)
        if not above or above.page != figure.page - 1 or above.room >= above.height:
            return {}
        room = figure.room + above.picture - figure.caption - _SPARE
        scale = room / (above.picture + figure.picture)
        if scale < _SMALLEST_AT_NEED or self.chosen.get(above.key):
            return {}
        return {above.key: -scale if self._floats(above) else scale, figure.key: scale}

    def _figure_before(self, position: int) -> _Place | None:
        return next((each for each in reversed(self.places[:position]) if each.caption), None)

    def _floats(self, figure: _Place) -> bool:
        return self.chosen.get(figure.key, 1) <= 0

    def _choose(self, choices: dict[str, float]) -> None:
        self.chosen |= choices
        self._file.write_text(json.dumps(self.chosen), encoding="utf-8")
        found = json.loads(self._compiler.query("<figure-place>", field="value"))
        known = _Place.__annotations__
        self.places = [_Place(**{k: v for k, v in each.items() if k in known}) for each in found]
