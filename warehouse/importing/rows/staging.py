"""A table becomes a temporary Parquet file of typed rows. The warehouse is not held meanwhile."""

import pickle
import tempfile
from collections import Counter
from collections.abc import Callable, Generator, Iterable, Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

from pyarrow import parquet

from warehouse.importing.columns.headers import Header, require_only_titles_above
from warehouse.importing.columns.layout import Layout
from warehouse.importing.columns.matching import match_columns, require_columns
from warehouse.importing.columns.wide import find_wide, note_unread_errors
from warehouse.importing.formats.tables import Body, Table
from warehouse.importing.options import ImportOptions
from warehouse.importing.refusals import RefusalError, some_of
from warehouse.importing.results import SAMPLE_ROWS, HeaderUse, Preview, fates
from warehouse.importing.rows.conventions import FirstPass
from warehouse.importing.rows.hauls import Hauls
from warehouse.importing.rows.routing import OTHER_STOCKS, OTHER_ZONES, Router, Target
from warehouse.importing.rows.sorting import Sorter
from warehouse.importing.rows.sums import Sums, is_summed
from warehouse.importing.values.names import clean
from warehouse.storage.kinds import Kind
from zapas_core.messages import N_, Control

T = TypeVar("T")

_AMOUNTS = ("catch_t", "catch_kg", "catch_n", "tac_t", "effort", "area_km2")


@dataclass(frozen=True)
class Staged:
    """The good and bad rows of a table, in the file `rows`. Those `excused` are not to be read."""

    table: Table
    header: Header
    layout: Layout
    rows: Path
    excused: list[int]
    skipped: Counter[str]
    zones: dict[str, str]
    species: dict[str, str]
    notes: list[str]
    reasons: dict[str, str]
    # The stock and year of each row that was skipped as having no figure.
    blank_years: set[tuple[str, int]]


def lay_out(
    table: Table, header: Header, kind: Kind, options: ImportOptions, preview: Preview
) -> Layout:
    layout = Layout(kind, header.labels)
    padding = [""] * len(header.labels)
    rows = [cells for line, cells in table.head if line > header.last_line][:SAMPLE_ROWS]
    preview.sheet = table.sheet
    preview.rows = tuple(tuple(map(clean, row + padding))[: len(padding)] for row in rows)
    try:
        match_columns(layout, table, header, options)
        find_wide(layout, table, header, options)
        require_columns(layout, options, table.place(header.line))
    finally:
        known = {each.position: each for each in layout.found.values()}
        known |= {at: each for each in layout.found.values() for at in each.parts}
        preview.headers = tuple(
            HeaderUse(text, known[at].column.name, known[at].unit)
            if at in known
            else HeaderUse(text)
            for at, text in enumerate(header.labels)
        )
    note_unread_errors(layout, table)
    if options.header_line is None:
        require_only_titles_above(table, header)
    return layout


def stage(
    table: Table,
    header: Header,
    layout: Layout,
    options: ImportOptions,
    target: Target,
    stored: Mapping[str, Iterable[str]],
    rows: Path,
    progress: Callable[[float], None],
) -> Staged:
    """Pass over the table twice: to settle its conventions, and to read its rows by them."""
    router = Router(table.name, layout, options, target)
    hauls = Hauls(table, layout, options, router) if layout.kind.name == "hauls" else None
    amounts = [at for at, found in layout.read.items() if found.column.name in _AMOUNTS]
    first_pass = FirstPass(table, layout, options)
    shares = []
    with tempfile.TemporaryFile(dir=rows.parent) as spool, ExitStack() as stack:
        # A refusal must leave no file open, or Windows could neither save nor delete it.
        blocks = stack.enter_context(
            closing(table.blocks(Body(header.last_line, layout.headers, amounts)))
        )
        for block in stack.enter_context(closing(_ahead(blocks))):
            if hauls:
                hauls.see_codes(block)
            seen = first_pass.see(hauls.with_zeros_in_figures(block) if hauls else block)
            pickle.dump(seen, spool, pickle.HIGHEST_PROTOCOL)
            shares.append(block.done)
            progress(0.6 * block.done)
        meaning = first_pass.settle(stored)
        sorter = Sorter(table, header, layout, meaning, options, router, hauls)
        spool.seek(0)
        writer = None
        parts = ((share, sorter.sort(pickle.load(spool))) for share in shares)
        for share, part in stack.enter_context(closing(_ahead(parts))):
            if part is not None and len(part):
                writer = writer or stack.enter_context(
                    parquet.ParquetWriter(
                        stack.enter_context(rows.open("wb")),
                        part.schema,
                        compression="none",
                        use_dictionary=[f.name for f in part.schema if "dict" in str(f.type)],
                        write_statistics=["reason"],
                    )
                )
                writer.write_table(part)
            progress(0.6 + 0.4 * share)
    excused, notes = sorter.finish()
    skipped = +sorter.skipped + Counter(excused.values())
    others = sorted(router.passed_over)
    if writer is None:
        raise _no_rows(table, target, skipped, others)
    if hauls:
        hauls.complete(rows, excused)
        skipped.update(hauls.skipped)
        skipped, notes = +skipped, [*hauls.notes, *notes]
    if is_summed(layout, options):
        sums = Sums(table, layout, options, meaning.marks)
        sums.settle(rows, excused)
        sorter.blank_years |= sums.blank_years
        skipped, notes = skipped + sums.skipped, notes + sums.notes
    if router.passed_over and (options.route or skipped[OTHER_ZONES]):
        notes.append(
            N_("{file}: skipped the rows of {others}.", file=table.name, others=some_of(others))
        )
    notes = [*table.notes, *layout.notes, *meaning.notes, *notes]
    zones, species = router.zones_found(), router.species_found()
    return Staged(
        table,
        header,
        layout,
        rows,
        list(excused),
        skipped,
        zones,
        species,
        notes,
        sorter.reasons,
        sorter.blank_years,
    )


def _ahead(items: Iterator[T]) -> Generator[T]:
    """Make each item in another thread while the one before it is used."""
    with ThreadPoolExecutor(1) as pool:
        coming = pool.submit(next, items, None)
        while (item := coming.result()) is not None:
            coming = pool.submit(next, items, None)
            yield item


def _no_rows(
    table: Table, target: Target, skipped: Counter[str], others: list[str]
) -> RefusalError:
    if skipped[OTHER_ZONES]:
        return RefusalError(
            "{file} has no row in the stock's zone, only rows of {others}. Check {stock} and "
            '{zone}, or pass {map} zone="" to take the rows whatever their zone.',
            file=table.name,
            others=some_of(others),
            stock=Control("stock"),
            zone=Control("zone"),
            map=Control("map"),
        )
    if skipped[OTHER_STOCKS]:
        whose = (
            N_('stock "{stock}"', stock=target.stock)
            if target.stock
            else N_("any stock that {route} names", route=Control("route"))
        )
        return RefusalError(
            "{file} has no row of {whose}. It names others, such as {others}. Use one of those, "
            "or leave out {stock}.",
            "stock",
            file=table.name,
            whose=whose,
            others=some_of(others),
            stock=Control("stock"),
        )
    if skipped:
        return RefusalError(
            "{file} has no rows to load: {skipped}. Check the file and options.",
            file=table.name,
            skipped=fates(skipped),
        )
    return RefusalError(
        "{file} has a header but no rows. Add the records below it.", file=table.name
    )
