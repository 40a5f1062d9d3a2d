"""What a cell of text means, and what can be wrong with it, as SQL expressions."""

import math
from dataclasses import dataclass

from warehouse.importing.headers import Found
from warehouse.importing.kinds import FIRST_YEAR, LAST_YEAR, Column
from warehouse.sqltext import identifier, literal

_PADDING = literal(" \t\r\n\u00a0\u202f\ufeff")
_YEAR = r"'\d{4}(\.0+)?'"
_DATE = r"'\d{4}-\d\d?-\d\d?([ T]\d\d?:\d\d(:\d\d(\.\d+)?)?)?'"
# No leading zero and no more digits than a float holds: 007 and long serial numbers are codes.
_PLAIN_NUMBER = r"'NA|[-+]?((0|[1-9]\d{0,14})(\.\d*)?|\.\d+)([eE][-+]?\d\d?)?'"
_TOTALS = "('total', 'totals', 'sum', 'итого', 'всего', 'сумма')"


@dataclass(frozen=True)
class Rule:
    """A row is bad where `broken` holds. Both fields are SQL."""

    broken: str
    reason: str


def cell(position: int) -> str:
    return f"cell_{position}"


def trimmed(position: int) -> str:
    """The cell without its padding, or null if that is all it holds."""
    return f"nullif(trim({cell(position)}, {_PADDING}), '')"


def is_plain_number(text: str) -> str:
    return f"regexp_full_match({text}, {_PLAIN_NUMBER})"


def value(found: Found) -> str:
    """The cell as its column's type and in its unit; null where it is empty or unreadable."""
    text = cell(found.position)
    match found.column.type:
        case "text":
            # A no-break space would make a second vessel of the same name.
            return f"replace({text}, chr(160), ' ')"
        case "year":
            whole = f"regexp_full_match({text}, {_YEAR})"
            return f"CASE WHEN {whole} THEN try_cast({text} AS INTEGER) END"
        case "date":
            return f"CASE WHEN regexp_full_match({text}, {_DATE}) THEN try_cast({text} AS DATE) END"
        case "number":
            # DuckDB would read 1_5 as 15.
            number = f"CASE WHEN NOT contains({text}, '_') THEN try_cast({text} AS DOUBLE) END"
            if found.scale == 1:
                return number
            return f"{number} * {found.scale.numerator} / {found.scale.denominator}"


def rules(found: Found) -> list[Rule]:
    """What may be wrong with one cell, gravest first. R's NA is an empty number or date."""
    column, text = found.column, cell(found.position)
    faults = _faults(column, identifier(column.name), text)
    quoted = literal(f'{found.header} "') + f" || left({text}, 60) || "
    checks = [Rule(broken, quoted + literal(f'" {words}')) for broken, words in faults]
    if column.required or column.name == "stock":
        empty = Rule(f"{identifier(column.name)} IS NULL", literal(f"{found.header} is empty"))
        checks.append(empty)
    return checks


def _faults(column: Column, parsed: str, text: str) -> list[tuple[str, str]]:
    unreadable = f"{parsed} IS NULL AND {text} <> 'NA'"
    outside = f"NOT BETWEEN {FIRST_YEAR} AND {LAST_YEAR}"
    years = f"from {FIRST_YEAR} to {LAST_YEAR}"
    match column.type:
        case "text" if column.name == "stratum":
            return [(f"lower(rtrim({text}, ':')) IN {_TOTALS}", "is a total, not a stratum")]
        case "text":
            return []
        case "year":
            return [(f"{unreadable} OR {parsed} {outside}", f"is not a year {years}")]
        case "date":
            return [
                (unreadable, "is not a date written as YYYY-MM-DD"),
                (f"year({parsed}) {outside}", f"is not in a year {years}"),
            ]
        case "number":
            faults = [(f"{unreadable} OR NOT isfinite({parsed})", "is not a number")]
            if math.isfinite(column.highest):
                bounds = f"{column.lowest} AND {column.highest}"
                faults.append(
                    (f"{parsed} NOT BETWEEN {bounds}", f"is not between {bounds.lower()}")
                )
            elif column.lowest == 0:
                faults.append((f"{parsed} < 0", "is negative"))
            if not column.may_be_zero:
                faults.append((f"{parsed} = 0", "must be above zero"))
            return faults
