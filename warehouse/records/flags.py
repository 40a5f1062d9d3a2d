"""Marking doubtful records. A flag changes no figure; subsets and checks go by it.

Flags are worked out from all of a stock's records in use, so the order of imports does not matter.
"""

import json
from collections.abc import Mapping
from dataclasses import dataclass

from duckdb import DuckDBPyConnection

from warehouse.records import claims
from warehouse.records.ground import Ground, usual_ground
from warehouse.storage.kinds import Kind
from warehouse.storage.sqltext import sql_file
from zapas_core.consequences import EITHER, HIGH, MANY_TIMES, Consequence
from zapas_core.messages import N_, Message, joined


@dataclass(frozen=True)
class Flag:
    """`title` and `next_step` are those of the check that an assessment of such records gets.

    It warns, or fails, from that share of a year's catch or records. Failing blocks advice, and
    is for what puts a stock out by an order of size. With no `consequence` there is no check.
    """

    meaning: Message
    title: Message | None = None
    next_step: Message | None = None
    consequence: Consequence | None = None
    warns_from: float = 0
    fails_from: float | None = None


FLAGS = {
    "far_catch": Flag(
        N_("a catch far out on the log scale"),
        N_("Share of the catch in records flagged as far out"),
        N_("Look in the flagged records for a misplaced decimal point, or a code for no value."),
        Consequence(
            N_("Catches that are flagged as far from all the others make up {share} of the total."),
            EITHER,
        ),
        warns_from=0.25,
        fails_from=0.9,
    ),
    "year_scale": Flag(
        N_("a year hundreds of times off the others"),
        N_("Share of a year's records flagged as hundreds of times off other years"),
        N_("Check that year's unit, mend the file, and import it again."),
        Consequence(
            N_(
                "Records are flagged as hundreds of times off other years, as after a change of "
                "unit."
            ),
            MANY_TIMES,
        ),
        fails_from=0.5,
    ),
    "running_total": Flag(
        N_("a vessel's catches that only grow"),
        N_("Share of the catch in records flagged as running totals"),
        N_("Turn those vessels' totals into daily catches, and import the file again."),
        Consequence(
            N_("Some vessels' daily catches are flagged as looking like running totals."),
            MANY_TIMES,
        ),
        warns_from=0.05,
        fails_from=0.5,
    ),
    "off_ground": Flag(
        N_("a position outside the stock's ground"),
        N_("Share of the catch in records flagged as off the ground"),
        N_("Mend the positions, leave those records out, or set ground in the stock file."),
        Consequence(
            N_(
                "Records that are flagged as outside the stock's ground make up {share} of the "
                "total."
            ),
            EITHER,
        ),
        warns_from=0.05,
    ),
    "gone_from_file": Flag(
        N_("a record that its corrected file no longer holds"),
        N_("Share of the records that their corrected file no longer holds"),
        N_("zapas run names them, and says how to withdraw them or to let them stay."),
        Consequence(N_("Records that a corrected file no longer holds are still in use."), EITHER),
    ),
    "position_jump": Flag(N_("a position too far from the vessel's last")),
    "zero_swept_area": Flag(N_("a haul that swept no area")),
    "unfinished_year": Flag(
        N_("a last year's catch that is zero or far under the usual"),
        N_("A last year's catch flagged as unfinished"),
        N_("Leave a year that is still being fished blank. For a closed one, set closed_years."),
        Consequence(
            N_(
                "A catch of zero, or far under the usual, is taken as that of a whole year, which "
                "may still be being fished."
            ),
            HIGH,
        ),
    ),
}

# Well under 1,000, since a year given in kilograms may also have been a poor one.
YEAR_FACTOR = 200
# However alike the catches, one is far out only this many times beyond the quartiles.
LEAST_FACTOR = 5
ENOUGH_RECORDS = 10
# A last catch under this part of the one before, and of its TAC, may be that of a year under way.
UNFINISHED_PART = 0.25
# Eighteen knots for a day and a night.
DAY_KM = 800
SCREEN_FROM_REPORTS = 1_000_000

_IN_USE = "stock = $stock AND replaced_by IS NULL"


def refresh_flags(connection: DuckDBPyConnection, kind: Kind, stock: str) -> dict[str, int]:
    """Flag a stock's records of one kind anew, and count the records under each flag."""
    [(season_start, definition)] = connection.execute(
        "SELECT season_start, definition FROM store.stocks WHERE stock = ?", [stock]
    ).fetchall()
    connection.execute("CREATE OR REPLACE TEMP TABLE flagged (id BIGINT, flag VARCHAR)")
    _flag_levels(connection, kind, stock, season_start)
    if kind.has_positions:
        _flag_positions(connection, kind.name, stock, json.loads(definition).get("ground"))
    if claims.has_lapses(connection, kind.name, stock):
        lapsed = sql_file("flags/lapsed", __name__).format(**claims.parts(kind))
        connection.execute(lapsed, {"stock": stock})
    if kind.name == "daily_reports":
        _flag_sequences(connection, stock, season_start)
    if kind.name == "catches":
        values = {"stock": stock, "part": UNFINISHED_PART}
        connection.execute(sql_file("flags/unfinished", __name__), values)
    if "swept_area_km2" in kind.columns:
        connection.execute(
            f"INSERT INTO temp.flagged SELECT rowid, 'zero_swept_area' FROM store.{kind.name} "
            f"WHERE {_IN_USE} AND swept_area_km2 = 0",
            {"stock": stock},
        )
    connection.execute(sql_file("flags/store", __name__).format(kind=kind.name), {"stock": stock})
    counts = connection.execute(
        "SELECT flag, count(DISTINCT id) FROM temp.flagged GROUP BY flag ORDER BY flag"
    ).fetchall()
    connection.execute("DROP TABLE temp.flagged")
    return dict(counts)


def describe_flags(counts: Mapping[str, int]) -> str:
    """A note on a stock's flagged records, or nothing where there are none."""
    if not counts:
        return ""
    found = joined(
        (
            N_("{count:,} {flag} ({meaning})", count=n, flag=name, meaning=FLAGS[name].meaning)
            for name, n in counts.items()
        ),
        "; ",
    )
    return N_(
        "Records of this stock that are flagged, and kept: {found}. Look at them with the subset "
        "flags <> '', and mend the file where they are wrong.",
        found=found,
    )


def _flag_levels(connection: DuckDBPyConnection, kind: Kind, stock: str, season_start: str) -> None:
    values = {
        "stock": stock,
        "year_factor": YEAR_FACTOR,
        "least_factor": LEAST_FACTOR,
        "enough": ENOUGH_RECORDS,
        "single_catches": kind.has_positions,
    }
    year, group = kind.year, ", '|', ".join(kind.alike) or "''"
    if year == "season":
        year, values["season_start"] = "store.season_of(date, $season_start)", season_start
    for amount in kind.amounts:
        amounts = (
            f"SELECT rowid AS id, concat({group}) AS grp, {year} AS year, {amount} AS amount "
            f"FROM store.{kind.name} WHERE {_IN_USE}"
        )
        connection.execute(sql_file("flags/levels", __name__).format(amounts=amounts), values)


def _flag_positions(
    connection: DuckDBPyConnection, kind: str, stock: str, given: Mapping[str, float] | None
) -> None:
    placed = f"FROM store.{kind} WHERE {_IN_USE} AND lat IS NOT NULL AND lon IS NOT NULL"
    if given:
        ground = Ground.model_validate(given)
    else:
        cells = connection.execute(
            f"SELECT round(lat * 2) / 2, round(lon * 2) / 2, count(*) {placed} GROUP BY ALL",
            {"stock": stock},
        ).fetchall()
        if sum(n for *_, n in cells) < ENOUGH_RECORDS:
            return
        ground = usual_ground(cells)
    connection.execute(
        f"INSERT INTO temp.flagged SELECT rowid, 'off_ground' {placed} "
        "AND (lat NOT BETWEEN $south AND $north OR (lon - $west + 720) % 360 > $width + 1e-9)",
        ground.model_dump(exclude={"east"}) | {"stock": stock, "width": ground.width},
    )


def _flag_sequences(connection: DuckDBPyConnection, stock: str, season_start: str) -> None:
    [(reports,)] = connection.execute(
        f"SELECT count(*) FROM store.daily_reports WHERE {_IN_USE}", {"stock": stock}
    ).fetchall()
    connection.execute(
        sql_file("flags/sequences", __name__).format(
            km_from_a=_km_from("a"), km_from_b=_km_from("b")
        ),
        {
            "stock": stock,
            "season_start": season_start,
            "day_km": DAY_KM,
            "screen": reports >= SCREEN_FROM_REPORTS,
        },
    )


def _km_from(point: str) -> str:
    """The great-circle distance by the haversine formula, as SQL."""
    return (
        f"12742 * asin(least(1, sqrt(sin(radians(lat - {point}.lat) / 2) ** 2"
        f" + cos(radians(lat)) * cos(radians({point}.lat))"
        f" * sin(radians(lon - {point}.lon) / 2) ** 2)))"
    )
