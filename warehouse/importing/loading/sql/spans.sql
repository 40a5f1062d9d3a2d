-- The earlier imports that reach into the file's period.
WITH period AS (
    SELECT stock, min(moment) AS first, max(moment) AS last
    FROM (SELECT stock, moment FROM (SELECT {place} FROM staged) UNION ALL FROM blank_years)
    GROUP BY stock
),
spans AS (
    SELECT import, stock, min(moment) AS first, max(moment) AS last FROM ({claims}) GROUP BY ALL
)
SELECT DISTINCT import
FROM spans
JOIN period USING (stock)
WHERE spans.first <= period.last AND spans.last >= period.first
