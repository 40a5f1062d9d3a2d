"""A file read as an import reads it, without the cost of a warehouse."""

from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

from pyarrow import parquet

from warehouse.importing import ImportOptions, Preview
from warehouse.importing.opening import open_tables
from warehouse.importing.rows.routing import Target
from warehouse.importing.rows.staging import lay_out, stage
from warehouse.records.stocks import Zone
from warehouse.storage.kinds import KINDS

ZONES = {
    "61.05": Zone("61.05"),
    "61.05.2": Zone("61.05.2", "61.05", "West Kamchatka", "Западно-Камчатская"),
    "61.05.4": Zone("61.05.4", "61.05", "Kamchatka-Kuril", "Камчатско-Курильская"),
}


@dataclass
class Read:
    good: list[dict]
    bad: dict[int, str]
    skipped: dict[str, int]
    notes: str

    def __getitem__(self, columns):
        """A column's values, or rows of several; there must be no bad row."""
        assert not self.bad, self.bad
        if isinstance(columns, str):
            return [row[columns] for row in self.good]
        return [tuple(row[name] for name in columns) for row in self.good]


def read(kind, content, *, name="a.csv", stock="crab", zone=None, **options):
    """`content` is text, bytes or a path."""
    options, preview = ImportOptions(**options), Preview()
    with TemporaryDirectory() as folder:
        path, rows = Path(folder) / name, Path(folder) / "rows.parquet"
        if isinstance(content, Path):
            path = content
        else:
            path.write_bytes(content.encode() if isinstance(content, str) else content)
        [(table, header)] = open_tables(path, KINDS[kind], options, preview)
        layout = lay_out(table, header, KINDS[kind], options, preview)
        target = Target(stock, zone, {}, ZONES)
        staged = stage(table, header, layout, options, target, {}, rows, lambda _: None)
        found = parquet.ParquetFile(rows).read().to_pylist()
    found = [row for row in found if row["line"] not in staged.excused]
    kept = {f"kept_{position}": name for name, position in layout.kept.items()}
    good = [{kept.get(k, k): v for k, v in row.items()} for row in found if not row["reason"]]
    bad = {row["line"]: row["reason"] for row in found if row["reason"]}
    return Read(good, bad, dict(staged.skipped), " ".join(staged.notes))
