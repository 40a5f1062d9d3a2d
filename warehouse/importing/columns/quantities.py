"""What a header or a row's name says that its figures are, where they may be taken for others."""

import re
from collections.abc import Sequence

from warehouse.importing.columns.vocabulary import is_total, label, names_column
from warehouse.storage.kinds import COLUMNS, Column
from zapas_core.units import AREA, LENGTH, MASS

# Not wording: headers as files have them.
_NEVER_CATCH = (
    r"tacs?|total allowable catch|effort|[cl]pue|biomass|ssb|index|recruits?|recruitment|abundance|"
    r"price|value|revenue|usd|eur|rub|uptake|utili[sz]ation|percent|pct|share|ratio|remaining|"
    r"balance|cumulative|mean|average|avg|days|hours|trips|lifts|abc|ofl|ghl|advice|advised|"
    r"оду|общий допустимый улов|усили[ея]|биомасса|индекс|численность|пополнение|"
    r"цена|стоимость|руб|"
    r"освоени[ея]|процент|доля|остаток|недолов|нарастающ\w+|средн(ий|ее|яя) (вес|масса|улов|вылов)|"
    r"recommended|forecast|stock size|(spawning|total|exploitable|commercial|legal|mature) stock|"
    r"(?<!non )(?<!no )quotas?(?= (t|kt|kg|tonnes)$|$)|запас|квота|рекоменд\w+|прогноз|"
    r"mmb|lmb|tsb|[bf]?msy|b ?(lim|pa|tr|trigger)|acl|tacc|(catch|harvest) limit|"
    r"(пром|общ)\w*запас|вду|пду|(возможн|допустим|разрешенн)\w+ (вылов|улов)|"
    r"суток|судосут\w+|часов|часы"
)
_NO_CATCH = re.compile(rf"\b({_NEVER_CATCH})\b")
# These are no catch alone, but may be part of a fleet's name.
# Not wording: headers as files have them.
_SELDOM_CATCH = (
    r"quotas?|stock|limit|vessels|boats|permits|licen[cs]es|gutted|dressed|processed|product|"
    r"allocations?|exports?|imports?|разрешено|выделено|экспорт|импорт|"
    r"квот[аы]|запас|лимит|судов|продукци[яи]|рв"
)
# Not wording: headers as files have them.
_RIVALS = (
    r"official|estimated?|reported|expert|live(?! bait)|round|сырец|официальн\w+|эксперт\w+|оценка"
)
# Not wording: headers as files have them.
_SOURCES = r"logbooks?|sales? (notes|slips)|fish tickets|statlant|ссд|осм|статистик\w+|по данным"
_PER_TIME = re.compile(r"(/ ?|\b(per|на|за) )(h|hr|hour|min|ч|час|мин)\b")
# Not wording: headers as files have them.
_OF_WHICH = re.compile(r"\b(of which|thereof|incl|including|в т ч|в том числе|из них)\b")
_COUNTED = re.compile(
    r"\b(numbers?|nos|num|count|individuals|animals|pcs|pieces|шт|штук\w?|экз\w*|особей|"
    r"кол во|количество|число)\b"
)
_MAY_BE_COUNTED = re.compile(r"\b(n|no|ind|crabs|fish)\b")
_WEIGHED = re.compile(r"\b(weight|wt|вес|масса)\b")
_PLAIN_ERRORS = re.compile(
    r"\b(se|ses|cv|sd|var|variance|ci|conf|low|lower|up|upper|lci|uci|err|error|ошибк\w+)\b"
)
# These mark an error or a limit only alone, or after the name of another column.
_ERRORS = re.compile(
    r"\b(se|ses|cv|sd|std|stdev|stderr|sem|sigma|var|variance|ci|cl|conf|low|lower|lwr|lo|"
    r"up|upper|upr|hi|"
    r"[lu]c[il]|err|error|min|max|(ci|[lu]c[il]|lo|hi|lower|upper|[lu])\d\d|q\d+|"
    r"ошибк\w+|ско|дисперсия|вариации|нижн\w+|верхн\w+|довер\w+|мин|макс)\b"
)
_OF_ERRORS = re.compile(
    r"\b(\d+|log|standard|limit|bound|deviation|interval|int|confidence|коэффициент|"
    r"стандартная|границ\w|предел|интервал)\b"
)
# Not wording: headers as files have them.
_NEVER_INDEX = re.compile(
    r"\b(catch(es)?|landings|landed|discards|yield|harvest|tac|quota|effort|hauls|tows|stations|"
    r"sets|samples?|sample size|nobs|vessels|trips|days|hours|depth|temp|temperature|price|"
    r"вылов|улов|оду|квота|усили[ея]|тралений|станций|проб|выборк[аи]|судов|суток|глубина|"
    r"температура|освоение|ловушек|lifts|hooks|(number|no) of (pots|traps))\b"
)
_RATE = re.compile(r"/|\b(per|rate|[cl]pue|index|mean|survey|на|индекс|средн\w+|съемк\w+)\b")
_NO_UNIT_OF_OURS = re.compile(
    r"\b(acres?|акр\w*|ft2|mi2|sq (ft|mi|miles?)|(short|long) tons?|oz|boxes|baskets|"
    r"ящик\w*|пуд\w*)\b"
)
_DISTANCE = re.compile(r"\b(nm|nmi|km|miles?|км|мил[ьи]|dist|distance|speed|duration|width)\b")
_GRAND = re.compile(
    r"((grand|общий) )?(totals?|sum|all|итого?|всего|сумма|все)"
    r"( (catch|landings|fleets|gears|areas|вылов|за год|за \d{4}( год)?|\d{4}))?"
)
_ANY_TOTAL = re.compile(
    r"\b(totals?|subtotal|all|both|combined|overall|итого?|всего|все|общий|вместе)\b"
)


def is_of_which(text: str) -> bool:
    """`Of which trawl` is a part of another figure. `Trawl, incl. bycatch` is not."""
    return bool(_OF_WHICH.match(label(text).words))


def is_grand_total(text: str) -> bool:
    """`Total` is one, and `Total for Russia` is not."""
    return bool(_GRAND.fullmatch(label(text).stem))


def may_be_subtotal(text: str) -> bool:
    """`Norway total` may sum up other rows, or be all that there is of Norway."""
    return bool(re.search(r"\b(total|subtotal|всего)\b", label(text).words))


def is_named_total(text: str) -> bool:
    return is_total(text) or label(text).words in ("all", "все", "all gears", "all countries")


def may_be_total(text: str) -> bool:
    return is_total(label(text).stem) or bool(_ANY_TOTAL.search(label(text).words))


def is_other_quantity(text: str) -> bool:
    """Whether a row's name is just that of a quantity other than catch."""
    return bool(re.fullmatch(_NEVER_CATCH, label(text).stem))


def is_count(header: str, beside: Sequence[str]) -> bool:
    """Alone, N may be the north and NO Norway."""
    named = label(header)
    if named.units & MASS.keys():
        return False
    weighed = any(
        label(each).units & MASS.keys() or _WEIGHED.search(label(each).words) for each in beside
    )
    return bool(_COUNTED.search(named.words) or (weighed and _MAY_BE_COUNTED.search(named.words)))


def is_no_catch(header: str, beside: Sequence[str]) -> bool:
    """Whether a column of a wide table can be no part of the catch's weight."""
    named = label(header)
    words = re.sub(r"\b(non|no|вне|без) (tac|оду)\b", "", named.words)
    catches = [each for each in map(label, beside) if not _NO_CATCH.search(each.words)]
    unweighed = not named.units & MASS.keys() and any(each.units & MASS.keys() for each in catches)
    return bool(
        _NO_CATCH.search(words)
        or re.fullmatch(rf"({_SELDOM_CATCH})( weight)?", named.stem)
        or (unweighed and re.search(rf"\b({_SELDOM_CATCH}|pots|traps|hooks|ловушек)\b", words))
        or re.search(r"[%$€₽]|\b(kg|t|кг|т) ?/ ?(?!y|год)\w", header.lower())
        or is_of_which(header)
        or is_count(header, beside)
    )


def may_be_no_fleet(header: str) -> bool:
    words = label(header).words
    return bool(re.search(rf"\b({_SELDOM_CATCH}|{_RIVALS})\b", words) or _OF_WHICH.search(words))


def are_sources(headers: Sequence[str]) -> list[str]:
    """The headers that say whose figure they hold, if there are several such."""
    found = [
        each for each in headers if re.search(rf"\b({_SOURCES}|{_RIVALS})\b", label(each).words)
    ]
    return found if len(found) > 1 else []


def may_be_error(text: str) -> bool:
    return bool(_PLAIN_ERRORS.search(label(text).words))


def is_no_index(header: str, beside: Sequence[str]) -> bool:
    """Whether a column of a wide table is a catch, an effort, a sample's size or an error."""
    named = label(header)
    if _NEVER_INDEX.search(named.words) and not _RATE.search(
        f"{named.words} {'/' * ('/' in header)}"
    ):
        return True
    others = [label(each).stem for each in beside if each != header]
    if named.words.endswith(" n") and named.stem in others and named.units == {"n"}:
        return not any(
            label(each).units
            for each in beside
            if label(each).stem == named.stem and each != header
        )
    if not _ERRORS.search(named.words):
        return False
    # SE among NW and NE is a place, and so is Lower Bay.
    rest = " ".join(_OF_ERRORS.sub("", _ERRORS.sub("", named.stem)).split())
    if not rest:
        return not {"ne", "nw", "sw"} & set(others)
    return bool(re.search(r"\b(cv|sd|error|ошибка)\b", named.words)) or any(
        f"{each} ".startswith(f"{rest} ") and not _ERRORS.search(each) for each in others
    )


def is_catch_title(title: str) -> bool:
    named = label(title)
    return len(named.units) == 1 and bool(re.search(r"catch|landings|вылов|улов", named.stem))


def is_density(header: str) -> bool:
    named = label(header)
    return bool(named.units & AREA.keys() or re.search(r"\b(kg|no|num)(ha|km2)\b", named.words))


def names_foreign_unit(header: str, column: Column) -> bool:
    """Whether a header gives a unit that the column cannot have, or one that is not converted."""
    named = label(header)
    if _NO_UNIT_OF_OURS.search(named.words):
        return True
    if named.size(column):
        return False
    # A lone letter, as in catch_m for males, is no proof.
    units = named.units - {"m", "g", "t", "n"}
    if column.units is AREA:
        is_distance = _DISTANCE.search(named.words) and not re.search(r"area|площад", named.words)
        return bool(units or "m" in named.units or is_distance)
    return column.units is LENGTH and bool(units - LENGTH.keys())


def may_hold(header: str, column: Column) -> bool:
    """Whether a header is worth offering for a column."""
    if names_column(header, column):
        return True
    named = label(header)
    if column.units and (
        names_foreign_unit(header, column) or (named.units and not named.size(column))
    ):
        return False
    if column.name == "year" and names_column(header, COLUMNS["date"]):
        return True
    if column.type == "text":
        return not named.units - {"n"} and not any(
            names_column(header, each) for each in COLUMNS.values() if each.type != "text"
        )
    if column.name == "value":
        return not is_no_index(header, [])
    if column.name.startswith("catch") and re.search(
        r"\b(tac|оду|effort|усилие|price|[cl]pue)\b", named.words
    ):
        return False
    if column.name.startswith("catch") and _PER_TIME.search(header.lower()):
        return False
    if column.type != "number" and named.units:
        return False
    return not any(
        names_column(header, each)
        for each in COLUMNS.values()
        if each.name not in ("area", "area_km2", "value", "weight_kg")
        and not (each.name.startswith("catch_") and column.name.startswith("catch_"))
    )
