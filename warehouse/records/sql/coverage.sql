WITH held (position, kind, source, year, records) AS (
    SELECT 1, 'daily_reports', source, season, count(*)
    FROM main.daily_reports WHERE stock = $stock GROUP BY ALL
    UNION ALL
    SELECT 2, 'hauls', survey, year, count(DISTINCT haul)
    FROM main.hauls WHERE stock = $stock GROUP BY ALL
    UNION ALL
    SELECT 3, 'strata', survey, year, count(*) FROM main.strata WHERE stock = $stock GROUP BY ALL
    UNION ALL
    SELECT 4, 'catches', source, year, count(*) FROM main.catches WHERE stock = $stock GROUP BY ALL
    UNION ALL
    SELECT 5, 'indices', series, year, count(*) FROM main.indices WHERE stock = $stock GROUP BY ALL
    UNION ALL
    SELECT 6, 'specimens', NULL, year, count(*) FROM main.specimens WHERE stock = $stock GROUP BY ALL
    UNION ALL
    SELECT 7, 'published', source, year, count(*)
    FROM main.published WHERE stock = $stock GROUP BY ALL
),
-- A column of sources may hold a different value in every record, so the small ones are pooled.
ranked AS (
    SELECT kind, source, row_number() OVER (PARTITION BY kind ORDER BY sum(records) DESC, source) AS rank
    FROM held
    GROUP BY kind, source
)
SELECT held.kind, if(rank <= 30, held.source, '…') AS source, year, sum(records)::BIGINT AS records
FROM held
JOIN ranked ON ranked.kind = held.kind AND ranked.source IS NOT DISTINCT FROM held.source
GROUP BY position, 1, 2, 3
ORDER BY position, 2, 3
