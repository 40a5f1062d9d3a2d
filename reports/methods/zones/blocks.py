"""The figures and tables that set one species' stocks side by side."""

from collections.abc import Mapping, Sequence
from typing import TypeVar

import numpy as np
import pandas as pd

from reports.common import theme
from reports.common.blocks import Block, Figure, Key, Paragraph, Table
from reports.common.dossier import Dossier, described, scenarios_of
from reports.common.language import Language
from reports.methods.production import status
from reports.methods.zones.charts import MOST_COLUMNS, Row, abreast, yearly_grid
from reports.stock.areas import areas_table, ground_and_survey
from reports.stock.catch_sources import catch_sources_blocks
from reports.stock.fishery import fishery
from reports.stock.series import INDEX, WEIGHT, all_series, lead_series
from warehouse.results.runs import Run

T = TypeVar("T")
_COLUMNS = ["year", "value", "lower", "upper"]


def zones_blocks(dossiers: Sequence[Dossier], _: Language) -> list[Block]:
    """Nothing unless at least two of these stocks have been assessed."""
    zones = _by_name([each for each in dossiers if each.assessed], _)
    if len(zones) < 2:
        return []
    models = {name: found[0].run for name, each in zones.items() if (found := scenarios_of(each))}
    models = {name: run for name, run in models.items() if not status.why_no_estimate(run, _)}
    blocks = [block for part in _batches(zones) for block in _fishery_figures(part, models, _)]
    blocks += [block for each in zones.values() for block in catch_sources_blocks(each, _)]
    blocks += _areas_tables(zones, _)
    if len(models) < 2:
        return blocks
    if failed := [name for name, run in models.items() if run.checks_that("fail")]:
        said = _("The production model failed a check in: {zones}.", zones="; ".join(failed))
        blocks.append(Paragraph(said, "warning"))
    blocks.append(_parameters_table(models, _))
    for draw in (_status_figure, _kobe_figure, _production_figure):
        blocks += [draw(part, _) for part in _batches(models)]
    return blocks


def _by_name(dossiers: Sequence[Dossier], _: Language) -> dict[str, Dossier]:
    """By the zones' names if those tell the stocks apart, or else by their own."""
    ordered = sorted(dossiers, key=lambda each: (each.stock.zone or "", each.stock.id))
    for names in ([each.zone_name(_) for each in ordered], [each.name(_) for each in ordered]):
        if all(names) and len(set(names)) == len(names):
            return dict(zip(names, ordered, strict=True))
    return {each.stock.id: each for each in ordered}


def _batches(named: Mapping[str, T]) -> list[dict[str, T]]:
    """In parts of about equal size, each of which fits across a page."""
    parts = np.array_split(np.array(list(named), dtype=object), -(-len(named) // MOST_COLUMNS))
    return [{name: named[name] for name in part} for part in parts]


def _stacked(zones: Mapping[str, Mapping[str, pd.DataFrame]]) -> pd.DataFrame:
    """Each zone's yearly rows of each quantity, in one table. A missing year breaks the line."""
    parts = [
        rows.reindex(columns=_COLUMNS)
        .astype(float)
        .astype({"year": int})
        .set_index("year")
        .reindex(range(int(rows["year"].min()), int(rows["year"].max()) + 1))
        .reset_index()
        .assign(zone=zone, quantity=quantity)
        for zone, quantities in zones.items()
        for quantity, rows in quantities.items()
        if len(rows)
    ]
    return pd.concat(parts, ignore_index=True) if parts else pd.DataFrame()


def _fishery_figures(
    zones: Mapping[str, Dossier], models: Mapping[str, Run], _: Language
) -> list[Block]:
    found, sources, runs = {}, [], []
    for name, dossier in zones.items():
        worded = dossier.worded(_)
        caught = fishery(dossier).dropna(subset="catch_t")
        found[name] = {"catch": caught.assign(value=caught["catch_t"] / 1000)}
        used = []
        lead = lead_series(dossier, worded)
        if lead and lead.unit == WEIGHT:
            found[name]["stock"] = lead.times(1 / 1000).rows.query("not failed")
            used.append(lead.label)
        label, index = _index(dossier, models.get(name), worded)
        if label:
            found[name] |= {
                "index": index,
                "sd": index[["year"]].assign(value=index["sd"]).dropna(),
            }
            used.append(label)
        if used:
            sources.append(f"{name}: {_.join([_('“{name}”', name=each) for each in used])}.")
        runs += [each.run.id for each in described(dossier)]
    data = _stacked(found)
    if data.empty:
        return []
    rows = {
        "catch": Row(_("Catch, thousand t"), theme.GREY, relative=False, bars=True),
        "stock": Row(_("Stock, thousand t"), theme.BLUE, relative=False),
        "index": Row(_("Index, mean = 1"), theme.INDIGO, level=1),
        "sd": Row(_("SD of the index, log scale"), theme.INDIGO),
    }
    caption = _(
        "The fishery and the stock by zone. Weights have their own scale in each zone, and bands "
        "are the estimates' intervals."
    )
    chart = yearly_grid(data, list(zones), rows)
    return [
        Figure(
            chart,
            " ".join([caption, *sources]),
            _grid_described(_),
            data,
            runs,
            key=Key(cells={name: row.title for name, row in rows.items()}),
        )
    ]


def _index(dossier: Dossier, model: Run | None, _: Language) -> tuple[str, pd.DataFrame]:
    """Our own index of catch rates; failing that, the longest series that the model is fitted to,
    with all the error that the model allows it. Either is over its geometric mean."""
    own = next((s for s in all_series(dossier, _) if s.unit == INDEX and s.assessed), None)
    if own and own.assessed:
        errors = own.assessed.run.headline("index").drop_duplicates("year").set_index("year")["se"]
        label, rows = own.label, own.rows.assign(sd=own.rows["year"].map(errors))
        rows = rows[~rows["failed"]]
    elif model:
        fits = model.table("fits").dropna(subset="observed")
        name = fits["series"].value_counts().index[0]
        fits = fits[fits["series"] == name]
        sd = fits["residual"] / fits["standardised_residual"]
        label = _("{name}, with the model's added error in its SD", name=_.label(name))
        rows = fits[["year"]].assign(value=fits["observed"], sd=sd)
    else:
        return "", pd.DataFrame()
    mean = np.exp(np.log(rows.loc[rows["value"] > 0, "value"]).mean())
    return label, rows.assign(**{name: rows[name] / mean for name in _COLUMNS[1:] if name in rows})


def _grid_described(_: Language) -> str:
    return _("Panels by year, with a column for each zone and a row for each quantity.")


def _areas_tables(zones: Mapping[str, Dossier], _: Language) -> list[Block]:
    pairs = {
        name: ground_and_survey(all_series(each, each.worded(_))) for name, each in zones.items()
    }
    found = {name: both for name, both in pairs.items() if both}
    if not found:
        return []
    rows = {f"{name}, {both.years.index[-1]}": both.years.iloc[-1] for name, both in found.items()}
    runs = [run for both in found.values() for run in both.runs]
    return [areas_table(_("Zone"), rows, _("The last year that has both estimates."), runs, _)]


def _levels(models: Mapping[str, Run], _: Language) -> str:
    return "/".join(dict.fromkeys(_.level(run.settings["level"]) for run in models.values()))


def _ids(models: Mapping[str, Run]) -> list[int]:
    return [run.id for run in models.values()]


def _parameters_table(models: Mapping[str, Run], _: Language) -> Table:
    rows = [
        [
            name,
            str(status.last(run, "b_bmsy")["year"]),
            *(status.with_span(status.last(run, each), _) for each in ("r", "fmsy")),
            *(status.with_span(status.last(run, each), _, 2) for each in status.RATIOS),
        ]
        for name, run in models.items()
    ]
    return Table(
        _("Productivity and status by zone"),
        [_("Zone"), _("Year"), "r", "Fmsy", "B/Bmsy", "F/Fmsy"],
        rows,
        note=_(
            "Medians, with {level} intervals in brackets. r is the rate of increase, and Fmsy the "
            "share of the stock a year that gives MSY.",
            level=_levels(models, _),
        ),
        runs=_ids(models),
    )


def _status_figure(models: Mapping[str, Run], _: Language) -> Figure:
    names = {"process_deviation": "value", "deviation_lower": "lower", "deviation_upper": "upper"}
    data = _stacked(
        {
            zone: {name: run.rows(name) for name in status.RATIOS}
            | {"process_deviation": run.table("yearly").rename(columns=names)}
            for zone, run in models.items()
        }
    )
    rows = {name: Row(_(title), theme.PURPLE, level=1) for name, title in status.RATIOS.items()}
    rows["process_deviation"] = Row(_("Process deviation, log scale"), theme.PURPLE, level=0)
    said = [
        _("Status and process error by zone, from the production model."),
        _("Bands are {level} intervals.", level=_levels(models, _)),
    ]
    chart = yearly_grid(data, list(models), rows)
    return Figure(
        chart,
        " ".join(said),
        _grid_described(_),
        data,
        _ids(models),
        key=Key(cells={name: row.title for name, row in rows.items()}),
    )


def _kobe_figure(models: Mapping[str, Run], _: Language) -> Figure:
    figures = {zone: status.kobe_figure(run, _, brief=True) for zone, run in models.items()}
    caption = _(
        "Kobe plots by zone. The grey cloud is the uncertainty of the last year, and each corner "
        "gives the probability of its quadrant."
    )
    return _side_by_side(figures, caption)


def _production_figure(models: Mapping[str, Run], _: Language) -> Figure:
    figures = {zone: status.production_figure(run, _) for zone, run in models.items()}
    said = [
        _("Surplus production (curve) and the estimated catches (points) by zone."),
        _("Bands are {level} intervals.", level=_levels(models, _)),
    ]
    return _side_by_side(figures, " ".join(said))


def _side_by_side(figures: Mapping[str, Figure], caption: str) -> Figure:
    return Figure(
        abreast({zone: each.chart for zone, each in figures.items()}),
        caption,
        next(iter(figures.values())).alt,
        pd.concat([each.data.assign(zone=zone) for zone, each in figures.items()]),
        [run for each in figures.values() for run in each.runs],
        key=next(iter(figures.values())).key,
    )
