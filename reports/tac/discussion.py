"""What is uncertain about the stock and its forecast, in words."""

import numpy as np

from reports.common.dossier import Dossier
from reports.common.language import Language
from reports.stock.series import Series, amount, lead_series, stock_tonnes
from zapas_core.messages import year_spans

# An interval is called wide when its upper limit is this many times its lower one.
_WIDE = 2.0


def uncertainty(dossier: Dossier, _: Language) -> list[str]:
    """How well the last estimate and the forecast are known."""
    lead = lead_series(dossier, _)
    if lead is None or lead.assessed is None:
        return []
    said = [_precision(lead, _)]
    if failed := lead.known.loc[lead.known["failed"], "year"].tolist():
        said.append(_("The estimates for {years} failed a check.", years=year_spans(failed)))
    advice = dossier.advice
    ahead = [each for each in advice.forecast if each.year == advice.year] if advice else []
    if advice is not None and ahead and advice.level:
        lower, upper = stock_tonnes(ahead[0].lower_t, _), stock_tonnes(ahead[0].upper_t, _)
        level = _.level(advice.level)
        years_ahead = advice.year - int(lead.known["year"].iloc[-1])
        said.append(
            _.ngettext(
                "The TAC year lies {n} year after the last estimate, and its forecast stock is "
                "between {lower} and {upper} ({level} interval).",
                "The TAC year lies {n} years after the last estimate, and its forecast stock is "
                "between {lower} and {upper} ({level} interval).",
                years_ahead,
                lower=lower,
                upper=upper,
                level=level,
            )
        )
        points = filter(None, [advice.points.limit_t, advice.points.target_t])
        if any(ahead[0].lower_t < point < ahead[0].upper_t for point in points):
            said.append(
                _(
                    "That range takes in a reference point, so the stock may lie in another zone "
                    "of the harvest rule."
                )
            )
    if lead.level:
        said.append(_("Intervals hold only if the assumptions of the method do."))
    return [" ".join(said)]


def _precision(lead: Series, _: Language) -> str:
    last = lead.known.iloc[-1]
    year = int(last["year"])
    if not lead.level or np.isnan(last["lower"]):
        return _("The estimate for {year} has no interval, so its precision is unknown.", year=year)
    if last["open"]:
        return _("The data set no upper limit to the stock of {year}.", year=year)
    values = {
        "year": year,
        "level": _.level(lead.level),
        "lower": amount(last["lower"], lead.unit, _),
        "upper": amount(last["upper"], lead.unit, _),
    }
    if last["upper"] >= _WIDE * last["lower"]:
        return _(
            "The stock of {year} is poorly known: its {level} interval runs from {lower} to "
            "{upper}.",
            **values,
        )
    return _("The {level} interval of the stock of {year} runs from {lower} to {upper}.", **values)
