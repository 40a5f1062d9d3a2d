"""A predicate may name a sex as the file did."""

import pytest

from warehouse.records.sexes import with_stored_sexes


@pytest.mark.parametrize(
    ("typed", "run"),
    [
        ("sex = 'M' AND shell = 1", "sex = 'male' AND shell = 1"),
        (
            "\"Sex\" NOT IN (1, 'ж') OR clutch = 2",
            "\"Sex\" NOT IN ('male', 'female') OR clutch = 2",
        ),
        ("sex IS NULL OR shell = 'm' -- as typed", "sex IS NULL OR shell = 'm' -- as typed"),
        ("note = 'sex' AND n = 1", "note = 'sex' AND n = 1"),
    ],
)
def test_only_the_values_of_sex_are_put_as_they_are_stored(typed, run):
    assert with_stored_sexes(typed) == run
