"""Measured animals, summed in the warehouse into the small tables that swept area takes."""

from collections.abc import Mapping

import pandas as pd

from methods.swept_area.groups import IN, OUT, UNJUDGED, Animals
from methods.swept_area.records import UNNAMED
from methods.swept_area.settings import SIZES, SweptAreaSettings
from methods.swept_area.size_weight import SEXES, curves
from methods.swept_area.tows import with_divisor
from warehouse.storage.sqltext import sql_file
from zapas.adapters import large_claw
from zapas.adapters.animal_tows import linked, named_rows
from zapas.adapters.source import Source
from zapas_core.errors import MethodError, located
from zapas_core.messages import Control

_YEAR = ["survey", "year"]
_TOW = [*_YEAR, "haul"]
_TEXT = ("survey", "haul", "stratum", "sex", "membership", "size", "rows", "unweighed_rows")
_OF_TOWS = "haul IS NOT NULL"


def conditions(source: Source, settings: SweptAreaSettings) -> list[str]:
    """The groups' predicates, checked, in the order of their names."""
    found = []
    for name in sorted(settings.groups):
        with located(f"groups.{name}"):
            found.append(source.condition("specimens", settings.groups[name], [large_claw.COLUMN]))
    return found


def read(
    source: Source, tows: pd.DataFrame, settings: SweptAreaSettings
) -> dict[str, pd.DataFrame]:
    """The tables of `Animals`, with the name of the `size` column and what large_claw rests on."""
    predicates = conditions(source, settings)
    tows = with_divisor(_as_text(tows), settings)
    if not tows["used"].any():
        raise MethodError(
            "The subset leaves no tow with a swept area or an effort. Import tows with `zapas "
            "import tows`, widen {where}, or narrow exclude.",
            where=Control("where"),
        )
    hauls = source.query("specimens", sql_file("animal_hauls", __name__))
    hauls = linked(source, hauls.astype({"survey": "str", "haul": "str"}), tows, settings)
    if hauls.empty:
        raise MethodError(
            "No measured animal belongs to a tow. Import specimens with a column haul, or, if the "
            "catches are already summed, import them as hauls."
        )
    in_use = hauls[hauls["used"]]
    size = settings.size or max(SIZES, key=lambda name: in_use[name].sum())
    weighed = source.query(
        "specimens",
        sql_file("animal_weights", __name__).format(size=size),
        tables={"faulty_tows": hauls.loc[hauls["tow"].map(tows["excluded"]), _TOW]},
    )

    # A cell is a stratum in one year. Scaling to its usual tow keeps whole-number sums precise.
    cells = tows[tows["used"]].groupby([*_YEAR, "stratum"])["swept_area_km2"]
    tows = tows.assign(
        cell=cells.ngroup(), scale=cells.transform("median") / tows["swept_area_km2"]
    )
    links = in_use[[*_TOW, "tow"]].drop_duplicates().join(tows[["cell", "scale"]], on="tow")
    clawed = large_claw.clawed(source, set(tows["year"][tows["used"]]), settings)
    found = curves(weighed, settings)
    parameters = clawed.parameters | {
        f"{name}_{sex}": getattr(found.get(sex), name, None)
        for sex in (*SEXES, UNNAMED)
        for name in "ab"
    }
    names = {name: f"group_{place}" for place, name in enumerate(sorted(settings.groups))}
    groups = "".join(
        f", {sql} AS {as_}" for sql, as_ in zip(predicates, names.values(), strict=True)
    )
    animals = sql_file("animals", __name__).format(size=size, groups=groups, clawed=clawed.sql)

    def summed(name: str, more: Mapping[str, float], **parts: str) -> pd.DataFrame:
        return source.query(
            "specimens",
            sql_file(name, __name__).format(animals=animals, **parts),
            where=_OF_TOWS,
            parameters={**parameters, **more},
            tables={"tows_in_use": links.astype({"cell": "int64"}), **clawed.tables},
        )

    letters = [
        f"CASE {name} WHEN true THEN '{IN}' WHEN false THEN '{OUT}' ELSE '{UNJUDGED}' END"
        for name in names.values()
    ]
    catches = summed(
        "animal_catches",
        {},
        names="".join(f", {name}" for name in names.values()),
        membership=f"concat({', '.join(letters)})" if letters else "''",
    ).join(tows[_TOW], on="tow")
    chosen = " OR ".join(names[name] for name in settings.stages) or "true"
    sizes = summed("animal_sizes", {"class_width": settings.class_width_mm}, chosen=chosen)
    files = source.files()
    tables = Animals(
        catches=catches[[*_TOW, "sex", "membership", "number", "kg", "unweighed", "sized", "mm"]],
        memberships=_memberships(catches, files),
        sizes=_per_unit(sizes, cells.median().reset_index(), settings.class_width_mm),
        ranges=_ranges(in_use.assign(survey=in_use["survey_of_tow"]), files),
        weighed=weighed,
    )
    typed = {name: _as_text(table) for name, table in vars(tables).items()}
    return typed | clawed.inputs | {"size": pd.DataFrame({"name": [size]})}


def _as_text(table: pd.DataFrame) -> pd.DataFrame:
    """The same types with no rows or only blanks, and `UNNAMED` for a blank."""
    text = [name for name in _TEXT if name in table]
    return table.astype(dict.fromkeys(text, "str")).fillna(dict.fromkeys(text, UNNAMED))


def _first_rows(
    table: pd.DataFrame, key: list[str], column: str, files: Mapping[int, str]
) -> pd.Series:
    first = table[[*key, column]].dropna().sort_values(column).groupby(key).head(3)
    return first.astype({column: object}).groupby(key)[column].agg(named_rows, files)


def _memberships(catches: pd.DataFrame, files: Mapping[int, str]) -> pd.DataFrame:
    key = [*_YEAR, "membership"]
    return (
        catches.groupby(key)
        .agg(animals=("animals", "sum"), unweighed=("unweighed_animals", "sum"))
        .assign(
            rows=_first_rows(catches, key, "row", files),
            unweighed_rows=_first_rows(catches, key, "unweighed_row", files),
        )
        .reset_index()
    )


def _per_unit(sizes: pd.DataFrame, cells: pd.DataFrame, width: float) -> pd.DataFrame:
    sizes = sizes.join(cells, on="cell")
    amounts = sizes[["number", "kg", "filled_kg", "unweighed"]].div(sizes["swept_area_km2"], axis=0)
    place = sizes["class"].astype(float)
    edges = {"size_from_mm": (place * width).round(6), "size_to_mm": ((place + 1) * width).round(6)}
    return sizes[[*_YEAR, "stratum", "sex"]].assign(**edges).join(amounts)


def _ranges(hauls: pd.DataFrame, files: Mapping[int, str]) -> pd.DataFrame:
    parts = []
    for size in SIZES:
        measured = hauls[hauls[size] > 0]
        years = measured.groupby(_YEAR)
        columns = {
            "smallest": years[f"{size}_min"].min(),
            "mean": years[f"{size}_sum"].sum() / years[size].sum(),
            "largest": years[f"{size}_max"].max(),
            "rows": _first_rows(measured, _YEAR, "row", files),
        }
        parts.append(pd.DataFrame(columns).reset_index().assign(size=size))
    return pd.concat([part for part in parts if len(part)] or parts, ignore_index=True)
