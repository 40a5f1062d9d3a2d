-- The imports that are not undone, once for each of their stocks, oldest first.
SELECT import, stock, kind, file, sheet, sha256, options, path,
       coalesce(listed, false), coalesce(adds, false),
       sum(rows_rejected) OVER (PARTITION BY import) > 0 AS rejected,
       -- To take an import's place whole needs no leave to replace its figures.
       rows_replaced > 0 AND i.import IN (
           SELECT import FROM store.import_overlaps ANTI JOIN store.superseded USING (import, earlier)
       ) AS replaced,
       (SELECT min(later.import) FROM store.superseded AS later
        WHERE later.earlier = i.import AND later.stock = touched.stock) AS superseded_by
FROM store.imports AS i
JOIN store.import_stocks AS touched USING (import)
LEFT JOIN store.import_sources USING (import)
WHERE undone_at IS NULL
QUALIFY stock IS NOT NULL
ORDER BY import, stock
