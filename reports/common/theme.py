"""One look for every chart, in the dashboard and in the report."""

import threading
from typing import Any, Literal

import altair as alt
from babel.dates import get_day_names, get_month_names

from reports.common.chart_values import chart_values
from reports.common.language import NO_BREAK, Language

WIDTH = 640
HEIGHT = 240
MAX_HEIGHT = 760
# Liberation Sans comes with vl-convert and has Cyrillic, so figures need no font on the machine.
FONT = "Liberation Sans, Arial, Helvetica, sans-serif"

# Okabe and Ito's colours, with two of Tol's: all are told apart by colour-blind readers.
BLUE = "#0072B2"  # CSA
GREEN = "#009E73"  # trawl survey
ORANGE = "#E69F00"  # Leslie
VERMILION = "#D55E00"  # DeLury
PURPLE = "#CC79A7"  # production model
SKY = "#56B4E9"  # CPUE by GLM
INDIGO = "#332288"  # CPUE by GAM
WINE = "#882255"  # polynomial Leslie
OLIVE = "#999933"  # Kalman Leslie
GREY = "#6B7280"  # published figures, observations
INK = "#1F2937"
SERIES = (BLUE, ORANGE, GREEN, PURPLE, SKY, VERMILION, INDIGO, OLIVE, WINE, GREY)

# Altair's settings are global, and the dashboard's pages and downloads are threads.
_altair = threading.Lock()
# Altair would check each part of a chart against its schema as it is made. The tests do so instead.
alt.utils.schemapi.disable_debug_mode()
alt.data_transformers.register("zapas", chart_values)


def _russian() -> dict[str, Any]:
    def days(width: Literal["wide", "abbreviated"]) -> list[str]:
        return [get_day_names(width, locale="ru")[day] for day in (6, 0, 1, 2, 3, 4, 5)]

    def months(width: Literal["wide", "abbreviated"]) -> list[str]:
        return [get_month_names(width, "stand-alone", "ru")[month] for month in range(1, 13)]

    return {
        "number": {"decimal": ",", "thousands": NO_BREAK, "grouping": [3], "currency": ["", ""]},
        "time": {
            "dateTime": "%e %B %Y, %X",
            "date": "%d.%m.%Y",
            "time": "%H:%M:%S",
            "periods": ["AM", "PM"],
            "days": days("wide"),
            "shortDays": days("abbreviated"),
            "months": months("wide"),
            "shortMonths": months("abbreviated"),
        },
    }


def year_axis(field: str = "year", title: str | None = None) -> alt.X:
    """Years written as 2017, with no tick between two of them."""
    return alt.X(
        f"{field}:Q",
        title=title,
        axis=alt.Axis(format="d", tickMinStep=1, grid=False),
        scale=alt.Scale(zero=False, nice=False, padding=14),
    )


def themed(chart: alt.TopLevelMixin, _: Language) -> dict[str, Any]:
    """The chart's Vega-Lite specification, in our look and the reader's number format."""
    with _altair, alt.data_transformers.enable("zapas"):
        specification = chart.to_dict(validate=False)
    text = {"labelColor": INK, "titleColor": INK, "labelFontSize": 11, "titleFontSize": 12}
    specification["config"] = {
        "font": FONT,
        "background": "white",
        "view": {"stroke": None, "continuousWidth": WIDTH - 80, "continuousHeight": HEIGHT},
        "axis": text
        | {
            "titleFontWeight": "normal",
            "labelSeparation": 5,
            "gridColor": "#ECEEF1",
            "domainColor": "#9CA3AF",
            "tickColor": "#9CA3AF",
        },
        "legend": text | {"orient": "bottom", "titleFontWeight": "normal", "labelLimit": 320},
        "header": text | {"labelFontWeight": "bold"},
        "title": {"color": INK, "fontSize": 12, "anchor": "start"},
        "range": {"category": list(SERIES)},
        "mark": {"color": BLUE},
    }
    if _.code == "ru":
        specification["config"]["locale"] = _russian()
    return specification
