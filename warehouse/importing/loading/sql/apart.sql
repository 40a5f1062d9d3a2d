-- Rows in the file's groups that are left out of the comparison, because they are another file's
-- and this one does not repeat them. With `$adds` that is any row not of `$own`; without, one that
-- was added to its group.
INSERT INTO apart
WITH given AS (
    SELECT {place}, {figures} AS figures, count(*) AS times
    FROM staged
    WHERE fate = 'new'
    GROUP BY ALL
),
stored AS (
    SELECT id, import, stock, moment, name, {figures} AS figures,
           NOT list_contains($own, import) AND ($adds OR state IS NOT NULL) AS others
    FROM ({in_use})
    SEMI JOIN given USING (stock, moment, name)
    LEFT JOIN (SELECT DISTINCT * EXCLUDE (earlier) FROM store.claims WHERE state = 'joined')
        USING (import, stock, moment, name)
)
SELECT id, stock, moment, name
FROM stored
LEFT JOIN given USING (stock, moment, name, figures)
QUALIFY others AND coalesce(times, 0)
    < row_number() OVER (PARTITION BY stock, moment, name, figures ORDER BY others, id)
