"""Kept columns that change what a record means: a tow's validity, and discards beside landings."""

import json
import re
from typing import Any

from duckdb import DuckDBPyConnection

# The column in which an import names the fleets whose blanks it took as zero, and doubts.
BLANK_PARTS = "blank_parts"
# Discards of under this part of the catch move no TAC.
LEAST_DISCARDS = 0.01

_DISCARDS = re.compile(r"\b(discard\w*|disc|unreported|iuu|выброс\w*|выброшен\w*|ннн|неучтен\w*)\b")
# Not wording: headers as files have them.
_COUNTED_IN = re.compile(r"\b(of which|incl\w*|в т ч|в том числе|из них)\b")
_LANDINGS = re.compile(r"\b(landings?|landed|retained|выгру[зж]\w+)\b")
_SAYS_VALID = re.compile(
    r"\b(valid\w*|haul ?val|success\w*|satisfactory|ok|good|usable|accepted|use|"
    r"зачет\w*|валид\w*|успешн\w*|(при)?годн\w*|учетн(ое|ый)|безаварийн\w*)\b"
)
_SAYS_INVALID = re.compile(
    r"\b(invalid|(not|non) ?valid|unsatisfactory|unsuccessful|foul\w*|abort\w*|fail\w*|void|"
    r"rejected|exclude\w*|авари\w*|брак\w*|забракован\w*|не ?зачет\w*|неуд\w*|недейств\w*|"
    r"невалид\w*|не ?(при)?годн\w*|нерезультатив\w*|исключ\w*)\b"
)
_GRADES = re.compile(
    r"\b(perform\w*|quality|status|result|(gear|net|trawl|tow|haul) condition|"
    r"состояние (трала|оруди\w+)|"
    r"качеств\w*|статус|результат\w*|оценка)\b"
)
_REMARKS = re.compile(r"\b(comments?|remarks?|notes?|type|примечани\w|комментари\w|тип)\b")
_NOT_OF_THE_TOW = re.compile(
    r"\b(sensors?|ctd|gps|temp\w*|weather|bottom(?! contact| trawl)|otoliths?|shell|"
    r"датчик\w*|температур\w+|погод\w+|грунт\w*|панцир\w+)\b"
)
_POOR = re.compile(r"\b(bad|poor|torn|damaged?|плох\w+|порыв\w*|порван\w*|зацеп\w*|задев\w*)\b")
# NOAA's codes of performance are negative for a failed tow, and 0 for a good one.
# Not wording: cells as files have them.
_FAILED = re.compile(r"-\d[\d.]*|no|false|нет|not (ok|good|satisfactory)")
_NO_WEIGHT = re.compile(r"\b(n|no|numbers?|value|price|port|date|шт)\b")
_DENIED = re.compile(r"\b(no|not|non|не|без|нет) (?!valid|зачет|(при)?годн)")
_YES = ("1", "y", "yes", "t", "true", "x", "+", "да", "д", "истина")
_NO = ("0", "n", "no", "f", "false", "i", "нет", "н", "ложь")


def _words(text: str) -> str:
    return " ".join(re.findall(r"[^\W_]+", text.lower().replace("ё", "е")))


def is_discards(name: str) -> bool:
    return bool(_DISCARDS.search(_words(name))) and not _COUNTED_IN.search(_words(name))


def bears_on_catch(name: str) -> bool:
    """Whether a year's sum must keep this column of its parts."""
    return name == BLANK_PARTS or is_discards(name) or bool(_LANDINGS.search(_words(name)))


def _tells_validity(name: str) -> bool:
    return not _NOT_OF_THE_TOW.search(_words(name)) and any(
        each.search(_words(name)) for each in (_SAYS_VALID, _SAYS_INVALID, _GRADES, _REMARKS)
    )


def marks_invalid(name: str, value: str) -> bool:
    """Whether a haul's cell, under that header, says that the tow is not to be used."""
    header, words = _words(name), _words(value)
    answer = re.sub(r"\.0+$", "", value.lower())
    if _SAYS_INVALID.search(words) and not _DENIED.search(words):
        return _tells_validity(name)
    if _SAYS_INVALID.search(header):
        return answer in _YES
    if _SAYS_VALID.search(header):
        return answer in _NO or bool(_POOR.search(words))
    if not _GRADES.search(header):
        return False
    return bool((_POOR.search(words) and not _DENIED.search(words)) or _FAILED.fullmatch(answer))


def flag_by_kept(connection: DuckDBPyConnection, kind: str, stock: str) -> None:
    """Add to the table `flagged`."""
    named = connection.execute(
        "SELECT import, list(name), any_value(options) FROM store.kept_columns "
        "JOIN store.imports USING (import, kind) "
        "WHERE kind = ? AND stock = ? AND undone_at IS NULL GROUP BY import",
        [kind, stock],
    ).fetchall()
    records = f"FROM store.{kind} WHERE stock = $stock AND replaced_by IS NULL"

    def flag(name: str, condition: str, /, **values: object) -> None:
        connection.execute(
            f"INSERT INTO temp.flagged SELECT rowid, '{name}' {records} AND {condition}",
            {"stock": stock, **values},
        )

    every = {name for _, names, _ in named for name in names}
    for name in filter(_tells_validity, every) if kind in ("hauls", "tows") else ():
        cells = connection.execute(
            f"SELECT DISTINCT kept[$name] {records}", {"stock": stock, "name": name}
        ).fetchall()
        if invalid := [cell for (cell,) in cells if cell and marks_invalid(name, cell)]:
            flag("invalid_tow", "list_contains($invalid, kept[$name])", name=name, invalid=invalid)
    if kind == "catches":
        flag("blank_part", "kept[$name] IS NOT NULL", name=BLANK_PARTS)
    for number, names, options in named if kind in ("catches", "daily_reports") else ():
        for name in _discards_left_out(names, json.loads(options)):
            flag(
                "discards",
                "import = $number AND try_cast(kept[$name] AS DOUBLE) > $least * catch_t",
                number=number,
                name=name,
                least=LEAST_DISCARDS / _tonnes_in_unit(name),
            )


def _tonnes_in_unit(name: str) -> float:
    words = set(_words(name).split())
    thousands = 1000 if words & {"kt", "тыс", "thousand", "000"} else 1
    return thousands * (0.001 if words & {"kg", "кг"} else 1)


def _discards_left_out(names: list[str], options: dict[str, Any]) -> list[str]:
    """They are in a catch that sums the fleets, uses them, or stands beside the landings."""
    formula = options.get("compute", {}).get("catch_t", "").lower()
    header = _words(options.get("map", {}).get("catch_t", ""))
    as_fleets = BLANK_PARTS in names and not options.get("add_up")
    landings = any(
        _LANDINGS.search(words) and not _NO_WEIGHT.search(words) for words in map(_words, names)
    )
    if as_fleets or (landings and not formula and not _LANDINGS.search(header)):
        return []
    return [name for name in names if is_discards(name) and name not in formula]
