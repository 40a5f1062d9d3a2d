-- The keys that a file has let go of, whose records other files keep in use and flagged.
SELECT DISTINCT stock, moment, name, earlier
FROM store.claims
JOIN store.imports USING (import)
SEMI JOIN (FROM ({in_use}) WHERE flags LIKE '%gone_from_file%') USING (stock, moment, name)
WHERE state = 'released' AND kind = '{kind}' AND file = $file AND stock = coalesce($stock, stock)
