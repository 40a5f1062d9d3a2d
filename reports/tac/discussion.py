"""Where the methods disagree and why, and what is uncertain, in words."""

from collections.abc import Sequence

import numpy as np

from reports.common.dossier import Dossier
from reports.common.language import Language, year_ranges
from reports.stock.comparison import likeness
from reports.stock.series import Series, amount, lead_series, stock_tonnes

# Series agree in level within this share, and in course from this correlation up.
_CLOSE = 0.15
_TOGETHER = 0.7
# An interval is called wide when its upper limit is this many times its lower one.
_WIDE = 2.0


def agreement(series: Sequence[Series], _: Language) -> list[str]:
    """A paragraph for each kind of our series, held against the leading one."""
    ours = [each for each in series if each.assessed]
    if len(ours) < 2:
        return []
    lead, *others = ours
    paragraphs = []
    fed = [each for each in others if _feeds(each, lead)]
    for scope in dict.fromkeys(map(_scope, others)):
        alike = [each for each in others if _scope(each) == scope]
        said = [_against(each, lead, _) for each in alike]
        said += dict.fromkeys(
            reason for each in alike if each not in fed for reason in _reasons(each, lead, _)
        )
        paragraphs.append(" ".join(said))
    if fed:
        paragraphs.append(
            _(
                "The model is fitted to: {names}. Agreement with these is no independent check, "
                "and a difference is what the model puts down to catchability or to observation "
                "error.",
                names="; ".join(each.label for each in fed),
            )
        )
    opening = _("The other estimates are held against the leading one: {name}.", name=lead.label)
    return [f"{opening} {paragraphs[0]}", *paragraphs[1:]]


def uncertainty(dossier: Dossier, _: Language) -> list[str]:
    """How well the last estimate and the forecast are known."""
    lead = lead_series(dossier, _)
    if lead is None or lead.assessed is None:
        return []
    said = [_precision(lead, _)]
    if failed := lead.known.loc[lead.known["failed"], "year"].tolist():
        said.append(_("The estimates for {years} failed a check.", years=year_ranges(failed)))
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


def _feeds(series: Series, lead: Series) -> bool:
    assert series.assessed is not None and lead.assessed is not None
    return series.assessed.run.assessment in lead.assessed.run.feeds


def _scope(series: Series) -> str:
    return series.assessed.presentation.scope if series.assessed else ""


def _likeness(series: Series, lead: Series) -> tuple[int, float | None, float | None]:
    """The years in common, the median ratio and the correlation, as in the table of agreement."""
    years, ratios, correlation = likeness(series, lead)
    return years, float(ratios.median()) if len(ratios) else None, correlation


def _against(series: Series, lead: Series, _: Language) -> str:
    years, ratio, correlation = _likeness(series, lead)
    found = []
    if ratio is not None:
        share = _.percent(abs(ratio - 1))
        if abs(ratio - 1) <= _CLOSE:
            found.append(_("gives much the same level"))
        elif ratio < 1:
            found.append(_("is typically {share} lower", share=share))
        else:
            found.append(_("is typically {share} higher", share=share))
    if correlation is not None:
        r = _.number(correlation, 2)
        if correlation >= _TOGETHER:
            found.append(_("follows the same course (r = {r})", r=r))
        elif correlation > 0.3:
            found.append(_("follows its course only loosely (r = {r})", r=r))
        else:
            found.append(_("does not follow its course (r = {r})", r=r))
    if not found:
        return _("{name} shares too few usable years with it to be compared.", name=series.label)
    return _.ngettext(
        "{name}, over {n} year in common, {findings}.",
        "{name}, over {n} years in common, {findings}.",
        years,
        name=series.label,
        findings=_.join(found),
    )


def _reasons(series: Series, lead: Series, _: Language) -> list[str]:
    """Only what follows from how the two are made; any other difference is called unexplained."""
    _years, ratio, correlation = _likeness(series, lead)
    differs = ratio is not None and abs(ratio - 1) > _CLOSE
    strays = correlation is not None and correlation < _TOGETHER
    scopes, said = (_scope(series), _scope(lead)), []
    if ratio is not None and scopes in (("available", "whole"), ("whole", "available")):
        on_ground = ratio if scopes[0] == "available" else 1 / (ratio or np.inf)
        if on_ground < 1 - _CLOSE:
            said.append(
                _(
                    "A depletion estimate is expected to be the lower, since it counts only the "
                    "stock on the fishing ground that the gear can catch."
                )
            )
        elif on_ground > 1 + _CLOSE:
            said.append(
                _(
                    "The stock on the fishing ground cannot exceed the whole stock: either animals "
                    "enter the ground during the season, or the whole stock is underestimated."
                )
            )
        if strays:
            said.append(
                _(
                    "The share of the stock that is on the ground may change from year to year, "
                    "and a season with a weak fall in catch rate gives a poor estimate."
                )
            )
    elif strays and scopes[0] == "index":
        said.append(
            _(
                "A catch rate also changes with how and where the fleet fishes, not only with "
                "the stock."
            )
        )
    elif differs or strays:
        said.append(
            _(
                "Nothing in what these methods measure explains the difference, so it counts as "
                "uncertainty beyond their intervals."
            )
        )
    return said
