"""Which flags and bad rows are enough to cast doubt on an estimate from a subset."""

from collections.abc import Hashable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from warehouse.records import subsets
from warehouse.records.flags import FLAGS
from warehouse.storage.database import Warehouse
from warehouse.storage.kinds import KINDS
from warehouse.storage.sqltext import has_rows, sql_file
from zapas_core.estimates import Verdict

# A change of unit is sudden. A fishery that grows or dies away may get as far, but by degrees.
SUDDEN_FACTOR = 100
REJECTED = "rejected_rows"


@dataclass(frozen=True)
class Doubt:
    """Something amiss in a year's records, or with no `year` in them all.

    `name` is a flag, or `REJECTED`. `value` is the share of the catch or of the rows concerned.
    """

    name: str
    kind: str
    verdict: Verdict
    value: float | None
    year: int | None = None
    survey: str | None = None
    series: str | None = None


def doubts(warehouse: Warehouse, subset: subsets.Subset, used: str = "true") -> Iterator[Doubt]:
    """`used` is SQL of our own on the subset's marks, for the records that count."""
    kind = KINDS[subset.kind]
    with warehouse.read() as connection:
        named = {"stock": subset.stock, "kind": kind.name}
        if has_rows(connection, "store.import_stocks WHERE rows_rejected > 0"):
            [(share,)] = connection.execute(sql_file("rejected_share", __name__), named).fetchall()
            if share:
                yield Doubt(REJECTED, kind.name, "warn", round(share, 4))
        flagged = f"FROM store.{kind.name} WHERE stock = ? AND flags IS NOT NULL LIMIT 1"
        if not connection.execute(flagged, [subset.stock]).fetchall():
            return
        query = sql_file("doubts", __name__).format(
            year=kind.year,
            used=used,
            amount=f"coalesce({', '.join(kind.amounts[:2]) or 1})",
            each="catch_t / nullif(catch_n, 0)" if kind.name == "catches" else "NULL::DOUBLE",
            **{
                name: name if name in kind.alike else "NULL::VARCHAR"
                for name in ("survey", "series")
            },
        )
        found = subsets.select(warehouse, subset, query)
    for row in found.astype(object).where(found.notna(), None).to_dict("records"):
        verdict = _verdict(kind.name, row)
        if verdict != "pass":
            place = row["year"], row["survey"], row["series"]
            yield Doubt(row["flag"], kind.name, verdict, row["share"], *place)


def _verdict(kind: str, row: Mapping[Hashable, Any]) -> Verdict:
    name, share = row["flag"], row["share"]
    flag = FLAGS[name]
    if flag.consequence is None or share < flag.warns_from:
        return "pass"
    if name == "year_scale" and row["jump"] < SUDDEN_FACTOR:
        return "pass" if kind == "catches" else "warn"
    # A year of next to no catch is common, and cannot put a stock out by an order of size.
    if name == "year_scale" and kind == "catches" and not row["high"]:
        return "pass" if row["counted"] else "warn"
    return "fail" if flag.fails_from is not None and share >= flag.fails_from else "warn"
