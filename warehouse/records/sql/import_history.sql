SELECT import, kind, concat_ws(', ', file, sheet) AS file,
       coalesce(string_agg(stock, ', ' ORDER BY stock), '') AS stocks,
       sum(rows_loaded)::BIGINT AS loaded, sum(rows_skipped)::BIGINT AS skipped,
       sum(rows_rejected)::BIGINT AS rejected, sum(rows_replaced)::BIGINT AS replaced,
       imported_at, undone_at IS NOT NULL AS undone
FROM main.imports
GROUP BY ALL
ORDER BY import DESC
LIMIT $most
