"""The claw method, from specimens."""

from dataclasses import asdict

import pandas as pd

from methods.claws.assess import Maturity, assess
from methods.claws.settings import ClawSettings
from warehouse.storage.sqltext import sql_file
from zapas.adapters.base import Adapter, Inputs, Outcome
from zapas.adapters.source import Source
from zapas_core.estimates import Estimate, NoEstimate

_SIZES = ["carapace_width_mm", "chela_height_mm"]
_UNITS = {"line_intercept": "1", "line_slope": "1", "large_claw_share": "share"}


def _read(source: Source, settings: ClawSettings) -> dict[str, pd.DataFrame]:
    males = source.query(
        "specimens",
        sql_file("claw_males", __name__),
        where=source.where,
        parameters={"stock": source.stock.id},
    )
    subsampled = (males["sampling_factor"] != 1).any()
    return {"specimens": males if subsampled else males.drop(columns="sampling_factor")}


def _compute(inputs: Inputs, settings: ClawSettings) -> Outcome:
    found = assess(inputs.tables["specimens"], settings)
    if isinstance(found.line, NoEstimate):
        estimates = [
            Estimate(quantity=quantity, unit=unit, value=None, **asdict(found.line))
            for quantity, unit in _UNITS.items()
        ]
        shares = found.shares.iloc[:0]
    else:
        estimates = [
            Estimate(quantity="line_intercept", unit="1", value=found.line.intercept),
            Estimate(quantity="line_slope", unit="1", value=found.line.slope),
            *_share_estimates(found.shares, settings.level),
        ]
        shares = found.shares
    scatter = found.males.groupby([*_SIZES, "claw"]).size().reset_index(name="males")
    tables = {"scatter": scatter, "shares": shares, "bands": _bands(found)}
    return Outcome(estimates, found.checks, tables)


def _share_estimates(shares: pd.DataFrame, level: float) -> list[Estimate]:
    return [
        Estimate(
            quantity="large_claw_share",
            unit="share",
            series=f"{row['from_mm']}-{row['to_mm'] - 1}",
            year=None if pd.isna(row["year"]) else int(row["year"]),
            value=row["share"],
            se=row["se"],
            lower=row["lower"],
            upper=row["upper"],
            level=level,
        )
        for row in shares.to_dict("records")
    ]


def _bands(found: Maturity) -> pd.DataFrame:
    lines = {"small": found.bands.small, "large": found.bands.large} if found.bands else {}
    rows = [{"claw": claw} | asdict(line) for claw, line in lines.items()]
    types = {"claw": "str", "intercept": "float64", "slope": "float64"}
    return pd.DataFrame(rows, columns=list(types)).astype(types)


ADAPTER = Adapter(
    name="claw_maturity",
    role="biology",
    main_table="specimens",
    settings=ClawSettings,
    read=_read,
    compute=_compute,
    presented_by="reports.methods.claws.presentation:PRESENTATION",
)
