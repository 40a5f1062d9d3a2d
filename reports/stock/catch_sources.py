"""The annual catch as each source gives it, where sources differ."""

import altair as alt

from reports.common import theme
from reports.common.blocks import Block, Figure
from reports.common.dossier import Dossier
from reports.common.language import Language
from reports.stock.series_chart import up_to, years_of
from zapas_core.messages import year_spans


def catch_sources_blocks(dossier: Dossier, _: Language) -> list[Block]:
    """Nothing unless some year has different weights from different sources."""
    rows = dossier.rival_catches
    if rows.empty or (figures := rows.groupby("year")["catch_t"].nunique()).max() < 2:
        return []
    label = dossier.worded(_).label
    drawn = rows.assign(
        x=rows["year"], source=[label(name) or _("no source given") for name in rows["source"]]
    )
    sources = list(drawn["source"].unique())
    colours = alt.Scale(domain=sources)
    legend = alt.Legend(title=None, columns=2, labelLimit=280)
    base = alt.Chart(drawn).encode(
        x=years_of(rows),
        y=up_to(1.06 * rows["catch_t"].max(), _("Catch, t"), "catch_t"),
        color=alt.Color("source:N", title=None, scale=colours, legend=legend),
    )
    layers = [
        base.mark_line(strokeWidth=1, opacity=0.6, tooltip=False),
        base.mark_point(size=40, opacity=1).encode(
            shape=alt.Shape("source:N", title=None, scale=alt.Scale(domain=sources), legend=legend)
        ),
    ]
    caption = _(
        "The catch by each source. For “{stock}”, the sources differ in {years}.",
        stock=dossier.name(_),
        years=year_spans(figures.index[figures > 1]),
    )
    chart = alt.LayerChart(layer=layers, height=theme.HEIGHT - 50)
    runs = [each.run.id for each in dossier.assessed if "catches" in each.run.reads]
    return [Figure(chart, caption, _("A line of the catch by year for each source."), rows, runs)]
