-- A year's first row carries its sums. Figures that must not count are already blank.
-- A year with a bad row has no known sum, so all its rows are bad.
SELECT * REPLACE (
    fsum(catch_t) OVER same_year AS catch_t,
    fsum(catch_n) OVER same_year AS catch_n,
    fsum(tac_t) OVER same_year AS tac_t,
    if(count(*) OVER same_year = 1, kept, map_from_entries(list_filter(
        map_entries(kept), lambda entry: list_contains([{carried}], entry.key)
    ))) AS kept,
    coalesce(reason, {unsummed}) AS reason
)
FROM ({rows})
WINDOW same_year AS (PARTITION BY stock, year, source)
