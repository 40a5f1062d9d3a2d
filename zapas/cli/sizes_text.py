"""A survey's size composition and its weights from size, in brief."""

from typing import TYPE_CHECKING

from zapas.cli import terminal
from zapas.cli.terminal import say, term
from zapas_core.messages import N_, Figure

if TYPE_CHECKING:
    from warehouse.results.runs import Run


def print_sizes(run: "Run") -> None:
    """Nothing, unless the run is of measured animals."""
    if "size_compositions" in run.table_names:
        _print_composition(run)
        _print_curves(run)


def _print_composition(run: "Run") -> None:
    sizes = run.table("size_compositions").dropna(subset="size_from_mm")
    rows = []
    for _key, own in sizes.groupby(["survey", "year", "sex"], dropna=False):
        [mode] = terminal.records(own.nlargest(1, "abundance"))
        rows.append(
            [
                mode["survey"] or "",
                str(mode["year"]),
                term(mode["sex"] or "unsexed"),
                Figure(f"{own['size_from_mm'].min():g}–{own['size_to_mm'].max():g}"),
                Figure(f"{mode['size_from_mm']:g}–{mode['size_to_mm']:g}"),
            ]
        )
    header = [term("survey"), term("year"), N_("sex"), N_("sizes"), N_("commonest class")]
    first = int(sizes["survey"].isna().all())
    say("", N_("Size composition, mm. The view size_compositions has every class."))
    terminal.print_table(header[first:], [row[first:] for row in rows])


def _print_curves(run: "Run") -> None:
    if curves := terminal.records(run.table("size_weight")):
        say("", N_("Weight from size: kg = weight_a × {size}^weight_b", size=curves[0]["size"]))
        rows = [
            [
                term(row["sex"] or "unsexed"),
                N_("given") if row["given"] else N_("fitted to the weighed"),
                str(row["weighed"]),
                Figure(f"{row['filled_share'] or 0:.1%}"),
            ]
            for row in curves
        ]
        numbers = [N_("animals weighed"), N_("biomass filled in")]
        terminal.print_table([N_("sex"), N_("curve"), *numbers], rows, right=numbers)
