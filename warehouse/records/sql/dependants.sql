-- The later imports that changed records, and either leant on this one or have loaded anew what it
-- withdrew.
WITH withdrawn AS (
    SELECT {place} FROM store.{kind} WHERE replaced_by = $import
),
later AS (
    SELECT import FROM store.import_overlaps WHERE earlier = $import
    UNION
    SELECT import
    FROM ({in_use})
    SEMI JOIN withdrawn USING (stock, moment, name)
    WHERE import > $import
)
SELECT import, file
FROM store.imports
SEMI JOIN later USING (import)
WHERE undone_at IS NULL
  AND import IN (SELECT import FROM store.import_stocks WHERE rows_loaded + rows_replaced > 0)
ORDER BY import DESC
