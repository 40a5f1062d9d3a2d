"""A filter on a file of hauls, parted into what chooses hauls and what chooses their catch."""

import json
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, Self

import duckdb

from warehouse.importing.columns.layout import Layout
from warehouse.importing.columns.vocabulary import label
from warehouse.importing.values.names import mentions

# Headers of what tells one animal from another, besides its species and its stage.
_OF_ANIMALS = re.compile(
    r"\b(sex|gender|size|length|width|cw|cl|age|shell|maturity|mature|legal|category|taxa"
    r"|пол|размер\w*|длина|ширина|шк|возраст|панцир\w*|зрелост\w*|категория)\b"
)
_OF_GEAR = re.compile(r"\b(net|tow|haul|wing|door|warp|wire|mesh|trawl|трал\w*|ваер\w*|яче\w*)\b")
_ANY_CATCH = re.compile(r"(>|<>|!=) *0(\.0*)?[\s)]*$")
_OF_HAULS = re.compile(r"vessel|ship|boat|cruise|surv|gear|quarter|season|судно|рейс|оруди|квартал")


@dataclass(frozen=True)
class Choice:
    """Each part is SQL, or None for no condition.

    `animals` chooses among a haul's catch, by the file's `columns`, and `amounts` is about the
    size of a catch. `mixed` is a condition that is about both animals and hauls.
    """

    hauls: str | None
    animals: str | None = None
    amounts: str | None = None
    columns: tuple[int, ...] = ()
    mixed: str | None = None
    keeps_zeros: bool = False

    @classmethod
    def of(
        cls, where: str | None, layout: Layout, head: Sequence[Sequence[str]], *, by_route: bool
    ) -> Self:
        """With no animals to choose, by the filter or `by_route`, the filter stays whole.

        `head` is the file's first rows, which show what varies within a haul.
        """
        columns = [
            at
            for at in layout.spare
            if at == layout.owners.get("species")
            or _is_of_animals(layout.headers[at])
            or (mentions(where or "", layout.headers[at]) and _varies_in_hauls(at, layout, head))
        ]
        animals = {layout.headers[at] for at in columns} | _names(layout, "stage")
        amounts = _names(layout, "catch_kg", "catch_n")
        others = {*layout.headers, *layout.found} - animals - amounts
        parts: dict[str, list[str]] = {"hauls": [], "animals": [], "amounts": []}
        mixed = None
        for condition in _conditions(where):
            about_animals, about_amounts, about_hauls = (
                any(mentions(condition, name) for name in names)
                for names in (animals, amounts, others)
            )
            mixed = condition if about_animals and about_hauls else mixed
            part = "animals" if about_animals else "amounts" if about_amounts else "hauls"
            parts[part].append(f"({condition})")
        # A filter that only asks for some catch would lose the empty hauls.
        drops_zeros = any(_ANY_CATCH.search(each) for each in parts["amounts"])
        if not (parts["animals"] or drops_zeros or by_route):
            return cls(where)
        joined = (" AND ".join(each) or None for each in parts.values())
        return cls(next(joined), next(joined), next(joined), tuple(columns), mixed, True)


def _is_of_animals(header: str) -> bool:
    words = label(header).words
    return bool(_OF_ANIMALS.search(words)) and not _OF_GEAR.search(words)


def _varies_in_hauls(at: int, layout: Layout, head: Sequence[Sequence[str]]) -> bool:
    """Whatever its header, such a column tells of the catch. It is otherwise where hauls only
    share their numbers, and so differ in the other columns that are read too."""
    of_haul = [
        place
        for place, found in layout.read.items()
        if found.column.name not in ("catch_kg", "catch_n", "stage")
    ]
    seen: dict[tuple[str, ...], set[str]] = {}
    for row in (row for row in head if len(row) > max([at, *of_haul])):
        seen.setdefault(tuple(row[place] for place in of_haul), set()).add(row[at])
    varied = sum(len(each) > 1 for each in seen.values())
    tells_of_hauls = _OF_HAULS.search(label(layout.headers[at]).words)
    return "haul" in layout.found and not tells_of_hauls and varied > len(seen) / 4


def _names(layout: Layout, *columns: str) -> set[str]:
    """What a formula may call these columns."""
    found = [layout.found[name] for name in columns if name in layout.found]
    return {name for each in found for name in (each.column.name, each.header)}


def _conditions(where: str | None) -> list[str]:
    """Those that AND joins. What is no SQL is left whole, to be refused where it is run."""
    if not where:
        return []
    with duckdb.connect() as connection:
        asked = connection.execute("SELECT json_serialize_sql(?)", [f"SELECT ({where}\n)"])
        tree = json.loads(asked.fetchall()[0][0])
        selects = [each["node"].get("select_list", []) for each in tree.get("statements", [])]
        if [len(each) for each in selects] != [1]:
            return [where]
        found = []
        for node in list(_conjuncts(selects[0][0])):
            selects[0][0] = node
            asked = connection.execute("SELECT json_deserialize_sql(?)", [json.dumps(tree)])
            found.append(asked.fetchall()[0][0].removeprefix("SELECT "))
    return found if len(found) > 1 else [where]


def _conjuncts(node: dict[str, Any]) -> Iterator[dict[str, Any]]:
    if node["type"] != "CONJUNCTION_AND":
        yield node
        return
    for child in node["children"]:
        yield from _conjuncts(child)
