-- Hauls or tows in another unit than their survey's others, or of another year than their date's.
INSERT INTO temp.flagged
WITH hauls AS MATERIALIZED (
    SELECT rowid AS id, year, coalesce(survey, '') AS survey, {stage} AS stage, date,
           swept_area_km2 AS swept, ln(nullif({catch}, 0) / nullif(swept_area_km2, 0)) AS level
    FROM store.{kind}
    WHERE stock = $stock AND replaced_by IS NULL
),
-- Densities spread widely, but without a break. Two units make two heaps with a gap between.
ranked AS MATERIALIZED (
    SELECT id, year, survey, stage, level, level - lag(level) OVER rising AS gap,
           row_number() OVER rising - 1 AS below, count(*) OVER alike AS caught
    FROM hauls
    WHERE level IS NOT NULL
    WINDOW alike AS (PARTITION BY year, survey, stage), rising AS (alike ORDER BY level, id)
),
heaps AS (
    SELECT id, r.level >= edge AS is_upper,
           median(r.level) FILTER (r.level >= edge) OVER alike
               - median(r.level) FILTER (r.level < edge) OVER alike AS apart
    FROM ranked AS r
    JOIN (
        SELECT year, survey, stage, arg_max(level, gap) AS edge
        FROM ranked
        WHERE gap > ln($gap) AND least(below, caught - below) >= $heap
        GROUP BY ALL
    ) AS e ON (r.year, r.survey, r.stage) IS NOT DISTINCT FROM (e.year, e.survey, e.stage)
    WINDOW alike AS (PARTITION BY r.year, r.survey, r.stage)
),
periods AS (
    SELECT survey, year, min(date) AS first, max(date) AS last
    FROM hauls
    WHERE year = year(date)
    GROUP BY ALL
)
SELECT id, 'far_catch' FROM heaps WHERE is_upper AND apart > ln($year_factor)
UNION ALL
SELECT id, 'swept_scale' FROM hauls WHERE swept > 0
QUALIFY abs(ln(swept / quantile_disc(swept, 0.5) OVER (PARTITION BY survey))) > ln($swept_factor)
UNION ALL
SELECT id, 'other_year' FROM hauls AS h
WHERE abs(year - year(date)) > 1 OR year <> year(date) AND EXISTS (
    FROM periods AS p WHERE p.survey = h.survey AND h.date BETWEEN first AND last
)
