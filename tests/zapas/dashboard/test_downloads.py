"""Downloaded data stays data in a spreadsheet."""

import csv
import io
import re

import pandas as pd
import pytest

from reports.common.blocks import Figure
from reports.common.language import Language
from reports.stock.comparison import comparison_blocks
from warehouse.storage.database import Warehouse
from zapas.dashboard.shared.downloads import chart_csv, csv_bytes
from zapas.publishing.dossier import load_dossier


def cells(content, delimiter):
    text = io.StringIO(content.decode("utf-8-sig"), newline="")
    return list(csv.reader(text, delimiter=delimiter))


@pytest.mark.parametrize("code", ["en", "ru"])
@pytest.mark.parametrize("delimiter", ",;\t")
@pytest.mark.parametrize("text", ["=1+1", "+1", "-A1", "@SUM(A1)", " =1", "a;=1", "a,=1", "a\n=1"])
def test_text_is_no_formula_whatever_delimiter_the_spreadsheet_expects(code, delimiter, text):
    content = csv_bytes([text, text], [["x", text]], Language(code))
    read = [cell.strip() for row in cells(content, delimiter) for cell in row]
    assert not [cell for cell in read if cell.startswith(("=", "+", "-", "@"))]


def test_numbers_and_blanks_are_written_as_the_readers_spreadsheet_expects():
    rows = [[2017, -1.5, -3, pd.NA, float("nan"), "Краб-стригун"]]
    english, russian = (csv_bytes("abcdef", rows, Language(code)) for code in ("en", "ru"))
    assert cells(english, ",")[1] == ["2017", "-1.5", "-3", "", "", "Краб-стригун"]
    assert cells(russian, ";")[1] == ["2017", "-1,5", "-3", "", "", "Краб-стригун"]
    assert russian.startswith(b"\xef\xbb\xbf")


def test_a_charts_data_have_headings_in_words_with_their_unit_and_base_year(demo_db):
    dossier, _ = load_dossier(Warehouse.at(demo_db), "tanner-crab"), Language("ru")
    for base, measure in ((None, "Биомасса, т"), (2020, "Относительная величина, 2020 г. = 1")):
        blocks = comparison_blocks(dossier, _, base)
        [figure] = [each for each in blocks if isinstance(each, Figure)]
        header, *rows = cells(chart_csv(figure.data, figure.key, _), ";")
        assert header[:4] == ["Ряд", "Год", measure, f"{measure}: нижняя граница"]
        assert {row[header.index("Проверка не пройдена")] for row in rows} <= {"да", "нет"}
        assert not re.search("[a-z]{3}", " ".join(header + [row[-1] for row in rows]))
