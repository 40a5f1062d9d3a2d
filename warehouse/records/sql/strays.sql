-- A stock's records in use that the imports `$current` do not hold as they are, by import.
-- What an import of format 1 skipped is not known, so all that it overlapped counts as held.
WITH held AS (
    SELECT stock, moment, name, max(import) AS latest,
           if(bool_or(columns IS NULL), NULL, list_distinct(flatten(list(columns)))) AS given
    FROM ({claims})
    LEFT JOIN store.import_sources USING (import)
    WHERE stock = $stock AND list_contains($current, import)
    GROUP BY ALL
),
unknown AS (
    SELECT earlier
    FROM store.import_overlaps
    ANTI JOIN store.import_sources USING (import)
    WHERE list_contains($current, import)
),
strays AS (
    SELECT record.*, coalesce(flags LIKE '%gone_from_file%', false) AS lapsed,
           latest IS NOT NULL AND coalesce((import > latest AND line > 0) OR {other_cells}, false)
               AS in_part,
           latest IS NOT NULL AND NOT in_part AS elsewhere
    FROM ({in_use}) AS record
    LEFT JOIN held USING (stock, moment, name)
    WHERE stock = $stock AND import NOT IN (FROM unknown)
      AND (latest IS NULL OR in_part OR lapsed)
)
SELECT max(import), file, path, bool_or(coalesce(listed, false)), in_part, lapsed, elsewhere,
       {tally}
FROM strays
JOIN (SELECT import, file FROM store.imports) USING (import)
LEFT JOIN store.import_sources USING (import)
GROUP BY file, path, in_part, lapsed, elsewhere
ORDER BY ALL
