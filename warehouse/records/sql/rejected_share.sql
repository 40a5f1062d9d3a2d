-- The share of bad rows in the files that a stock's records of a kind come from. Of a file that
-- was imported again, the last import counts.
SELECT coalesce(sum(rejected) / sum(rejected + good) FILTER (rejected > 0), 0)
FROM (
    SELECT sum(t.rows_rejected) AS rejected, sum(t.rows_loaded) AS good
    FROM store.imports AS i
    JOIN store.import_stocks AS t USING (import)
    WHERE coalesce(t.stock, $stock) = $stock
      AND list_contains(store.imports_in_use($stock, [$kind]), import)
    GROUP BY import, i.file, i.sheet
    QUALIFY import = max(import) OVER (PARTITION BY i.file, i.sheet)
)
