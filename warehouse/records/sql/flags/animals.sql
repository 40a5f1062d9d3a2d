-- Claws out of proportion, factors under one, and animals whose tow is not among the stock's.
INSERT INTO temp.flagged
WITH animals AS NOT MATERIALIZED (
    SELECT rowid AS id, * FROM store.specimens WHERE stock = $stock AND replaced_by IS NULL
),
tows AS MATERIALIZED (
    SELECT year, survey, haul FROM store.tows WHERE stock = $stock AND replaced_by IS NULL
),
samples AS MATERIALIZED (
    SELECT DISTINCT import, year, survey, haul FROM animals WHERE EXISTS (FROM tows)
),
-- With no haul, an animal is from the commercial catch, unless it is plainly a survey's.
strays AS (
    FROM samples AS s
    WHERE haul IS NOT NULL AND NOT EXISTS (
        FROM tows AS t
        WHERE t.year = s.year AND t.haul = s.haul AND coalesce(t.survey = s.survey, true)
    )
    UNION ALL
    FROM samples AS s
    WHERE haul IS NULL AND (
        EXISTS (FROM tows AS t WHERE t.year = s.year AND t.survey = s.survey)
        OR EXISTS (FROM samples AS o WHERE o.import = s.import AND o.year = s.year AND o.haul NOT NULL)
    )
)
SELECT id, 'claw_scale' FROM animals
WHERE chela_height_mm / carapace_width_mm NOT BETWEEN $least_claw AND $most_claw
UNION ALL
SELECT id, 'small_factor' FROM animals WHERE sampling_factor < 1
UNION ALL
SELECT id, 'no_tow' FROM animals AS a SEMI JOIN strays AS s
    ON a.import = s.import AND a.year = s.year
   AND a.survey IS NOT DISTINCT FROM s.survey AND a.haul IS NOT DISTINCT FROM s.haul
