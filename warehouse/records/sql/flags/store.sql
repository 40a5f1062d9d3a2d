-- Write only the flags that have changed.
UPDATE store.{kind} AS r
SET flags = changed.flags
FROM (
    SELECT id, now.flags
    FROM (
        SELECT id, string_agg(DISTINCT flag, ', ' ORDER BY flag) AS flags
        FROM temp.flagged GROUP BY id
    ) AS now
    FULL JOIN (
        SELECT rowid AS id, flags FROM store.{kind}
        WHERE stock = $stock AND replaced_by IS NULL AND flags IS NOT NULL
    ) AS before USING (id)
    WHERE now.flags IS DISTINCT FROM before.flags
) AS changed
WHERE r.rowid = changed.id
