"""Several runs of the production model on one stock, side by side."""

from collections.abc import Sequence

import pandas as pd

from reports.common.blocks import Block, Figure, Table
from reports.common.language import Language, is_blank
from reports.common.presentation import Scenarios
from reports.methods.production.charts import fit_lines
from reports.methods.production.status import (
    RATIOS,
    STATES,
    by_year,
    chance,
    kobe_shares,
    last,
    with_span,
)
from reports.methods.scenarios import differences
from warehouse.results.runs import Run
from zapas_core.arrays import Floats


def figures(run: Run) -> dict[str, float | None]:
    """Medians, with the status and its probabilities in the run's last `year`."""
    found = {"year": last(run, "b_bmsy")["year"]}
    found |= {name: last(run, name)["value"] for name in ("k", "r", "bmsy_k")}
    for name in ("msy", *RATIOS):
        row = last(run, name)
        found |= {name: row["value"], f"{name}_lower": row["lower"], f"{name}_upper": row["upper"]}
    found |= {f"p_{name}": last(run, "kobe_probability", name)["value"] for name in STATES}
    rho = run.checks.loc[run.checks["name"] == "mohn_rho", "value"]
    found |= {"rmse": last(run, "rmse")["value"], "mohn_rho": rho.max()}
    found["level"] = run.settings["level"]
    return {name: None if is_blank(value) else value for name, value in found.items()}


def blocks(runs: Sequence[Run], _: Language) -> list[Block]:
    settings = Table(
        _("How each scenario differs from “{name}”.", name=_.label(runs[0].assessment)),
        [_("Scenario"), _("Settings")],
        [
            [_.label(run.assessment), "; ".join(differences(runs[0], run)) or _("The same")]
            for run in runs[1:]
        ],
        text_columns=2,
        annex=True,
        runs=[run.id for run in runs],
    )
    sound = [run for run in runs if not is_blank(last(run, "k")["value"])]
    return [_table(runs, _), *([_figure(sound, _)] if sound else []), settings]


def msy_draws(run: Run) -> Floats:
    draws: Floats = run.table("draws")["msy"].to_numpy(dtype=float)
    return draws


def _table(runs: Sequence[Run], _: Language) -> Table:
    found = [figures(run) for run in runs]
    one_year = len({each["year"] for each in found}) == 1
    failed = [bool(run.checks_that("fail")) for run in runs]
    rows = [
        [
            _.label(run.assessment) + ("" if one_year else f" ({each['year']})") + " †" * fails,
            _.estimate(each["k"]),
            _.estimate(each["msy"]),
            *(with_span(last(run, name), _, 2) for name in RATIOS),
            _.number(None) if each["p_green"] is None else chance(kobe_shares(run)["green"], _),
            _.number(each["rmse"], 1),
        ]
        for run, each, fails in zip(runs, found, failed, strict=True)
    ]
    note = _(
        "Medians, with {level} intervals in brackets. Status is that of the last year, and safe "
        "means B > Bmsy and F < Fmsy. RMSE compares only scenarios fitted to the same data.",
        level="/".join(dict.fromkeys(_.percent(each["level"]) for each in found)),
    )
    return Table(
        _("Scenarios of the production model."),
        [_("Scenario"), _("K, t"), _("MSY, t"), "B/Bmsy", "F/Fmsy", _("P(safe)"), "RMSE, %"],
        rows,
        note=f"{note} {_('† The estimate failed a check.')}" if any(failed) else note,
        runs=[run.id for run in runs],
    )


def _figure(runs: Sequence[Run], _: Language) -> Figure:
    rows = pd.concat([by_year(run, *RATIOS).assign(scenario=run.assessment) for run in runs])
    titles = {name: _(title) for name, title in RATIOS.items()}
    names = [_.label(run.assessment) for run in runs]
    drawn = (
        rows.assign(scenario=rows["scenario"].map(_.label))
        .rename(columns={"scenario": "fit"} | titles)
        .melt(["fit", "year"], var_name="panel")
    )
    return Figure(
        fit_lines(drawn, names, None, list(titles.values())),
        _("The median status under each scenario."),
        _("Two panels, with a line for each scenario."),
        rows,
        runs=[run.id for run in runs],
    )


SCENARIOS = Scenarios(figures=figures, blocks=blocks, msy_draws=msy_draws)
