-- unfinished_year: the last catch of a source, where it is a small part of both the catch before
-- and its own TAC, and zeros at the end beside a TAC. A TAC of zero tells of a closure.
INSERT INTO temp.flagged
WITH allowed AS (
    SELECT year, max(tac_t) AS tac_t FROM store.catches
    WHERE stock = $stock AND replaced_by IS NULL GROUP BY year
),
caught AS (
    SELECT rowid AS id, year, source, catch_t, catch_n, coalesce(catch_t, catch_n) AS amount
    FROM store.catches
    WHERE stock = $stock AND replaced_by IS NULL AND coalesce(catch_t, catch_n) IS NOT NULL
)
SELECT id, 'unfinished_year'
FROM caught LEFT JOIN allowed USING (year)
WINDOW past AS (PARTITION BY source ORDER BY year),
       later AS (PARTITION BY source ORDER BY year DESC)
QUALIFY (max(amount) OVER later = 0 AND tac_t > 0)
     OR (row_number() OVER later = 1
         AND coalesce(catch_t < $part * lag(catch_t) OVER past, catch_n < $part * lag(catch_n) OVER past)
         AND coalesce(catch_t < $part * tac_t, tac_t > 0, true))
