WITH held (position, kind, source, year, records) AS ({held}),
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
