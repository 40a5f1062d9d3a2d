SELECT import, kind, parse_filename(file, 'both_slash'), sha256, rows_loaded, rows_rejected
FROM main.imports
WHERE stock = $stock AND undone_at IS NULL AND rows_loaded + rows_replaced > 0
ORDER BY import
