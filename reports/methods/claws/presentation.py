"""How the claw method describes itself, and its figures."""

import altair as alt
import numpy as np
import pandas as pd

from reports.common import theme
from reports.common.blocks import Block, Equation, Figure, Key, Paragraph, Table
from reports.common.language import Language
from reports.common.presentation import Presentation
from warehouse.results.runs import Run
from zapas_core.messages import N_

MAX_POINTS = 2500
_KINDS = {
    "small": (N_("Small-clawed"), theme.SKY),
    "large": (N_("Large-clawed"), theme.VERMILION),
    "impossible": (N_("Left out as a mistake"), theme.INK),
    "unknown": (N_("Not classified"), theme.GREY),
}


def _method(run: Run, _: Language) -> list[Block]:
    how = _(
        "The line lies midway between two bands, fitted together as a mixture that stray "
        "measurements do not sway."
    )
    if run.settings["intercept"] is not None:
        how = _("The line was given, not estimated.")
    rule = _(
        "A male is large-clawed if its chela height CH lies above this line at its carapace "
        "width CW, both in millimetres. Males under {width} mm count as small-clawed.",
        width=_.number(run.settings["min_width_mm"], 0),
    )
    # Not wording: LaTeX.
    return [Equation(r"\ln CH = a + b \ln CW"), Paragraph(f"{rule} {how}")]


def _diagnostics(run: Run, _: Language) -> list[Block]:
    intercept, slope = (run.rows(name).iloc[0] for name in ("line_intercept", "line_slope"))
    if intercept["status"] != "ok":
        return [Paragraph(_(intercept["reason"]), "warning"), _scatter(run, None, _)]
    shares = run.table("shares")
    shares = shares[shares["year"].isna()].drop(columns="year")
    return [
        _scatter(run, (intercept["value"], slope["value"]), _),
        _share_figure(run, shares, _),
        _share_table(run, shares, _),
    ]


def _scatter(run: Run, line: tuple[float, float] | None, _: Language) -> Figure:
    data = run.table("scatter").query("carapace_width_mm > 0 and chela_height_mm > 0")
    points = data.iloc[:: -(-len(data) // MAX_POINTS)]
    kinds = {
        _(name): colour for key, (name, colour) in _KINDS.items() if key in set(points["claw"])
    }
    points = points.assign(claw=points["claw"].map({key: _(k[0]) for key, k in _KINDS.items()}))
    width, height = _("Carapace width, mm"), _("Chela height, mm")
    scale = alt.Scale(type="log", nice=False, padding=8)
    base = alt.Chart().encode(
        alt.X("carapace_width_mm:Q", title=width, scale=scale),
        alt.Y("chela_height_mm:Q", title=height, scale=scale),
    )
    layers = [
        base.mark_circle(size=12, opacity=0.6)
        .encode(
            alt.Color(
                "claw:N",
                title=None,
                scale=alt.Scale(domain=list(kinds), range=list(kinds.values())),
                legend=alt.Legend(symbolOpacity=1, symbolSize=60),
            ),
            tooltip=[
                alt.Tooltip("carapace_width_mm:Q", title=width),
                alt.Tooltip("chela_height_mm:Q", title=height),
                alt.Tooltip("males:Q", title=_("Number of males")),
            ],
        )
        .properties(data=points)
    ]
    caption = _("Chela height against carapace width, on log scales.")
    if line:
        widths = points["carapace_width_mm"]
        ends = np.array([max(widths.min(), run.settings["min_width_mm"]), widths.max()])
        heights = np.exp(line[0] + line[1] * np.log(ends))
        drawn = pd.DataFrame({"carapace_width_mm": ends, "chela_height_mm": heights})
        layers.append(base.mark_line(color=theme.INK, strokeWidth=1.2).properties(data=drawn))
        caption += " " + _(
            "The dividing line has a = {a} and b = {b}.",
            a=_.number(line[0], 4),
            b=_.number(line[1], 4),
        )
    if len(points) < len(data):
        caption += " " + _("The points are thinned evenly.")
    description = _(
        "A scatter of males, coloured by the side of the dividing line that they are on."
    )
    return Figure(
        alt.layer(*layers).properties(height=300),
        caption,
        description,
        data,
        [run.id],
        key=Key(
            columns={
                "carapace_width_mm": width,
                "chela_height_mm": height,
                "claw": _("Class of claw"),
                "males": _("Number of males"),
            },
            cells={code: _(name) for code, (name, _colour) in _KINDS.items()},
        ),
    )


def _share_figure(run: Run, shares: pd.DataFrame, _: Language) -> Figure:
    data = shares.assign(middle=(shares["from_mm"] + shares["to_mm"]) / 2)
    title = _("Large-clawed share")
    x = alt.X("middle:Q", title=_("Carapace width, mm"), scale=alt.Scale(zero=False, padding=10))
    base = alt.Chart(data).encode(x)

    def height(field: str) -> alt.Y:
        scale = alt.Scale(domain=[0, 1])
        return alt.Y(f"{field}:Q", title=title, axis=alt.Axis(format=".0%"), scale=scale)

    tooltip = [
        alt.Tooltip("share:Q", title=title, format=".1%"),
        alt.Tooltip("males:Q", title=_("Number of males")),
    ]
    chart = alt.layer(
        base.mark_rule(color=theme.VERMILION).encode(height("lower"), y2="upper:Q"),
        base.mark_line(color=theme.VERMILION).encode(height("share")),
        base.mark_circle(color=theme.VERMILION, size=45, opacity=1).encode(
            height("share"), tooltip=tooltip
        ),
    )
    caption = _(
        "Share of large-clawed males by size class over all years, with {level} intervals.",
        level=_.percent(run.settings["level"]),
    )
    return Figure(
        chart,
        caption,
        _("The share against carapace width."),
        shares,
        [run.id],
        key=Key(
            title,
            {
                "share": _("Large-clawed share, from 0 to 1"),
                "males": _("Number of males"),
                "large": _("Large-clawed"),
                "from_mm": _("Carapace width from, mm"),
                "to_mm": _("Carapace width to, mm"),
            },
        ),
    )


def _share_table(run: Run, shares: pd.DataFrame, _: Language) -> Table:
    return Table(
        caption=_("Large-clawed males by size class"),
        header=[
            _("Carapace width, mm"),
            _("Number of males"),
            _("Large-clawed share"),
            _("{level} interval", level=_.percent(run.settings["level"])),
        ],
        rows=[
            [
                f"{row['from_mm']}\N{EN DASH}{row['to_mm'] - 1}",
                _.number(row["males"], 0),
                _.percent(row["share"]),
                f"{_.number(100 * row['lower'], 0)}\N{EN DASH}{_.percent(row['upper'])}",
            ]
            for row in shares.to_dict("records")
        ],
        runs=[run.id],
    )


PRESENTATION = Presentation(
    title=N_("Claw maturity"),
    measures=N_("The share of males at each size that have made their terminal moult."),
    assumptions=(
        N_("Small- and large-clawed males form two straight bands on log scales."),
        N_("One line serves all the years, areas and measurers in the subset."),
        N_("Within a size class, the males that were measured are a random sample."),
    ),
    references=(),
    scope="other",
    level=3,
    colour=theme.GREY,
    method=_method,
    diagnostics=_diagnostics,
)
