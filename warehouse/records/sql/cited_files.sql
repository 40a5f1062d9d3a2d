SELECT import, kind,
       parse_filename(file, 'both_slash') || coalesce(' [' || sheet || ']', '') AS name,
       (SELECT list(DISTINCT vessel) FROM store.daily_reports WHERE stock = $stock) AS vessels,
       sha256, rows_loaded, rows_rejected, undone_at IS NOT NULL AS undone
FROM main.imports
WHERE stock = $stock
  AND (list_contains($read::INTEGER[], import)
       OR undone_at IS NULL AND rows_loaded + rows_replaced > 0
          AND import NOT IN (SELECT import FROM store.emptied WHERE stock = $stock))
ORDER BY import
