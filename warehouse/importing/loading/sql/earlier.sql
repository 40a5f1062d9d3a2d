SELECT import, file, sheet, sha256, options, path, columns, coalesce(listed, false),
       coalesce(adds, false),
       (SELECT sum(rows_read) FROM store.import_stocks AS t WHERE t.import = i.import)
FROM store.imports AS i
LEFT JOIN store.import_sources USING (import)
WHERE kind = $kind AND undone_at IS NULL
  AND import IN (
      SELECT import
      FROM store.import_stocks
      ANTI JOIN (SELECT earlier AS import, stock FROM store.superseded) USING (import, stock)
      WHERE stock = coalesce($stock, stock)
  )
ORDER BY import
