"""Random records, written in random dialects, read back equal. Each seed is one file."""

import csv
import io
import random
from datetime import date, timedelta
from decimal import Decimal

import openpyxl
import pyarrow as pa
import pytest
import xlwt
from odf.opendocument import OpenDocumentSpreadsheet
from odf.table import Table, TableCell, TableRow
from odf.text import P
from pyarrow import parquet

from tests.warehouse.importing.staged_rows import read
from warehouse.importing import RefusalError

VESSELS = ["Борей-1", "Нептун", 'ООО "Океан"', "Капитан Орлов; СРТМ", "Ocean, Star", "007"]
HEADERS = {
    "date": ["date", "Дата", "Report date"],
    "vessel": ["vessel", "Судно", "Vessel name"],
    "lat": ["lat", "Широта", "Latitude"],
    "lon": ["lon", "Долгота", "Longitude (deg)"],
    "effort": ["effort", "Количество ловушек", "Traps"],
}
CATCHES = {"catch_t": 1, "Вылов, т": 1, "Catch (kg)": 1000, "Улов, кг": 1000, "Вылов (ц)": 10}
DATES = ["%Y-%m-%d", "%d.%m.%Y", "%d.%m.%y", "%d/%m/%Y", "%m/%d/%Y", "%d %b %Y", "%Y%m%d %H:%M"]
TWINS = str.maketrans("оерОН", "oepOH")


def records(rng, count):
    start = date(1995, 1, 1) + timedelta(rng.randrange(10_000))
    return [
        {
            "date": start + timedelta(rng.randrange(90)),
            "vessel": rng.choice(VESSELS),
            "lat": rng.randrange(-6000, 42_000) / 600,
            "lon": (rng.randrange(105_000, 111_000) / 600 + 180) % 360 - 180,
            "effort": rng.choice([None, rng.randrange(5000)]),
            "catch_t": rng.randrange(10 ** rng.randint(2, 7)) / 1000,
        }
        for _ in range(count)
    ]


class Dialect:
    def __init__(self, rng):
        self.rng = rng
        self.format = rng.choice(["text"] * 6 + ["xlsx", "xls", "ods", "parquet"])
        self.typed = {"text": 0, "parquet": 1}.get(self.format, 0.6)
        self.mark = rng.choice(".,")
        self.thousands = rng.choice(["", "", " ", "\u00a0", ",."[self.mark == ","]])
        self.dates = rng.choice(DATES)
        self.positions = rng.choice(["decimal", "past 180", "minutes", "russian", "packed"])
        catch, self.scale = rng.choice(list(CATCHES.items()))
        case = rng.choice([str, str.upper, str.lower])
        headers = [(name, rng.choice(names)) for name, names in HEADERS.items()]
        self.headers = {n: case(h) for n, h in rng.sample([*headers, ("catch_t", catch)], 6)}

    @property
    def needed(self):
        return {"unit": {"lat": "ddmm", "lon": "ddmm"}} if self.positions == "packed" else {}

    @property
    def settling(self):
        """The true answers to what a refusal may ask."""
        return {
            "decimal": "point" if self.mark == "." else "comma",
            "dates": "mdy"
            if self.dates.startswith("%m")
            else "ymd"
            if "%Y%" in self.dates
            else "dmy",
        }

    def number(self, value, *, grouped=True):
        if self.rng.random() < self.typed:
            return float(value)
        marks = {",": self.thousands if grouped else "", ".": self.mark}
        return f"{Decimal(str(value)).normalize():,f}".translate(str.maketrans(marks))

    def position(self, value, axis):
        degrees, tenths = divmod(round(abs(value) * 600), 600)
        if self.positions == "packed":
            return self.number(
                (-1 if value < 0 else 1) * (degrees * 1000 + tenths) / 10, grouped=False
            )
        if self.positions in ("decimal", "past 180"):
            east = value % 360 if axis == "lon" and self.positions == "past 180" else value
            return self.number(round(east, 7), grouped=False)
        sides = {"lat": ["N", "S", "с.ш.", "ю.ш."], "lon": ["E", "W", "в.д.", "з.д."]}[axis]
        side = sides[(value < 0) + 2 * (self.positions == "russian")]
        return f"{degrees}°{tenths // 10:02}{self.mark}{tenths % 10}' {side}"

    def cell(self, name, value):
        rng = self.rng
        if value is None:
            return None if self.typed else rng.choice(["", "NA", "-"])
        if name == "date":
            return value if rng.random() < self.typed else value.strftime(self.dates)
        if name == "vessel":
            return (
                rng.choice(["", "  "])
                + value.translate(rng.choice([{}, TWINS]))
                + rng.choice(["", " "])
            )
        if name in ("lat", "lon"):
            return self.position(value, name)
        return self.number(Decimal(str(value)) * (self.scale if name == "catch_t" else 1))

    def write(self, given):
        rng = self.rng
        header = list(self.headers.values())
        body = [[self.cell(name, record[name]) for name in self.headers] for record in given]
        if self.format == "parquet":
            parquet.write_table(
                pa.table(list(zip(*body, strict=True)), names=header), out := io.BytesIO()
            )
            return out.getvalue()
        if rng.random() < 0.3:
            body.insert(rng.randrange(len(body)), [None] * 6)
        if rng.random() < 0.4:
            total = self.cell("catch_t", round(sum(record["catch_t"] for record in given), 3))
            body.append([{"date": "Итого", "catch_t": total}.get(name) for name in self.headers])
        rows = [header, *body]
        if rng.random() < 0.3:
            at = rng.randrange(7)
            rows = [[*row[:at], None, *row[at:]] for row in rows]
        titles = [["Судовые суточные донесения, 2021 год"], ["Выгружено:", "13.04.2021"], []]
        return getattr(self, self.format)(titles[: rng.randrange(4)] + rows)

    def text(self, rows):
        rng = self.rng
        quoting = rng.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
        line_end = rng.choice(["\n", "\r\n", "\r"])
        out = io.StringIO()
        csv.writer(
            out, delimiter=rng.choice(",;\t|"), quoting=quoting, lineterminator=line_end
        ).writerows(rows)
        self.encoding = rng.choice(
            ["utf-8", "utf-8-sig", "utf-16", "cp1251", "cp866", "koi8-r", "mac-cyrillic"]
        )
        return out.getvalue().encode(self.encoding)

    def xlsx(self, rows):
        book = openpyxl.Workbook()
        for row in rows:
            book.active.append(row)
        book.save(out := io.BytesIO())
        return out.getvalue()

    def xls(self, rows):
        book, day = xlwt.Workbook(), xlwt.easyxf(num_format_str="DD.MM.YYYY")
        sheet = book.add_sheet("ССД")
        for r, row in enumerate(rows):
            for c, cell in enumerate(row):
                sheet.write(r, c, cell, day if isinstance(cell, date) else xlwt.Style.default_style)
        book.save(out := io.BytesIO())
        return out.getvalue()

    def ods(self, rows):
        book, sheet = OpenDocumentSpreadsheet(), Table(name="ССД")
        for row in rows:
            sheet.addElement(line := TableRow())
            for cell in row or [None]:
                kinds = {
                    float: {"valuetype": "float", "value": cell},
                    date: {"valuetype": "date", "datevalue": str(cell)},
                    str: {"valuetype": "string"},
                }
                line.addElement(element := TableCell(**kinds.get(type(cell), {})))
                if cell is not None:
                    element.addElement(P(text=str(cell)))
        book.spreadsheet.addElement(sheet)
        book.save(out := io.BytesIO())
        return out.getvalue()


def check(seed, count):
    """Read a random file back, and give the options that it asked for."""
    rng = random.Random(seed)
    given, dialect = records(rng, count), Dialect(rng)
    content, asked = dialect.write(given), {}
    while True:
        try:
            found = read("daily_reports", content, **dialect.needed, **asked)
            break
        except RefusalError as refusal:
            assert refusal.option in dialect.settling.keys() - asked.keys(), refusal
            asked[refusal.option] = dialect.settling[refusal.option]
    for name in ("date", "vessel", "effort"):
        assert found[name] == [record[name] for record in given]
    assert found["catch_t"] == pytest.approx([record["catch_t"] for record in given], rel=1e-14)
    for name in ("lat", "lon"):
        turns = [(a - b[name] + 180) % 360 - 180 for a, b in zip(found[name], given, strict=True)]
        assert turns == pytest.approx([0] * count, abs=1e-7)
    assert "the total gives" not in found.notes
    return asked


@pytest.mark.parametrize("seed", range(60))
def test_a_file_of_ordinary_length_reads_back_equal_with_no_option(seed):
    assert check(seed, 60) == {}


@pytest.mark.parametrize("seed", range(1000, 1060))
def test_a_file_of_a_few_rows_reads_back_equal_or_names_the_option_that_makes_it(seed):
    check(seed, seed % 3 + 1)
