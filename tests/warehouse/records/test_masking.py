import pytest

from warehouse.records.masking import mask_predicate, mask_settings


@pytest.mark.parametrize(
    ("predicate", "masked"),
    [
        ("vessel <> 'Борей' AND gear = 'trap'", "vessel <> '…' AND gear = 'trap'"),
        ("year = 2020 OR lower(vessel) LIKE 'a and b%'", "year = 2020 OR lower(vessel) LIKE '…'"),
        ("vessel BETWEEN '1' AND '5' AND lat > 3", "vessel BETWEEN '…' AND '…' AND lat > 3"),
        ("ship IN ('Борей', 'x') -- not Борей", "ship IN ('…', '…') "),
        ("file NOT LIKE '%борей_2019%' AND gear = 'trap'", "file NOT LIKE '…' AND gear = 'trap'"),
        ("upper(owner) <> 'ООО БОРЕЙ'", "upper(owner) <> '…'"),
        ("vessel <> 1_204 AND area = 'Борейский'", "vessel <> '…' AND area = 'Борейский'"),
        ("ship = E'О\\' AND Борей' AND lat > 3", "ship = '…' AND lat > 3"),
        ("lat > 3 /* a /* b */ Борей */ OR ship = $$Борей$$", "lat > 3  OR ship = '…'"),
    ],
)
def test_a_printed_subset_names_no_vessel(predicate, masked):
    assert mask_predicate(predicate, {"Борей"}) == masked
    assert mask_settings({"exclude": predicate, "n": 3}, {"Борей"}) == {"exclude": masked, "n": 3}
