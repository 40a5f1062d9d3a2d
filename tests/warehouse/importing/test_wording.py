"""A refusal keeps its parts as far as the edge, even by way of SQL. All records are made up."""

import re
from pathlib import Path

import pytest

from reports.common.language import Language
from warehouse.importing import ImportOptions, preview_file
from zapas_core.progress import silent

RUSSIAN = Language("ru", control=lambda control: f"<{control.name}>")


@pytest.mark.parametrize(
    ("text", "options", "english", "russian"),
    [
        (
            "year,catch_t\n2020,1\n2021,-9",
            {},
            'line 3: catch_t "-9" is negative (if it is a code for no value, pass --missing=-9). '
            "Mend the row, or pass --skip-bad to load the other 1 row. Nothing was imported.",
            "задайте <skip_bad>, чтобы загрузить ещё 1 строку",
        ),
        (
            "year,catch_t\n2020,1\n2020,2",
            {},
            "line 2: year 2020 is given again on line 3, and catches have one row for each year "
            "and source (to add them up, pass --add-up).",
            "повторяется в строке 3",
        ),
        (
            "year,catch_t\n2020,1\n2020,{x}",
            {"add_up": True},
            "line 2: its year has a bad row on line 3.",
            'catch_t "{x}" — не число',
        ),
        ("year,catch\n2020,1", {}, "--unit catch_t=t or --unit catch_t=kg.", "<unit> catch_t=t"),
    ],
)
def test_a_refusal_reads_in_either_language(empty_warehouse, text, options, english, russian):
    (path := Path("a.csv")).write_text(text, encoding="utf-8")
    given = ImportOptions(**options)
    preview = preview_file(
        empty_warehouse, "catches", path, stock="crab", options=given, progress=silent
    )
    assert english in str(preview.refusal)
    said = RUSSIAN(preview.refusal.message)
    assert russian in said
    assert not re.search(r"--|\b(is|has|have|line|row|pass|was)\b", said)
