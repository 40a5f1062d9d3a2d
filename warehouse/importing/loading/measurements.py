"""A file's sizes and weights as a whole, and against those that are loaded."""

from duckdb import DuckDBPyConnection

from warehouse.importing.columns.layout import Found
from warehouse.importing.columns.vocabulary import label
from warehouse.importing.loading.judging import query
from warehouse.importing.options import ImportOptions
from warehouse.importing.refusals import RefusalError
from warehouse.importing.rows.staging import Staged
from warehouse.records.specimens import SIZES, YEAR_FACTOR, lines_named
from zapas_core.messages import N_, Control, joined

# Between these, in millimetres, lie the large animals of a file: those at its ninth decile.
_LIKELY = {"carapace_width_mm": (25, 400), "length_mm": (0, 3000), "chela_height_mm": (0, 100)}
# Few fish are under 15 cm, or over 150, so above this a length with no unit is in millimetres.
_SURELY_MM = 150
# Where a row's weight grows with its count by this power or more, it is of all its animals.
_POOLED_POWER = 0.5
_ENOUGH_POOLED = 3


def require_likely_sizes(
    connection: DuckDBPyConnection, staged: Staged, options: ImportOptions
) -> None:
    """Refuse a file, or a year, that seems to be in another unit. Naming the unit settles it."""
    layout = staged.layout
    for found in (layout.found[name] for name in SIZES if name in layout.found):
        if found.column.name not in options.unit:
            _require_likely(connection, staged, found)
    if layout.count and "weight_kg" in layout.found.keys() - options.compute.keys():
        _require_single_weights(connection, staged, layout.count)


def _require_likely(connection: DuckDBPyConnection, staged: Staged, found: Found) -> None:
    name, layout = found.column.name, staged.layout
    years = connection.execute(query("large_sizes", size=name)).fetchall()
    least, most = _LIKELY[name]
    stated = found.position is None or found.parts or label(found.header).size(found.column)
    for year, large, others, weighed, lines, rows in years:
        if name == "length_mm" and not (stated or others or "carapace_width_mm" in layout.found):
            least = _SURELY_MM
        values = {
            "file": staged.table.name,
            "lines": lines_named(lines, rows),
            "header": found.header,
            "year": year,
            "large": float(f"{large:.3g}"),
        }
        # Weights that suit the sizes vouch for them, and so do other years.
        if others and not 1 / YEAR_FACTOR < large / others < YEAR_FACTOR:
            said = N_(
                '{file}, {lines}: by "{header}", the large animals of {year} are {large:g} mm, '
                "and those of other years {others:g} mm. Bring the years to one unit.",
                others=float(f"{others:.3g}"),
                **values,
            )
            if least <= large <= most and not least <= others <= most:
                continue
        elif large > most or (large < least and not weighed and (others or 0) < least):
            said = N_(
                '{file}, {lines}: by "{header}", the large animals of {year} are {large:g} mm, '
                "so it may be in another unit.",
                **values,
            )
        else:
            continue
        remedy = N_(
            "Pass {centimetres} if the whole column is in centimetres, or {millimetres} if it is "
            "in millimetres.",
            centimetres=Control("unit", f"{name}=cm"),
            millimetres=Control("unit", f"{name}=mm"),
        )
        raise RefusalError(joined([said, remedy]), "unit", ["cm", "mm"], name)


def _require_single_weights(connection: DuckDBPyConnection, staged: Staged, count: Found) -> None:
    name = next(name for name, at in staged.layout.kept.items() if at == count.position)
    [(power, pooled, line)] = connection.execute(
        query("pooled_weights"), {"count": name}
    ).fetchall()
    if pooled >= _ENOUGH_POOLED and (power or 0) >= _POOLED_POWER:
        weight = staged.layout.found["weight_kg"]
        formula = f'"{weight.header}" * {float(weight.scale):g} / "{count.header}"'
        raise RefusalError(
            '{place}: "{weight}" grows with "{count}", so it seems to be the weight of all the '
            "row's animals. Give that of one with {compute}.",
            place=staged.table.place(line),
            weight=weight.header,
            count=count.header,
            compute=Control("compute", f"weight_kg='{formula}'"),
        )
