"""Marking doubtful records. A flag changes no record; subsets and checks go by it.

Flags are worked out from all of a stock's records in use, so the order of imports does not matter.
"""

import json
from collections.abc import Mapping
from dataclasses import dataclass

from duckdb import DuckDBPyConnection

from warehouse.records import claims
from warehouse.records.ground import Ground, usual_ground
from warehouse.records.kept import flag_by_kept
from warehouse.records.specimens import flag_specimens, flagged_lines
from warehouse.storage.kinds import KINDS, Kind
from warehouse.storage.sqltext import has_rows, sql_file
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
    "swept_scale": Flag(
        N_("a swept area far off the survey's usual"),
        N_("Share of the hauls flagged for a swept area far off the usual"),
        N_("Check the unit of those swept areas, mend the file, and import it again."),
        Consequence(
            N_("Some swept areas are over fifty times off the usual, as in another unit."), EITHER
        ),
        warns_from=0.05,
        fails_from=0.5,
    ),
    "other_year": Flag(
        N_("a haul whose year is not that of its date"),
        N_("Share of the hauls flagged as of another year than their date"),
        N_("Mend the year or the date of the flagged hauls, and import the file with replace."),
        Consequence(N_("Hauls stand under another year than that of their date."), EITHER),
    ),
    "not_weighed": Flag(
        N_("a weight of zero beside a count"),
        N_("Share of the records flagged as counted but not weighed"),
        N_(
            "Give those records a weight, such as the count times the mean weight, in the file or "
            "with compute, and import it again."
        ),
        Consequence(
            N_(
                "Catches that were counted have a weight of zero. A haul's weight is estimated "
                "from its count or left out; an annual catch stays zero."
            ),
            EITHER,
        ),
    ),
    "not_counted": Flag(
        N_("a count of zero beside a weight"),
        N_("Share of the records flagged as weighed but not counted"),
        N_(
            "Give those records a count, such as the weight over the mean weight, in the file or "
            "with compute, and import it again."
        ),
        Consequence(
            N_(
                "Catches that were weighed have a count of zero. A haul's count is estimated from "
                "its weight or left out; an annual catch stays zero."
            ),
            EITHER,
        ),
    ),
    "invalid_tow": Flag(
        N_("a tow that its file marks as invalid"),
        N_("Share of the hauls that their file marks as invalid"),
        N_("Leave them out with the setting exclude = \"flags LIKE '%invalid_tow%'\"."),
        Consequence(N_("Tows that their file marks as invalid are used like the others."), EITHER),
    ),
    "size_scale": Flag(
        N_("a size that seems to be in another unit"),
        N_("Share of the specimens flagged for a size in another unit"),
        N_("Check the unit of those sizes, mend the file, and import it again."),
        Consequence(N_("Some animals' sizes seem to be in another unit than the rest."), EITHER),
    ),
    "claw_scale": Flag(
        N_("a claw out of all proportion to the width"),
        N_("Share of the specimens flagged for a claw out of proportion"),
        N_("Check the unit of those sizes, mend the file, and import it again."),
        Consequence(N_("Some claws or widths seem to be in another unit than the rest."), EITHER),
        warns_from=0.05,
    ),
    "small_factor": Flag(N_("a sampling factor under 1, which may be the share that was measured")),
    "no_tow": Flag(N_("an animal with no tow among those loaded")),
    "discards": Flag(
        N_("discards that are not in the catch"),
        N_("Share of the catch that has discards beside it"),
        N_(
            "Import the file again with compute, giving catch_t as the landings plus the discards "
            "that die, in tonnes. Write coalesce(discards, 0) if some years have none."
        ),
        Consequence(N_("The file gives discards, which are left out of the catch."), EITHER),
    ),
    "blank_part": Flag(
        N_("a sum in which a fleet's blank was taken as zero"),
        N_("A year's catch flagged as lacking a part"),
        N_(
            "The column blank_parts of the view catches names the part. Fill it in, or import the "
            'file again with replace and with blank = "zero" or "unknown".'
        ),
        Consequence(
            N_("A fleet or area that fished in other years has no figure, and is taken as zero."),
            EITHER,
        ),
    ),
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
# Hauls are in two units where a gap this wide has this many on either side.
GAP_FACTOR, ENOUGH_IN_HEAP = 10, 8
# Hectares among square kilometres are 100 times off.
SWEPT_FACTOR = 50
# A last catch under this part of the one before, and of its TAC, may be that of a year under way.
UNFINISHED_PART = 0.25
# Zeros that stand for no measurement are flagged where they hide this part of the whole.
UNMEASURED_PART = 0.02
# Eighteen knots for a day and a night.
DAY_KM = 800
SCREEN_FROM_REPORTS = 1_000_000
MOST_NOTES = 8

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
    if "catch_n" in kind.columns:
        _flag_unmeasured(connection, kind, stock)
    if kind.name == "specimens":
        flag_specimens(connection, stock)
    flag_by_kept(connection, kind.name, stock)
    if "swept_area_km2" in kind.columns:
        _flag_hauls(connection, kind, stock)
    connection.execute(sql_file("flags/store", __name__).format(kind=kind.name), {"stock": stock})
    counts = connection.execute(
        "SELECT flag, count(DISTINCT id) FROM temp.flagged GROUP BY flag ORDER BY flag"
    ).fetchall()
    connection.execute("DROP TABLE temp.flagged")
    if kind.name == "tows":
        refresh_flags(connection, KINDS["specimens"], stock)
    return dict(counts)


def describe_specimens(connection: DuckDBPyConnection, stock: str) -> list[Message]:
    """Notes that name the rows of a stock's flagged specimens, the latest files first."""
    return [
        N_(
            "{file}, {lines}: {meaning} (flag {flag}).",
            file=file,
            lines=lines,
            meaning=FLAGS[flag].meaning,
            flag=flag,
        )
        for flag, file, lines in flagged_lines(connection, stock)[:MOST_NOTES]
    ]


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
        if not has_rows(connection, f"store.{kind.name} WHERE {amount} > 0"):
            continue
        amounts = (
            f"SELECT rowid AS id, concat({group}) AS grp, {year} AS year, {amount} AS amount "
            f"FROM store.{kind.name} WHERE {_IN_USE}"
        )
        connection.execute(sql_file("flags/levels", __name__).format(amounts=amounts), values)


def _flag_hauls(connection: DuckDBPyConnection, kind: Kind, stock: str) -> None:
    has_catch = "catch_kg" in kind.columns
    query = sql_file("flags/hauls", __name__).format(
        kind=kind.name,
        stage="stage" if has_catch else "NULL::VARCHAR",
        catch="coalesce(catch_kg, catch_n)" if has_catch else "NULL::DOUBLE",
    )
    limits = {"gap": GAP_FACTOR, "heap": ENOUGH_IN_HEAP, "swept_factor": SWEPT_FACTOR}
    connection.execute(query, limits | {"stock": stock, "year_factor": YEAR_FACTOR})
    connection.execute(
        f"INSERT INTO temp.flagged SELECT rowid, 'zero_swept_area' FROM store.{kind.name} "
        f"WHERE {_IN_USE} AND swept_area_km2 = 0",
        {"stock": stock},
    )


def _flag_unmeasured(connection: DuckDBPyConnection, kind: Kind, stock: str) -> None:
    weight = kind.one_of[0]
    zeros = f"FROM store.{kind.name} WHERE {_IN_USE} AND ({weight} = 0) <> (catch_n = 0) LIMIT 1"
    if not connection.execute(zeros, {"stock": stock}).fetchall():
        return
    query = sql_file("flags/unmeasured", __name__).format(
        kind=kind.name,
        weight=weight,
        source=kind.source,
        stage="stage" if "stage" in kind.columns else "NULL",
        level="sum" if kind.name == "hauls" else "avg",
        whole="year" if kind.name == "hauls" else "source",
    )
    connection.execute(query, {"stock": stock, "part": UNMEASURED_PART})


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
