"""A survey that is summed from measured animals: how, and the fit of weight to size."""

import altair as alt
import numpy as np
import pandas as pd

from reports.common.blocks import Block, Figure, Key, Paragraph, Table, annexed
from reports.common.language import Language
from reports.stock.sizes import SEX_COLOURS, SEXES, size_title
from warehouse.results.runs import Run

_CURVE_POINTS = 40


def method_blocks(run: Run, _: Language) -> list[Block]:
    if "size_compositions" not in run.table_names:
        return []
    said = [
        _(
            "A haul's catch is the sum over its measured animals, each counted as many times as "
            "its sampling factor says. A haul with none has a catch of zero."
        )
    ]
    groups = run.settings["groups"]
    if any("large_claw" in predicate for predicate in groups.values()):
        said.append(
            _(
                "A male with no claw measured is shared between the claw classes, by the "
                "large-clawed share at its width in that year."
            )
        )
    kg = run.table("size_compositions").fillna({"sex": ""}).groupby("sex")["biomass_t"].sum()
    if (filled := (_fits(run).set_index("sex")["filled_share"] * kg).sum()) > 0:
        share = _.percent(filled / kg.sum())
        said.append(_("Weights worked out from size make up {share} of the biomass.", share=share))
    rows = [[_.label(name), predicate] for name, predicate in groups.items()]
    table = Table(_("The groups of animals"), [_("Group"), _("Condition")], rows, 2, runs=[run.id])
    return [Paragraph(" ".join(said)), *annexed([table] if rows else [])]


def size_weight_blocks(run: Run, _: Language) -> list[Block]:
    """Nothing where no relation was given or could be fitted."""
    fits = _fits(run).dropna(subset="a")
    if fits.empty:
        return []
    table = Table(
        _("Weight in kg as a times size in mm to the power b"),
        [_("Sex"), "a", "b", _("Animals weighed"), _("SD of log weight")],
        [
            [
                _(SEXES[row.sex]),
                _.number(row.a),
                _.number(row.b, 3),
                _("Given, not fitted") if row.given else _.number(row.weighed, 0),
                _.number(row.log_sd, 3),
            ]
            for row in fits.itertuples()
        ],
        note=_("A fitted a has the lognormal correction, so that the curve gives the mean weight."),
        runs=[run.id],
    )
    weighed = run.table("weighed").fillna({"sex": ""})
    weighed = weighed[weighed["sex"].isin(fits["sex"])]
    return [*([_figure(run, fits, weighed, _)] if len(weighed) else []), table]


def _fits(run: Run) -> pd.DataFrame:
    if "size_weight" not in run.table_names:
        return pd.DataFrame(columns=["sex", "a", "filled_share"])
    return run.table("size_weight").fillna({"sex": ""})


def _figure(run: Run, fits: pd.DataFrame, weighed: pd.DataFrame, _: Language) -> Figure:
    curves = []
    for fit in fits[fits["sex"].isin(weighed["sex"])].itertuples():
        sizes = weighed.loc[weighed["sex"] == fit.sex, "size_mm"]
        along = np.linspace(sizes.min(), sizes.max(), _CURVE_POINTS)
        curves.append(
            pd.DataFrame({"sex": fit.sex, "size_mm": along, "weight_kg": fit.a * along**fit.b})
        )
    names = {sex: _(SEXES[sex]) for sex in SEXES if sex in set(weighed["sex"])}
    size, weight = size_title(run, _), _("Weight, kg")
    scale = alt.Scale(domain=[*names.values()], range=[SEX_COLOURS[sex] for sex in names])

    def layer(rows: pd.DataFrame) -> alt.Chart:
        chart: alt.Chart = alt.Chart(rows.assign(sex=rows["sex"].map(names))).encode(
            x=alt.X("size_mm:Q", title=size, scale=alt.Scale(zero=False)),
            y=alt.Y("weight_kg:Q", title=weight),
            color=alt.Color("sex:N", title=None, scale=scale),
        )
        return chart

    points = layer(weighed).mark_point(size=18, opacity=0.6, strokeWidth=1)
    points = points.encode(
        shape=alt.Shape("sex:N", title=None, scale=alt.Scale(domain=[*names.values()]))
    )
    return Figure(
        alt.layer(
            points,
            layer(pd.concat(curves))
            .mark_line(strokeWidth=1.5)
            .encode(color=alt.Color("sex:N", scale=scale, legend=None)),
        ).resolve_scale(color="independent", shape="independent"),
        _(
            "Weight against size. A point is the mean of the animals weighed in a millimetre's "
            "class"
        ),
        _("Points and a rising curve for each sex."),
        weighed,
        [run.id],
        key=Key(
            columns={
                "sex": _("Sex"),
                "size_mm": size,
                "weight_kg": weight,
                "animals": _("Animals weighed"),
            },
            cells=names,
        ),
    )
