"""The Russian and English words by which headers name columns and units."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache

from warehouse.importing.values.names import clean
from warehouse.importing.values.positions import SIDES
from warehouse.storage.kinds import COLUMNS, Column

_NAMES = {name: column.headers for name, column in COLUMNS.items()}
_NAMES |= {"month": "месяц", "day": "день, число"}
_UNITS = {
    "t": "t, mt, ton, tons, tonne, tonnes, metric tons, metric tonnes, "
    "т, тн, тонн, тонна, тонны, тоннах",
    "kt": "kt, ktonnes, ktons, kilotonnes, kilotons, кт",
    "centner": "centner, centners, ц, центнеры, центнеров, центнерах",
    "kg": "kg, kgs, kilogram, kilograms, кг, килограмм, килограммы, килограммов, килограммах",
    "g": "g, grams, г, гр, граммы",
    "lb": "lb, lbs, pound, pounds, фунты, фунтов",
    "km2": "km2, km 2, sq km, sqkm, square km, square kilometres, square kilometers, "
    "км2, км 2, кв км, км кв",
    "ha": "ha, hectare, hectares, га, гектар, гектары, гектаров, гектарах",
    "m2": "m2, m 2, sq m, sqm, square metres, square meters, м2, м 2, кв м",
    "nmi2": "nmi2, nm2, nmi 2, nm 2, sq nmi, sq nm, кв миль, кв мили, миль2",
    "m": "m, metres, meters, м, метры, метров, метрах",
    "cm": "cm, см",
    "mm": "mm, мм",
    "fathom": "fathom, fathoms, fm, ftm, сажени",
    "ft": "ft, feet, футы",
    "n": "n, no, number, numbers, ind, individuals, pcs, шт, штук, штуки, экз, экземпляров, особей",
}
_TIMES = {
    1000: "thousand, thousands, ths, 000, 000s, 1000, 1000s, x1000, x 1000, 10 3, x10 3, thous, "
    "тыс, тысяч, тысячах",
    10**6: "million, millions, mln, 10 6, x10 6, млн",
}
_PREFIXED = re.compile(r"\b(k|mill?|m(?= ?lb)) ?(lbs?|pounds|(?<= )(?:t|tonnes|tons))\b")
_FILLERS = re.compile(r"\b(in|в|of|dd mm yyyy|yyyy mm dd|дд мм гггг|дд мм гг|utc)\b")
_DEGREES = re.compile(r"\b(decimal|degrees?|deg|dec|dd|град|гр|градусы|градусов|десятичные)\b")
_MINUTES = re.compile(r"\b(minutes?|min|мин|минуты)\b")
_SECONDS = re.compile(r"\b(seconds?|sec|сек|секунды)\b")
_EFFORT = re.compile(r"(fishing |промысловое )?(effort|усилие)( \w+){1,2}")
# These say whose a record is. Missing one would add two stocks up, so the patterns are wide.
_OWNERS = {
    "species": re.compile(
        r"((fao|asfis|itis) )?(species|spp?|taxon)( (name|code|id|cd|fao|latin|ru|en))*"
        r"|(common|scientific|latin) name|(fish|crab) species|alpha3 code"
        r"|((код|название|наименование) )?(вида?|объекта?|вбр|(водн\w+ )?биоресурс\w*)"
        r"( (вбр|рыбы?|краб(а|ов)|промысла|лова|добычи|водн\w+ био\w+( ресурс\w+)?|биоресурс\w*))?"
        r"|(промысловый|добываемый) (вид|объект)"
    ),
    "zone": re.compile(
        r"((fishing|fao|management) )?(sub ?)?zone( (name|code|id))?"
        r"|((код|название|наименование|промысловая|рыболовная) )?(под)?зон[аы]"
        r"( (промысла|лова|подзон[аы]))?"
    ),
}
# "Total Fisher" is a name, and "Total for May" is not.
_TOTAL = re.compile(
    r"\W*((итого?|всего|общий итог|промежуточный итог)\b.*|.* итого?\W*"
    r"|((по )?всем? (суда|судам|районы|районам|страты|стратам)|весь (флот|район)"
    r"|all (vessels|ships|boats|fleets|areas|strata)|(whole|entire) area)\W*"
    r"|(сумма|(grand |sub-? ?)?totals?|sum)(\W*|:.*|\W+(за|по|for|by|of|in|all)\b.*))",
    re.IGNORECASE,
)


def _pattern(spellings: Mapping[str, object]) -> re.Pattern[str]:
    # In "2021 г" the letter is a year, not a gram, and "в т ч" has no tonnes.
    choices = "|".join(sorted(spellings, key=len, reverse=True))
    return re.compile(rf"\b(?!(?<=\d{{4}} )г\b|т ч\b)({choices})\b")


_UNIT_NAMED = {word: unit for unit, words in _UNITS.items() for word in words.split(", ")}
_TIMES_NAMED = {word: times for times, words in _TIMES.items() for word in words.split(", ")}
_UNIT, _MULTIPLE = _pattern(_UNIT_NAMED), _pattern(_TIMES_NAMED)


@dataclass(frozen=True)
class Label:
    """A header in lower case and bare `words`; and its `stem`, without its `units` and `times`."""

    words: str
    stem: str
    units: frozenset[str]
    times: int

    def size(self, column: Column) -> Fraction | None:
        """Its unit as a multiple of the column's own, if it names exactly one that fits."""
        sizes = {column.units[unit] for unit in self.units if unit in column.units}
        if not self.units and self.times > 1 and column.unit == "n":
            return Fraction(self.times)
        if len(sizes) != 1 or column.unit is None:
            return None
        return sizes.pop() * self.times / column.units[column.unit]

    @property
    def unit_words(self) -> str:
        times = {1: [], 1000: ["thousand"], 10**6: ["million"]}.get(self.times, [])
        return " ".join([*times, *sorted(self.units)])


@lru_cache(maxsize=1 << 14)
def label(header: str) -> Label:
    text = re.sub(r"(?<=[a-zа-я]{2})(?=[A-ZА-Я][a-zа-я]|[A-ZА-Я]$)", " ", clean(header[:200]))
    text = text.lower().replace("ё", "е").replace("³", " 3").replace("⁶", " 6").replace("²", "2")
    words = " ".join(
        re.findall(r"[^\W_]+", re.sub(r"№(?= ?(трал|станц|страт|поряд|постанов))", "номер ", text))
    )
    words = _PREFIXED.sub(lambda m: f"{'thousand' if m[1] == 'k' else 'million'} {m[2]}", words)
    times = 1
    for word in _MULTIPLE.findall(words):
        times *= _TIMES_NAMED[word]
    rest = _MULTIPLE.sub("", words)
    units = frozenset(_UNIT_NAMED[word] for word in _UNIT.findall(rest))
    return Label(words, " ".join(_FILLERS.sub("", _UNIT.sub("", rest)).split()), units, times)


def unit_spellings(unit: str) -> list[str]:
    return _UNITS.get(unit, unit).split(", ")


def unit_named(text: str, column: Column) -> Fraction | None:
    """A unit as `--unit` gives it, as a multiple of the column's own."""
    return None if label(text).stem else label(text).size(column)


def names_column(header: str, column: Column) -> bool:
    """Whether a header is one of the usual names of a column, with or without a unit."""
    named = label(header)
    names = _names(column.name)
    if named.words in names or named.words.replace(" ", "") == column.name.replace("_", ""):
        return True
    if column.name in _OWNERS:
        return bool(_OWNERS[column.name].fullmatch(named.words))
    if column.name in SIDES:
        return position_label(header, column.name) is not None
    if column.units:
        return named.stem in _stems(column.name) and named.units <= column.units.keys()
    if column.name == "effort":
        bare = " ".join(_MULTIPLE.sub("", named.words).split())
        return named.stem in _stems("effort") or bool(_EFFORT.fullmatch(bare))
    if column.name == "value":
        return named.stem in names
    return column.type == "date" and not named.units and named.stem in names


def position_label(header: str, axis: str) -> str | None:
    """The part of a position that a header names: deg, min or sec."""
    words = label(header).words
    part = "deg"
    if not _DEGREES.search(words):
        part = "min" if _MINUTES.search(words) else "sec" if _SECONDS.search(words) else part
    name, *rest = _SECONDS.sub("", _MINUTES.sub("", _DEGREES.sub("", words))).split() or [""]
    side = "".join(word for word in rest if word not in ("in", "ddmm", "mm", "ddmmss"))
    if name not in _names(axis) or (side and side not in SIDES[axis]):
        return None
    return part


def side_named(header: str, axis: str) -> int:
    """-1 where any header, such as `Start lon (W)`, names the south or the west."""
    words = re.sub(r"\b([сюзв]) ([шд])\b", r"\1\2", label(header).words).split()
    return -1 if {SIDES[axis].get(word) for word in words} - {None} == {-1} else 1


@lru_cache
def _names(column: str) -> frozenset[str]:
    return frozenset([column.replace("_", " "), *filter(None, _NAMES.get(column, "").split(", "))])


@lru_cache
def _stems(column: str) -> frozenset[str]:
    return frozenset(label(name).stem for name in _names(column))


def is_total(text: str) -> bool:
    return bool(_TOTAL.fullmatch(text))
