import pytest

from reports.common.language import Language
from zapas.dashboard.shared.numbers import read_entry, read_number, write_number

EN, RU = Language("en"), Language("ru")


@pytest.mark.parametrize("language", [EN, RU])
def test_a_number_takes_a_comma_or_a_point_and_any_space(language):
    typed = {
        "600,5": 600.5,
        " 600.5 ": 600.5,
        "0,125": 0.125,
        "1234,567": 1234.567,
        "1 200,500": 1200.5,
        "1\N{NO-BREAK SPACE}200\N{NARROW NO-BREAK SPACE}000": 1_200_000,
        "1,200.5": 1200.5,
        "1,200,000": 1_200_000,
        "\N{MINUS SIGN},5": -0.5,
        "1,5e-3": 0.0015,
    }
    assert {text: read_number(text, language) for text in typed} == typed
    for text in ("", "600 5", "1,2,5", "1.200,5", "nan", "inf", "1e999", "1_000", "5 t", "²"):
        assert read_number(text, language) is None
    for value in (1.234, 1200, 1e-7, -0.1, 1e22):
        assert read_number(write_number(value, language), language) == value


def test_one_comma_before_three_digits_is_asked_about_in_english():
    assert read_number("1,200", RU) == 1.2
    assert read_number("1,200", EN) is None
    assert read_entry("1,200", EN).problem == "Type either 1200 or 1.200."


def test_a_wrong_entry_has_a_reason_and_no_value():
    wrong = [read_entry(text, EN, least=1, most=9, whole=True) for text in ("0", "10", "2,5", "x")]
    assert [each.value for each in wrong] == [None] * 4
    assert len({each.problem for each in wrong}) == 4
    assert read_entry(" ", EN).problem == ""
