"""What a production model says of the stock: its status, its productivity and its parameters."""

import math
from typing import Any

import pandas as pd

from reports.common.blocks import Block, Figure, Key, Paragraph, Table
from reports.common.language import BLANK, Language, is_blank
from reports.methods.production.charts import band_panels, kobe, production_curve
from warehouse.results.runs import Run
from zapas_core.messages import N_

PARAMETERS = {
    "k": N_("Carrying capacity K, t"),
    "r": N_("Rate of increase r, per year"),
    "psi": N_("B/K in the first year, ψ"),
    "shape": N_("Shape of the curve, m"),
    "sigma_process": N_("Process error σ, log scale"),
    "msy": N_("MSY, t"),
    "bmsy": N_("Bmsy, t"),
    "fmsy": N_("Fmsy, share of the stock a year"),
    "bmsy_k": "Bmsy/K",
    "catchability": N_("Catchability q"),
    "sigma_index": N_("Additional index error τ"),
}
RATIOS = {"b_bmsy": N_("Stock, B/Bmsy"), "f_fmsy": N_("Fishing pressure, F/Fmsy")}
# Not wording: formulas.
STATES = {
    "green": "B > Bmsy, F < Fmsy",
    "yellow": "B < Bmsy, F < Fmsy",
    "orange": "B > Bmsy, F > Fmsy",
    "red": "B < Bmsy, F > Fmsy",
}
CLOUD_DRAWS = 800


def why_no_estimate(run: Run, _: Language) -> list[Block]:
    """A warning for a run that did not converge, and otherwise nothing."""
    reason = run.rows("k")["reason"].iloc[0]
    return [] if is_blank(reason) else [Paragraph(_(reason), "warning")]


def last(run: Run, quantity: str, series: str | None = None) -> dict[str, Any]:
    """A parameter's estimate, or a yearly quantity's in the last year."""
    row: dict[str, Any] = run.rows(quantity, series).iloc[-1].to_dict()
    return row


def by_year(run: Run, *quantities: str) -> pd.DataFrame:
    """A column of medians for each quantity, beside `year`."""
    columns = {name: run.rows(name).set_index("year")["value"] for name in quantities}
    return pd.DataFrame(columns).reset_index().astype({"year": int})


def span(lower: float | None, upper: float | None, _: Language, decimals: int | None = None) -> str:
    if is_blank(lower):
        return BLANK
    return f"{_figure(lower, _, decimals)}–{_figure(upper, _, decimals)}"


def _figure(value: float | None, _: Language, decimals: int | None = None) -> str:
    """By default to three figures, however large."""
    return _.estimate(value) if value and value >= 1000 else _.number(value, decimals)


def with_span(row: dict[str, Any], _: Language, decimals: int | None = None) -> str:
    """`0.74 (0.55–1.00)`."""
    limits = "" if is_blank(row["lower"]) else f" ({span(row['lower'], row['upper'], _, decimals)})"
    return _figure(row["value"], _, decimals) + limits


def chance(share: float, _: Language) -> str:
    """Draws never show a thing to be certain."""
    if share < 0.005 or share > 0.995:
        return f"<{_.percent(0.01)}" if share < 0.5 else f">{_.percent(0.99)}"
    return _.percent(share)


def bands(run: Run, _: Language) -> str:
    return _("Bands are {level} intervals.", level=_.percent(run.settings["level"]))


def status(run: Run, _: Language) -> list[Block]:
    """The Kobe plot, and the last year's status in words."""
    return why_no_estimate(run, _) or [Paragraph(_status_in_words(run, _)), kobe_figure(run, _)]


def ratios_figure(run: Run, _: Language) -> Figure:
    columns = ["quantity", "year", "value", "lower", "upper"]
    rows = pd.concat([run.rows(name)[columns] for name in RATIOS]).astype({"year": int})
    return Figure(
        band_panels(rows.assign(panel=rows["quantity"].map(RATIOS).map(_)), 1),
        _("Stock and fishing pressure against the levels that give MSY.") + " " + bands(run, _),
        _("Two panels, with B/Bmsy and F/Fmsy by year."),
        rows,
        runs=[run.id],
        key=Key(cells={name: _(title) for name, title in RATIOS.items()}),
    )


def production_figure(run: Run, _: Language) -> Figure:
    biomass = by_year(run, "biomass").rename(columns={"biomass": "biomass_t"})
    catches = biomass.merge(run.table("yearly")[["year", "catch_t", "surplus_t"]])
    return Figure(
        production_curve(run.table("curve"), catches, _),
        _(
            "Surplus production at each size of stock (curve), and each year's catch as the model "
            "estimates it (points). A catch above the curve makes the stock fall."
        )
        + " "
        + bands(run, _),
        _("A dome-shaped curve of production by biomass, with a track of the catches."),
        catches,
        runs=[run.id],
    )


def parameters_table(run: Run, _: Language) -> Table:
    priors = {row["quantity"]: row for row in run.table("priors").to_dict("records")}
    rows = []
    for row in run.estimates[run.estimates["quantity"].isin(PARAMETERS)].to_dict("records"):
        name = _(PARAMETERS[row["quantity"]])
        prior = priors.get(row["quantity"])
        rows.append(
            [
                name if is_blank(row["series"]) else f"{name} ({_.label(row['series'])})",
                _figure(row["value"], _),
                _("held fixed") if is_blank(row["lower"]) else span(row["lower"], row["upper"], _),
                with_span(prior | {"value": prior["median"]}, _) if prior else BLANK,
            ]
        )
    level = _("{level} interval", level=_.percent(run.settings["level"]))
    header = [_("Parameter"), _("Median"), level, _("Prior")]
    return Table(_("Parameters of the production model."), header, rows, runs=[run.id])


def yearly_table(run: Run, _: Language) -> Table:
    rows = by_year(run, "biomass", *RATIOS).merge(run.table("yearly"))
    weights = {
        "biomass": _("Biomass, t"),
        "reported_catch_t": _("Reported catch, t"),
        "catch_t": _("Estimated catch, t"),
        "surplus_t": _("Surplus production, t"),
    }
    cells = [
        [
            str(row["year"]),
            *(
                (_.tonnes if name == "reported_catch_t" else _.estimate)(row[name])
                for name in weights
            ),
            *(_.number(row[name], 2) for name in RATIOS),
        ]
        for row in rows.to_dict("records")
    ]
    return Table(
        _("The production model's medians by year. Biomass is at the start of the year."),
        [_("Year"), *weights.values(), "B/Bmsy", "F/Fmsy"],
        cells,
        runs=[run.id],
    )


def kobe_shares(run: Run) -> dict[str, float]:
    """The probability of each quadrant in the last year, in whole per cent that add up to 100,
    so that a reader who adds two quadrants gets the figure of the text."""
    exact = {name: 100 * last(run, "kobe_probability", name)["value"] for name in STATES}
    whole = {name: math.floor(share) for name, share in exact.items()}
    by_remainder = sorted(exact, key=lambda name: whole[name] - exact[name])
    for name in by_remainder[: 100 - sum(whole.values())]:
        whole[name] += 1
    return {name: share / 100 for name, share in whole.items()}


def _either_way(shares: dict[str, float], _: Language) -> dict[str, str]:
    return {
        "depleted": chance(shares["yellow"] + shares["red"], _),
        "overfishing": chance(shares["orange"] + shares["red"], _),
    }


def _status_in_words(run: Run, _: Language) -> str:
    shares = kobe_shares(run)
    return _(
        "In {year}, B/Bmsy was {stock} and F/Fmsy was {pressure}. The probability that the stock "
        "was under Bmsy is {depleted}, that fishing was above Fmsy, {overfishing}, and that both "
        "held at once, {both}. MSY is {msy} t. Brackets give {level} intervals.",
        year=last(run, "b_bmsy")["year"],
        stock=with_span(last(run, "b_bmsy"), _, 2),
        pressure=with_span(last(run, "f_fmsy"), _, 2),
        **_either_way(shares, _),
        both=chance(shares["red"], _),
        msy=with_span(last(run, "msy"), _),
        level=_.percent(run.settings["level"]),
    )


def kobe_figure(run: Run, _: Language, *, brief: bool = False) -> Figure:
    """A `brief` one has room in its corners for the probabilities alone."""
    track, draws = by_year(run, *RATIOS), run.table("draws")[list(RATIOS)]
    shares = kobe_shares(run)
    labels = {
        name: ("" if brief else f"{state}: ") + chance(shares[name], _)
        for name, state in STATES.items()
    }
    return Figure(
        kobe(track, draws.iloc[:: max(1, len(draws) // CLOUD_DRAWS)], labels, _),
        _(
            "Kobe plot. The line follows the stock from {first} to {last}. The grey cloud is the "
            "uncertainty of the last year, and each corner gives the probability of its quadrant. "
            "The two on the left make up that of a stock under Bmsy ({depleted}), and the two at "
            "the top that of fishing above Fmsy ({overfishing}).",
            **_either_way(shares, _),
            first=track["year"].min(),
            last=track["year"].max(),
        ),
        _("Fishing pressure against stock size, in four coloured quadrants."),
        track,
        runs=[run.id],
    )
