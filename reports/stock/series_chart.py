"""Drawing yearly series with their intervals."""

from collections.abc import Sequence

import altair as alt
import pandas as pd

from reports.common import theme
from reports.common.language import Language
from reports.stock.series import INDEX, NUMBER, Series, scale_of

_SPARE_COLOURS = (
    theme.INDIGO,
    theme.SKY,
    theme.WINE,
    theme.OLIVE,
    theme.PURPLE,
    theme.GREEN,
    theme.VERMILION,
    theme.BLUE,
    theme.ORANGE,
    theme.INK,
)
_SHAPES = ("circle", "square", "diamond", "cross", "triangle-right", "triangle-left")
# A limit this many times the largest estimate would flatten everything else.
_HEADROOM = 1.8
_HALF_A_LINE = 48


def stacked(series: Sequence[Series]) -> pd.DataFrame:
    """The series in one table, for drawing and for download."""
    return pd.concat([each.rows.assign(series=each.label) for each in series], ignore_index=True)


def ceiling(series: Sequence[Series], at_least: float = 0) -> float:
    """The top of the axis. Estimates that failed a check do not set it, unless all did."""
    rows = stacked(series)
    if rows.loc[~rows["failed"], "value"].notna().any():
        rows = rows[~rows["failed"]]
    largest = rows["value"].max()
    reach = min(rows[["value", "upper"]].max(axis=None), _HEADROOM * largest)
    return 1.06 * float(max(reach, at_least)) or 1.0


def measure_of(unit: str, _: Language) -> str:
    """The heading of a series' figures as they are, with no thousands or millions taken out."""
    return axis_title(unit, 0, _)[1]


def axis_title(unit: str, top: float, _: Language) -> tuple[float, str]:
    """What to divide by, and the title that then fits."""
    divisor, name = scale_of(unit, top, _)
    if unit == INDEX:
        return divisor, _("Index")
    if unit == NUMBER:
        return divisor, _("Abundance, {unit}", unit=name)
    return divisor, _("Biomass, {unit}", unit=name)


def years_across(first: float, last: float) -> alt.X:
    """A year axis that several panels can share."""
    step = next((step for step in (1, 2, 5, 10) if (last - first) / step <= 15), 20)
    ticks = [year for year in range(int(first), int(last) + 1) if year % step == 0]
    return alt.X(
        "x:Q",
        title=None,
        axis=alt.Axis(format="d", values=ticks, grid=False, labelFlush=False),
        scale=alt.Scale(domain=[first - 0.7, last + 0.7], nice=False, zero=False),
    )


def years_of(rows: pd.DataFrame) -> alt.X:
    return years_across(rows["year"].min(), rows["year"].max())


def up_to(top: float, title: str | None, field: str = "shown", form: str = ",~r") -> alt.Y:
    return alt.Y(
        f"{field}:Q",
        title=title,
        scale=alt.Scale(domain=[0, top], nice=False),
        axis=alt.Axis(format=form, tickCount=4, minExtent=34),
    )


def series_layers(
    series: Sequence[Series], x: alt.X, top: float, title: str | None, _: Language
) -> list[alt.Chart]:
    """Points on lines, with whiskers; a lone unbroken series has a band instead.

    Triangles mark what runs off the top, bars mark a lower limit that was cut off, and a year
    that failed a check is pale and off the line.
    """
    rows = _placed(series, top)
    y = up_to(top, title)
    colour, shape = _key(series)
    base = alt.Chart(rows).encode(x=x, color=colour)
    point = base.transform_filter("isValid(datum.value)")
    interval = base.transform_filter("isValid(datum.lower)")
    spread = {"y": up_to(top, title, "low"), "y2": "high:Q"}
    pale = alt.Opacity("opacity:Q", scale=None)
    tooltip = [
        alt.Tooltip("series:N", title=_("Source")),
        alt.Tooltip("year:Q", title=_("Year"), format="d"),
        alt.Tooltip("value:Q", title=_("Estimate"), format=",.5~r"),
        alt.Tooltip("lower:Q", title=_("Lower limit"), format=",.5~r"),
        alt.Tooltip("upper:Q", title=_("Upper limit"), format=",.5~r"),
    ]
    layers = [
        interval.mark_area(opacity=0.22, tooltip=False).encode(**spread)
        if _suits_band(series)
        else interval.mark_rule(opacity=0.55, strokeWidth=1.2, tooltip=False).encode(**spread),
        base.mark_line(strokeWidth=2 if len(series) == 1 else 1.4, tooltip=False).encode(
            y=up_to(top, title, "joined")
        ),
        point.mark_point(filled=True, size=22 if len(rows) > 90 else 38).encode(
            y=y, shape=shape, opacity=pale, tooltip=tooltip
        ),
    ]
    if rows["cut"].any():
        bars = base.transform_filter("datum.cut")
        layers.append(
            bars.mark_point(shape="stroke", size=90, strokeWidth=2.5, opacity=1).encode(
                y=up_to(top, title, "low")
            )
        )
    if rows["beyond"].any():
        arrows = base.transform_filter("datum.beyond")
        layers.append(
            arrows.mark_point(shape="triangle-up", filled=True, size=45).encode(y=alt.datum(top))
        )
    return layers


def marks_explained(series: Sequence[Series], top: float, _: Language) -> str:
    """The sentences of a caption that say what the intervals and special marks are."""
    rows = _placed(series, top)
    levels = sorted({each.level for each in series if each.level})
    said = []
    if levels:
        named = _.join([_.level(level) for level in levels])
        said.append(_("Intervals: {level}.", level=named))
    if any(not each.assessed and each.rows["lower"].notna().any() for each in series):
        said.append(_("Published limits are as their source gives them."))
    if rows["cut"].any():
        said.append(_("A bar marks a lower limit cut off at the catch taken, or at zero."))
    if rows["beyond"].any():
        said.append(_("A triangle marks an interval that runs off the chart."))
    if (rows["failed"] & rows["value"].notna()).any():
        said.append(_("Pale points failed a check."))
    return " ".join(said)


def _suits_band(series: Sequence[Series]) -> bool:
    rows = series[0].rows
    unbroken = len(rows) > 2 and (rows["year"].diff().dropna() == 1).all()
    plain = rows["upper"].notna().all() and not (rows["cut"] | rows["failed"]).any()
    return len(series) == 1 and bool(unbroken and plain)


def _placed(series: Sequence[Series], top: float) -> pd.DataFrame:
    """Where each figure is drawn: side by side within its year, and never above the top."""
    rows = stacked(series)
    gap = min(0.12, 0.6 / len(series))
    shifts = {each.label: gap * (n - (len(series) - 1) / 2) for n, each in enumerate(series)}
    return rows.assign(
        x=rows["year"] + rows["series"].map(shifts),
        shown=rows["value"].where(rows["value"] <= top),
        joined=rows["value"].where(~rows["failed"]),
        low=rows["lower"].clip(upper=top),
        high=rows["upper"].mask(rows["open"], top).clip(upper=top),
        beyond=rows["open"] | (rows["upper"] > top) | (rows["value"] > top),
        opacity=rows["failed"].map({True: 0.3, False: 1.0}),
    )


def distinct_colours(series: Sequence[Series]) -> list[str]:
    """A method's first series has the method's colour, and its others take those left over."""
    usual = [each.colour for each in series]
    spare = iter([colour for colour in _SPARE_COLOURS if colour not in usual])
    return [next(spare, each) if each in usual[:n] else each for n, each in enumerate(usual)]


def _key(series: Sequence[Series]) -> tuple[alt.Color, alt.Shape]:
    """Series of one method differ in shape as well as colour, for a page in black and white."""
    labels = [each.label for each in series]
    usual, colours = [each.colour for each in series], distinct_colours(series)
    shapes = [_SHAPES[usual[:n].count(each) % len(_SHAPES)] for n, each in enumerate(usual)]
    legend = None
    if len(series) > 1:
        columns = 2 if max(map(len, labels)) <= _HALF_A_LINE else 1
        room = (theme.WIDTH - 60) // columns
        legend = alt.Legend(columns=columns, symbolOpacity=1, symbolSize=70, labelLimit=room)
    return (
        alt.Color(
            "series:N", scale=alt.Scale(domain=labels, range=colours), title=None, legend=legend
        ),
        alt.Shape(
            "series:N", scale=alt.Scale(domain=labels, range=shapes), title=None, legend=legend
        ),
    )
