WITH held (position, kind, year, records) AS (
    SELECT 1, 'daily_reports', season, reports FROM store.daily_totals WHERE stock = $stock
    UNION ALL
    SELECT DISTINCT ON (year, survey, haul) 2, 'hauls', year, 1 FROM main.hauls WHERE stock = $stock
    UNION ALL
    SELECT 3, 'strata', year, 1 FROM main.strata WHERE stock = $stock
    UNION ALL
    SELECT 4, 'catches', year, 1 FROM main.catches WHERE stock = $stock
    UNION ALL
    SELECT 5, 'indices', year, 1 FROM main.indices WHERE stock = $stock
    UNION ALL
    SELECT 6, 'specimens', year, 1 FROM main.specimens WHERE stock = $stock
    UNION ALL
    SELECT 7, 'published', year, 1 FROM main.published WHERE stock = $stock
)
SELECT kind, sum(records), list(DISTINCT year ORDER BY year) FILTER (year IS NOT NULL)
FROM held
GROUP BY position, kind
ORDER BY position
