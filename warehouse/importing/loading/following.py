"""What a file's silence means: which loaded records it drops, and which are simply not its own.

Origins say which imports may be earlier versions of the file. The rows say whether the file
corrects one of them or continues it. What neither settles is asked.
"""

from dataclasses import dataclass, field

from duckdb import DuckDBPyConnection
from pyarrow import parquet

from warehouse.importing.loading import comparing
from warehouse.importing.loading.comparing import Scope
from warehouse.importing.loading.judging import query, run_script
from warehouse.importing.loading.versions import (
    Earlier,
    Origin,
    Related,
    Relation,
    standing_imports,
)
from warehouse.importing.refusals import Answer, QuestionError
from warehouse.importing.rows.staging import Staged
from warehouse.records import claims
from zapas_core.messages import N_, Control, joined


@dataclass(frozen=True)
class Evidence:
    """An earlier import's keys beside the file's.

    The file has `shared` of them, `known` with the same figures, and lacks `gone`. Of those,
    `inside` lie in its period, and `twins` come again under another date or name. The others are
    `outside`, or else may be `holes` in a series that the file has. `slips` of the file's rows
    look like mended keys. It has `fresh` keys that are not loaded, and `unknown` ones in all that
    are not loaded just so. It `covers` the import's period, or lies `within` it.
    """

    shared: int
    known: int
    gone: int
    inside: int
    outside: int
    holes: int
    twins: int
    twins_inside: int
    slips: int
    fresh: int
    unknown: int
    covers: bool
    within: bool

    @property
    def repeats_period(self) -> bool:
        """A new month with a late report or two from the last does not, nor do a few mends."""
        repeated, missing = self.shared + self.twins_inside, self.inside - self.twins_inside
        if self.known and (repeated >= missing or (self.covers and repeated >= self.fresh)):
            return True
        return repeated > missing

    @property
    def mends_a_copy(self) -> bool:
        return 0 < self.twins <= self.shared and self.twins >= self.outside

    @property
    def mends_a_few(self) -> bool:
        """Mended rows are all that is new in the file, or all that differs where it overlaps."""
        overlaps = self.twins == self.twins_inside == self.inside <= self.known
        return 0 < self.slips == self.twins and (self.fresh <= self.slips or overlaps)

    @property
    def is_a_copy_with_holes(self) -> bool:
        return self.holes > 0 and not self.outside and self.known >= 2 * (self.gone - self.twins)


@dataclass
class Plan:
    """The earlier imports whose records the file drops, by how far that goes.

    It drops all that it lacks of the `entire` ones, what lies in its period of the `corrected`,
    and the twins of the `mended`. It has `cut` short others, whose records are only flagged.
    `whole` ones are superseded, with what their `forebears` held of them. `others` lose nothing.
    """

    whole: list[int]
    forebears: list[int] = field(default_factory=list)
    entire: list[int] = field(default_factory=list)
    corrected: list[int] = field(default_factory=list)
    mended: list[int] = field(default_factory=list)
    cut: list[int] = field(default_factory=list)
    others: list[Earlier] = field(default_factory=list)

    @property
    def versions(self) -> list[int]:
        """The imports that the file speaks for, whose word no longer keeps a record in use."""
        return sorted({*self.entire, *self.corrected, *self.forebears})

    @property
    def dropping(self) -> list[int]:
        return sorted({*self.entire, *self.corrected, *self.mended})


def scope_of(origin: Origin, related: Related) -> Scope:
    options = origin.options
    whole = [e for e, how in related if how == "named" or (how == "edited" and options.replace)]
    own = [e.number for e, how in related if how in ("named", "edited", "same")]
    adds = options.adds or any(each.adds for each in whole)
    # On the command line, `adds` is said of these very rows; in a stock file, once for all time.
    if adds and not (options.replace or origin.listing is not None):
        own = [each.number for each in whole]
    meets_added = adds or any(each.adds for each, _ in related)
    return Scope(options.replace, adds, meets_added, [each.number for each in whole], own)


def make_plan(
    connection: DuckDBPyConnection, origin: Origin, staged: Staged, related: Related, scope: Scope
) -> Plan:
    """Make the temporary tables `claimed` and `gone`, if any earlier import is near enough."""
    plan = Plan(scope.whole, entire=list(scope.whole))
    evidence = _weigh(connection, origin, staged, related)
    whole = [each for each, _ in related if each.number in scope.whole]
    for earlier, how in related:
        if earlier in whole:
            continue
        if any(_is_forebear(earlier, each) for each in whole):
            plan.forebears.append(earlier.number)
        elif found := evidence.get(earlier.number):
            _place(plan, origin, staged, earlier, how, found)
    if not origin.options.adds:
        for earlier, how in reversed(related):
            if earlier.number in evidence and earlier.number not in scope.whole + plan.forebears:
                _ask(connection, origin, staged, plan, earlier, how, evidence[earlier.number])
    return plan


def _is_forebear(one: Earlier, other: Earlier) -> bool:
    same = (one.file, one.sheet) == (other.file, other.sheet) and one.path in (None, other.path)
    return same and one.reading == other.reading and one.number < other.number


def _weigh(
    connection: DuckDBPyConnection, origin: Origin, staged: Staged, related: Related
) -> dict[int, Evidence]:
    kind = staged.layout.kind
    taken = {each.number for each, how in related if how in ("named", "edited")}
    if not related or (not taken and _meets_every_record(connection, origin)):
        return {}
    parts = claims.parts(kind)
    near = {number for (number,) in connection.execute(query("spans", **parts)).fetchall()}
    near |= taken
    if not near:
        return {}
    connection.execute(query("filed", **parts))
    script = query(
        "gone",
        **parts,
        figures=comparing.figures_sql(staged.layout),
        daily=claims.is_daily(kind),
        recurring="haul" not in kind.key,
        slip=query("slip") if claims.is_daily(kind) else "false",
    )
    everywhere = [
        each.number
        for each, how in related
        if how in ("named", "edited") or (how == "same" and each.reading == origin.reading)
    ]
    values = {"near": sorted(near), "stock": origin.stock, "all_stocks": everywhere}
    run_script(connection, script, values)
    return {row[0]: Evidence(*row[1:]) for row in connection.execute(query("evidence")).fetchall()}


def _meets_every_record(connection: DuckDBPyConnection, origin: Origin) -> bool:
    """As a cumulative file does, which then needs no weighing."""
    [(meets,)] = connection.execute(
        f"SELECT count(*) = (SELECT sum(records) FROM overlap) FROM store.{origin.kind} "
        "WHERE replaced_by IS NULL AND stock = coalesce(?, stock)",
        [origin.stock],
    ).fetchall()
    return bool(meets)


def _place(
    plan: Plan, origin: Origin, staged: Staged, earlier: Earlier, how: Relation, found: Evidence
) -> None:
    number = earlier.number
    narrowed = earlier.sha256 == origin.sha256 and found.shared and not found.unknown
    is_copy = (
        found.mends_a_copy and found.known >= found.gone and _has_same_columns(staged, earlier)
    )
    if how == "edited" or (how == "same" and narrowed):
        plan.entire.append(number)
    elif how == "same" and found.repeats_period and (found.shared or earlier.path == origin.place):
        plan.corrected.append(number)
        if found.mends_a_copy or (found.twins and not found.outside and found.covers):
            plan.mended.append(number)
        if found.within and found.shared + bool(found.known) > found.gone:
            # With as many rows as before, what is missing at either end was blanked or mended.
            is_as_long = _rows_read(staged) >= earlier.rows_read
            (plan.entire if is_as_long else plan.cut).append(number)
    elif not origin.options.adds and (found.mends_a_few or is_copy):
        plan.mended.append(number)
    elif how == "same" and found.inside:
        plan.others.append(earlier)


def _rows_read(staged: Staged) -> int:
    with staged.rows.open("rb") as stream:
        rows: int = parquet.read_metadata(stream).num_rows
    return rows - len(staged.excused) + staged.skipped.total()


def _has_same_columns(staged: Staged, earlier: Earlier) -> bool:
    """A file of TACs is no copy of a file of catches."""
    kind, found = staged.layout.kind, staged.layout.found
    figures = set(kind.one_of)
    return figures.intersection(earlier.columns or found) == figures.intersection(found)


def _ask(
    connection: DuckDBPyConnection,
    origin: Origin,
    staged: Staged,
    plan: Plan,
    earlier: Earlier,
    how: Relation,
    found: Evidence,
) -> None:
    """Refuse a file that may be a correction, where loading it as it is would count wrongly."""
    number, file = earlier.number, staged.table.name
    replaces = N_(
        "If it takes the place of that import, pass {replaces}.",
        replaces=Control("replaces", str(number)),
    )
    adds = N_("If its rows add to those loaded, pass {adds}.", adds=Control("adds"))
    is_copy = found.is_a_copy_with_holes and _has_same_columns(staged, earlier)
    if how == "other" and is_copy and not plan.versions and not _was_let_be(connection, origin):
        said = N_(
            "{file} repeats most of {earlier}, but lacks {records} of it.",
            file=file,
            earlier=earlier.name,
            records=tally(connection, "gone", f"earlier = {number}").words,
        )
        raise QuestionError(joined([said, replaces, adds]), [("replaces", number), ("adds", True)])
    if number in plan.mended and not (origin.options.replace or plan.whole):
        [(line,)] = connection.sql(
            f"SELECT min(twin) FROM gone WHERE earlier = {number}"
        ).fetchall()
        said = N_(
            "{place}: {earlier} has the same figures under another date or name, which this file "
            "lacks. In all, {records} would be counted twice. If the file mends them, pass "
            "{replace}.",
            place=staged.table.place(line),
            earlier=earlier.name,
            records=tally(connection, "gone", f"earlier = {number} AND twin IS NOT NULL").words,
            replace=Control("replace"),
        )
        answers: list[Answer] = [("replace", True), ("adds", True)]
        if found.outside or how == "sibling" or found.shared + found.twins < found.gone:
            raise QuestionError(joined([said, adds]), answers)
        raise QuestionError(joined([said, replaces, adds]), [("replaces", number), *answers])


def _was_let_be(connection: DuckDBPyConnection, origin: Origin) -> bool:
    """A file that is imported just so has been answered for."""
    return bool(standing_imports(connection, origin))


def tally(connection: DuckDBPyConnection, table: str, condition: str) -> claims.Tally:
    records = f"SELECT DISTINCT id, of_year, tonnes FROM {table} WHERE {condition}"
    return claims.Tally(*connection.sql(f"SELECT {claims.TALLY} FROM ({records})").fetchall()[0])
