WITH held (position, kind, source, year, records) AS ({held})
SELECT kind, sum(records), list(DISTINCT year ORDER BY year) FILTER (year IS NOT NULL)
FROM held
GROUP BY position, kind
ORDER BY position
