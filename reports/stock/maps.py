"""The last survey and the last season's fishery, on two maps of one window."""

from collections.abc import Iterable, Sequence
from typing import Any

import altair as alt
import pandas as pd

from reports.common import theme
from reports.common.blocks import Block, Figure, Key, Paragraph
from reports.common.coast import coast
from reports.common.dossier import Grounds
from reports.common.geography import SHORE, degree_axes, land_layer
from reports.common.language import Language
from warehouse.records.grids import LARGEST_SHARE, LEAST_VESSELS, Grid
from warehouse.records.positions import Box, box_round, wrapped
from zapas_core.messages import N_

# The width of a map, by how many stand abreast, and the bounds of its height.
_WIDTHS = {1: 440, 2: 250}
_LOWEST, _TALLEST = 190, 300
_TITLES = {
    ("survey",): N_("Map of the survey."),
    ("fishery",): N_("Map of the fishery."),
    ("survey", "fishery"): N_("Maps of the survey and the fishery."),
}
# A legend's title, and the name in a download.
_MEASURES = {
    "weight": (N_("kg per km²"), N_("Survey, kg per km²")),
    "number": (N_("Number per km²"), N_("Survey, number per km²")),
    "effort": (N_("Number per unit of effort"), N_("Survey, number per unit of effort")),
}
_MOST_AREAS = 15
_MARGIN = 1.25
# In degrees of latitude. A smaller window would seldom reach a shore.
_LEAST_SPAN = 1.0


def map_blocks(grounds: Grounds, _: Language) -> list[Block]:
    """Nothing where no record has a position."""
    grids = {"survey": grounds.survey, "fishery": grounds.fishery}
    shown = {name: grid for name, grid in grids.items() if grid and grid.cells}
    blocks: list[Block] = [_figure(shown, grounds, _)] if shown else []
    if grounds.fishery and not grounds.fishery.cells:
        said = _(
            "The fishery of {year} is not mapped, since a map would disclose single vessels.",
            year=grounds.fishery.year,
        )
        blocks.append(Paragraph(said, "note"))
    return blocks


def _figure(grids: dict[str, Grid], grounds: Grounds, _: Language) -> Figure:
    cells = pd.concat([_cells(grid).assign(map=name) for name, grid in grids.items()])
    width = _WIDTHS[len(grids)]
    window, height = _window(box_round(cells.assign(records=1)), width)
    turn = 360 * ((window.centre[0] - cells["west"]) / 360).round()
    placed = cells.assign(x=cells["west"] + turn, east=cells["east"] + turn, lat=cells["south"])
    longitudes, latitudes = degree_axes(3, _)
    x = alt.X("x:Q", title=None, axis=longitudes, scale=_scale(window.west, window.east))
    y = alt.Y("lat:Q", title=None, axis=latitudes, scale=_scale(window.south, window.north))
    shore = coast(window.west, window.east, window.south, window.north, window.span / 250)
    panels, said = [], [_(_TITLES[tuple(grids)])]
    for name, grid in grids.items():
        own = placed[placed["map"] == name]
        if name == "survey":
            title, drawn = _("Survey, {year}", year=grid.year), _densities(own, grounds, _)
            said.append(_survey_caption(grid, grounds, _))
        else:
            title, drawn = _("Fishery, season of {year}", year=grid.year), _catches(own, _)
            said.append(_fishery_caption(grid, _))
        panel = alt.LayerChart(
            layer=[land_layer(shore, x, y), *drawn], title=title, width=width, height=height
        )
        panels.append(panel.properties(view=alt.ViewBackground(stroke=SHORE)))
    chart = alt.HConcatChart(hconcat=panels, spacing=14)
    return Figure(
        chart.resolve_scale(color="independent", size="independent"),
        " ".join(said),
        _("A map with the coast and a grid of cells."),
        cells.assign(west=cells["west"].map(wrapped), east=cells["east"].map(wrapped)),
        grounds.runs,
        key=Key(
            columns={"map": _("Quantity"), "area": _("Fishing area")},
            cells={
                "fishery": _("Catch, t"),
                "survey": _(_MEASURES[grounds.measure][1]),
            },
        ),
    )


def _scale(low: float, high: float) -> alt.Scale:
    return alt.Scale(domain=[low, high], nice=False, zero=False)


def _cells(grid: Grid) -> pd.DataFrame:
    cells = pd.DataFrame(grid.cells)
    edges = {"north": cells["south"] + grid.height, "east": cells["west"] + grid.width}
    return cells.assign(**edges).round(dict.fromkeys(edges, 6)).assign(year=grid.year)


def _window(box: Box, width: int) -> tuple[Box, int]:
    """A window round the box that is true to scale at its middle, and its height in pixels."""
    lon, lat = box.centre
    high, wide = box.north - box.south, (box.east - box.west) * box.narrowing
    height = round(min(max(width * high / wide, _LOWEST), _TALLEST))
    per_pixel = max(_MARGIN * wide / width, max(_MARGIN * high, _LEAST_SPAN) / height)
    up, across = per_pixel * height / 2, per_pixel * width / 2 / box.narrowing
    return Box(lat - up, lat + up, lon - across, lon + across), height


def _middles(cells: pd.DataFrame) -> pd.DataFrame:
    return cells.assign(x=(cells["x"] + cells["east"]) / 2, lat=(cells["lat"] + cells["north"]) / 2)


def _densities(cells: pd.DataFrame, grounds: Grounds, _: Language) -> Sequence[alt.Chart]:
    title = _(_MEASURES[grounds.measure][0])
    size = alt.Size(
        "value:Q",
        title=title,
        scale=alt.Scale(range=[0, 260 if len(cells) < 100 else 110], zero=True),
        legend=alt.Legend(format=",~r", values=_round_values(cells["value"].max()) or [0]),
    )
    base = alt.Chart(_middles(cells)).encode(x="x:Q", y="lat:Q")
    circles = base.transform_filter("datum.value > 0").mark_circle(
        clip=True, color=theme.GREEN, opacity=0.6, stroke=theme.INK, strokeWidth=0.5
    )
    crosses = base.transform_filter("datum.value == 0").mark_text(
        text="×", color=theme.INK, fontSize=9, clip=True, tooltip=False
    )
    return [circles.encode(size=size, tooltip=alt.Tooltip("value:Q", title=title)), crosses]


def _round_values(largest: float) -> list[float]:
    """Three sizes for a legend."""
    return [float(f"{largest * share:.1g}") for share in (0.05, 0.25, 0.75) if largest]


def _catches(cells: pd.DataFrame, _: Language) -> Sequence[alt.Chart]:
    # One hue from light to dark, which also reads in black and white.
    colour = alt.Color(
        "value:Q",
        title=_("Catch, t"),
        scale=alt.Scale(type="sqrt", range=["#FDE3C0", "#7F2704"], zero=True, interpolate="hcl"),
        legend=alt.Legend(format=",~r", gradientLength=200, tickCount=3),
    )
    boxes = alt.Chart(cells).mark_rect(clip=True)
    layers = [
        boxes.encode(x="x:Q", x2="east:Q", y="lat:Q", y2="north:Q", color=colour).encode(
            tooltip=alt.Tooltip("value:Q", title=_("Catch, t"))
        )
    ]
    if numbers := _numbered(cells["area"]):
        middles = _middles(cells.assign(area=cells["area"].map(numbers)))
        names = alt.Chart(middles.groupby("area", as_index=False)[["x", "lat"]].mean())
        names = names.encode(x="x:Q", y="lat:Q", text="area:N")
        look: dict[str, Any] = {"fontWeight": "bold", "clip": True, "tooltip": False}
        layers += [
            names.mark_text(stroke="white", strokeWidth=3, opacity=0.85, **look),
            names.mark_text(color=theme.INK, **look),
        ]
    return layers


def _numbered(areas: Iterable[str]) -> dict[str, str]:
    """A number for each fishing area, since their names would not fit on the map."""
    names = sorted(set(areas) - {""})
    numbers = {name: str(number) for number, name in enumerate(names, start=1)}
    return numbers if 1 < len(names) <= _MOST_AREAS else {}


def _cell_size(grid: Grid, _: Language) -> str:
    return _(N_("{height:g}° by {width:g}°", height=grid.height, width=grid.width))


def _survey_caption(grid: Grid, grounds: Grounds, _: Language) -> str:
    values = {"year": grid.year, "size": _cell_size(grid, _)}
    said = [
        _(
            "The mean catch per unit of effort in the survey of {year}, in cells of {size}.",
            **values,
        )
        if grounds.measure == "effort"
        else _(
            "The mean catch per km² swept in the survey of {year}, in cells of {size}, from all "
            "hauls on record.",
            **values,
        )
    ]
    if grounds.stages:
        stages = _.join([_.label(stage) for stage in grounds.stages])
        said.append(_("Stages counted: {stages}.", stages=stages))
    else:
        said.append(_("Animals of all sizes are counted."))
    if any(not cell.value for cell in grid.cells):
        said.append(_("A cross marks a cell with no catch."))
    return " ".join(said)


def _fishery_caption(grid: Grid, _: Language) -> str:
    said = _(
        "The fishery's catch in the season of {year}, in cells of {size}. A cell is left out if "
        "fewer than {least} vessels fished it, or if one took over {share} of its catch.",
        year=grid.year,
        size=_cell_size(grid, _),
        least=LEAST_VESSELS,
        share=_.percent(LARGEST_SHARE),
    )
    if numbers := _numbered(cell.area for cell in grid.cells):
        areas = "; ".join(f"{number} – {name}" for name, number in numbers.items())
        said += " " + _("Fishing areas: {areas}.", areas=areas)
    return said
