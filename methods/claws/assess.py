"""The dividing line, each male's side of it, and the large-clawed share by size."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import ndtri

from methods.claws.bands import Bands, Line, fit_bands
from methods.claws.settings import ClawSettings
from zapas_core.arrays import Floats
from zapas_core.errors import MethodError
from zapas_core.estimates import Check, NoEstimate, verdict
from zapas_core.messages import N_

MIN_MALES = 50
MIN_WIDTHS = 5
MIN_BAND_MALES = 10
# Regrown claws make a thin band of their own below the small-clawed males.
MIN_BAND_SHARE = 0.05
USUAL_SLOPE = 1.25

TOO_FEW = NoEstimate(
    "too_few_males", N_("Fewer than 50 males, or 5 widths, are too few to find two bands.")
)
ONE_BAND = NoEstimate(
    "one_band",
    N_("The claws do not fall into two distinct bands. Measure more sizes, or give a line."),
)


@dataclass(frozen=True, eq=False)
class Maturity:
    """`males` gains the column `claw`: small, large, impossible, or unknown with no line.

    `shares` has a row for each size class over all years (`year` is null) and, where there are
    several years, for each year too.
    """

    line: Line | NoEstimate
    bands: Bands | None
    males: pd.DataFrame
    shares: pd.DataFrame
    checks: tuple[Check, ...]


def assess(specimens: pd.DataFrame, settings: ClawSettings) -> Maturity:
    """Takes `year`, `carapace_width_mm` and `chela_height_mm`, and perhaps `sampling_factor`.

    The factor weighs the shares, which describe the catch. It does not weigh the line, of which
    each measured claw tells as much as another.
    """
    width = specimens["carapace_width_mm"].to_numpy(float)
    height = specimens["chela_height_mm"].to_numpy(float)
    measured = (width > 0) & (height > 0)
    if not measured.any():
        raise MethodError("The subset has no measured males. Import specimens, or widen it.")
    x, y = np.log(np.where(measured, [width, height], np.nan))
    grown = measured & (width >= settings.min_width_mm)
    limit = float(np.log(settings.impossible_ratio))

    line, bands = _dividing_line(x[grown], y[grown], limit, settings)
    if isinstance(line, Line):
        above = y - line.at(x)
        claw = np.where(grown & (above > 0), "large", "small")
        claw = np.where(~measured | (grown & (np.abs(above) > limit)), "impossible", claw)
    else:
        claw = np.where(measured, "unknown", "impossible")
    males = specimens.assign(claw=claw)
    return Maturity(line, bands, males, _shares(males, settings), _checks(males, bands, settings))


def _dividing_line(
    x: Floats, y: Floats, limit: float, settings: ClawSettings
) -> tuple[Line | NoEstimate, Bands | None]:
    if settings.intercept is not None and settings.slope is not None:
        return Line(settings.intercept, settings.slope), None
    if len(x) >= MIN_MALES:
        relative = y - USUAL_SLOPE * x
        possible = np.abs(relative - np.median(relative)) <= limit
        x, y = x[possible], y[possible]
    if len(x) < MIN_MALES or len(np.unique(x)) < MIN_WIDTHS:
        return TOO_FEW, None
    bands = fit_bands(x, y)
    thin = bands.lesser_band_males < max(MIN_BAND_MALES, MIN_BAND_SHARE * len(x))
    if thin or bands.evidence <= 0:
        return ONE_BAND, None
    distinct = bands.separation >= settings.thresholds.separation_fail
    return (bands.divide if distinct else ONE_BAND), bands


def _shares(males: pd.DataFrame, settings: ClawSettings) -> pd.DataFrame:
    males = males[males["claw"] != "impossible"]
    step, edge = settings.class_width_mm, settings.class_edge_mm
    start = ((males["carapace_width_mm"] - edge) // step * step + edge).astype("int64")
    sized = pd.DataFrame({"year": males["year"].astype("Int64"), "start": start})
    sized["large"] = males["claw"] == "large"
    factor = males.get("sampling_factor", 1)
    sized = sized.assign(number=factor, large_number=factor * sized["large"], square=factor**2)
    pooled = sized.assign(year=pd.Series(pd.NA, index=sized.index, dtype="Int64"))
    rows = pd.concat([pooled, sized]) if sized["year"].nunique() > 1 else pooled
    groups = rows.groupby(["year", "start"], dropna=False)
    shares = groups["large"].agg(males="size", large="sum").reset_index()
    sums = groups[["number", "large_number", "square"]].sum().reset_index()
    shares["from_mm"] = shares["start"].clip(lower=0)
    shares["to_mm"] = shares.pop("start") + step
    return _with_wilson_limits(shares, sums, settings.level)


def _with_wilson_limits(shares: pd.DataFrame, sums: pd.DataFrame, level: float) -> pd.DataFrame:
    """Unequal sampling factors make a sample worth fewer males: Kish's effective size."""
    n, z = sums["number"] ** 2 / sums["square"], ndtri((1 + level) / 2)
    share = sums["large_number"] / sums["number"]
    variance = share * (1 - share) / n
    centre = (share + z**2 / (2 * n)) / (1 + z**2 / n)
    half = z * (variance + z**2 / (4 * n**2)) ** 0.5 / (1 + z**2 / n)
    return shares.assign(
        share=share,
        se=variance**0.5,
        lower=(centre - half).clip(0, share),
        upper=(centre + half).clip(share, 1),
    )


def _checks(males: pd.DataFrame, bands: Bands | None, settings: ClawSettings) -> tuple[Check, ...]:
    limits = settings.thresholds
    impossible = float((males["claw"] == "impossible").mean())
    mostly = impossible > limits.impossible_share_fail
    checks = [
        Check(
            "impossible_claws",
            N_("Share of impossible claws"),
            impossible,
            limits.impossible_share_fail if mostly else limits.impossible_share,
            verdict(warn=impossible > limits.impossible_share, fail=mostly),
            N_("Look for slips and regrown claws in the records, and check the units and line."),
        )
    ]
    grown = males[
        (males["carapace_width_mm"] >= settings.min_width_mm) & (males["claw"] != "impossible")
    ]
    if (widest := float(males["carapace_width_mm"].max())) < settings.min_width_mm:
        checks.append(
            Check(
                "widest_male",
                N_("Width of the widest male (mm)"),
                widest,
                settings.min_width_mm,
                "fail",
                N_("Check that the widths are in millimetres, or lower min_width_mm."),
            )
        )
    if bands and (step := _rounding(grown, bands)) > limits.rounding:
        checks.append(
            Check(
                "rounding",
                N_("Rounding step of the claws, over the gap between the bands"),
                step,
                limits.rounding,
                "fail",
                N_("The bands may be an effect of rounding. Use finer records, or give a line."),
            )
        )
    if settings.intercept is None:
        apart = bands.separation if bands else None
        failed = apart is None or apart < limits.separation_fail
        checks.append(
            Check(
                "band_separation",
                N_("Gap between the bands, in standard deviations"),
                apart,
                limits.separation_fail if failed else limits.separation_warn,
                verdict(warn=apart is not None and apart < limits.separation_warn, fail=failed),
                N_("Look at the scatter. Assess areas or measurers apart, or give a line."),
            )
        )
    return tuple(checks)


def _rounding(males: pd.DataFrame, bands: Bands) -> float:
    """The usual step between recorded heights over the gap, both in mm at the median width."""
    step = np.median(np.diff(np.unique(males["chela_height_mm"])))
    width = np.log(males["carapace_width_mm"].median())
    return float(step / abs(np.exp(bands.large.at(width)) - np.exp(bands.small.at(width))))
