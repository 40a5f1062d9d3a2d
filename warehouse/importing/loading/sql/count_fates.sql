-- What became of each stock's rows. Bad rows of no stock in the warehouse count under a null one.
WITH fates AS (
    SELECT CASE WHEN list_contains($stocks, stock) THEN stock END AS owner,
           sum(n) FILTER (fate IN ('new', 'changed', 'completed')) AS loaded,
           sum(n) FILTER (fate IN ('known', 'added')) AS skipped,
           sum(n) FILTER (fate = 'rejected') AS rejected
    FROM (SELECT stock, fate, count(*) AS n FROM staged GROUP BY ALL)
    GROUP BY owner
),
replacements AS (
    SELECT identity[1] AS owner, sum(records) AS replaced
    FROM overlap
    WHERE changed AND bad_line IS NULL
    GROUP BY owner
)
SELECT owner, coalesce(loaded, 0), coalesce(skipped, 0), coalesce(rejected, 0),
       coalesce(replaced, 0)
FROM fates
LEFT JOIN replacements USING (owner)
ORDER BY owner
