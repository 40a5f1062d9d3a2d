INSERT INTO store.superseded
SELECT $pending, import, stock, true
FROM store.import_stocks
ANTI JOIN store.emptied USING (import, stock)
JOIN store.imports USING (import)
WHERE stock = $stock AND undone_at IS NULL
