"""Charts of a polynomial-window run, with a panel for each season."""

import altair as alt
import pandas as pd

from reports.common import theme
from reports.common.language import Language
from reports.methods.depletion.charts import Y_AXIS, season_panels

# A panel draws at most so many reports and lines, evenly spaced, so that a page stays light.
MOST_POINTS, MOST_LINES = 1500, 30
X_AXIS = alt.Axis(tickCount=4, grid=False, labelBound=True, labelSeparation=6)


def fan_rows(
    points: pd.DataFrame, dates: pd.DataFrame, windows: pd.DataFrame, seasons: pd.DataFrame
) -> pd.DataFrame:
    """All that `fan_panels` draws, in long form: `part` says what each row belongs to."""
    lines = thinned(windows, MOST_LINES)
    lines = lines.assign(part=lines["kept"].map({True: "kept", False: "dropped"}), line=lines.index)
    ends = [
        lines.assign(cumulative=lines[k], catch=lines["intercept"] + lines["slope"] * lines[k])
        for k in ("first_k", "last_k")
    ]
    turning = seasons.melt("year", ["maximum_k", "minimum_k"], value_name="cumulative")
    span = dates.groupby("year")["cumulative"].agg(["min", "max"]).reindex(turning["year"])
    inside = turning["cumulative"].between(span["min"].to_numpy(), span["max"].to_numpy())
    parts = [
        thinned(points[~points["changed"]], MOST_POINTS).assign(part="point"),
        points[points["changed"]].assign(part="changed"),
        dates.assign(part="cubic", catch=dates["cubic"]),
        turning[inside].assign(part="turning"),
        *ends,
    ]
    columns = ["year", "part", "line", "cumulative", "catch"]
    return pd.concat([part.reindex(columns=columns) for part in parts], ignore_index=True)


def thinned(rows: pd.DataFrame, most: int) -> pd.DataFrame:
    """Every n-th row of each season, and its last."""
    seasons = rows.groupby("year")["year"]
    place, size = seasons.cumcount(), seasons.transform("size")
    return rows[(place % ((size - 1) // most + 1) == 0) | (place == size - 1)]


def fan_panels(rows: pd.DataFrame, point: str, y_title: str, _: Language) -> alt.FacetChart:
    """Points, the cubic with its turning points, and the line of each window."""
    legend = {
        "point": (point, theme.GREY),
        "changed": (_("Replaced outlier"), theme.VERMILION),
        "cubic": (_("Cubic and turning points"), theme.BLUE),
        "kept": (_("Window in the mean"), theme.WINE),
        "dropped": (_("Window left out"), theme.ORANGE),
    }
    names = {part: name for part, (name, _colour) in legend.items()}
    shown = [legend[part] for part in legend if (rows["part"] == part).any()]
    colour = alt.Color(
        "name:N",
        title=None,
        scale=alt.Scale(domain=[name for name, _c in shown], range=[c for _name, c in shown]),
        legend=alt.Legend(symbolOpacity=1, symbolType="circle", symbolSize=70, columns=3),
    )
    x = alt.X("cumulative:Q", title=None, axis=X_AXIS, scale=alt.Scale(nice=False, padding=7))
    y = alt.Y("catch:Q", title=None, axis=Y_AXIS)

    def part(*parts: str) -> alt.Chart:
        chosen = alt.FieldOneOfPredicate(field="part", oneOf=list(parts))
        return alt.Chart().transform_filter(chosen).encode(x, color=colour)

    crowded = rows[rows["part"] == "point"].groupby("year").size().max() > 150
    layers = alt.layer(
        part("point").mark_circle(size=9 if crowded else 18, opacity=0.5).encode(y),
        part("dropped").mark_line(strokeWidth=1, opacity=0.7).encode(y, detail="line:N"),
        part("turning").mark_rule(strokeDash=[2, 3]),
        part("cubic").mark_line(strokeWidth=1.8, strokeDash=[6, 3]).encode(y),
        part("kept").mark_line(strokeWidth=1.2, opacity=0.6).encode(y, detail="line:N"),
        part("changed").mark_point(shape="diamond", filled=True, size=45, opacity=1).encode(y),
        data=rows.assign(name=rows["part"].map(names | {"turning": names["cubic"]})),
    )
    return season_panels(layers, rows, _("Cumulative catch, t"), y_title)


def length_panels(lengths: pd.DataFrame, _: Language) -> alt.FacetChart:
    """The median and quartiles of B0 for each length, and the season's `estimate` as a rule."""
    base = alt.Chart().encode(
        alt.X("dates:Q", title=None, axis=X_AXIS, scale=alt.Scale(nice=False, zero=False))
    )

    def height(field: str) -> alt.Y:
        # Near-level lines give huge stocks, which would flatten all else on a plain scale.
        axis = alt.Axis(tickCount=3, labelFlush=True, minExtent=42, format=",~r", grid=False)
        return alt.Y(f"{field}:Q", title=None, axis=axis, scale=alt.Scale(type="log"))

    layers = alt.layer(
        base.mark_area(color=theme.WINE, opacity=0.18).encode(
            height("lower_quartile"), y2="upper_quartile:Q"
        ),
        base.mark_line(color=theme.WINE, strokeWidth=1.5).encode(height("median")),
        base.mark_line(color=theme.INK, strokeWidth=1, strokeDash=[4, 3]).encode(
            height("estimate")
        ),
        data=lengths,
    )
    panels = season_panels(layers, lengths, _("Dates in the window"), _("Initial biomass, t"))
    # These labels are wider than the room that a panel allows for them.
    panels.spec.width -= 14
    return panels
