-- Records that a corrected file has dropped, unless a later import held them or let them stay.
INSERT INTO temp.flagged
SELECT id, 'gone_from_file'
FROM ({in_use}) AS record
JOIN (
    SELECT stock, moment, name, max(import) FILTER (state = 'lapsed') AS since
    FROM store.claims
    WHERE stock = $stock AND state <> 'released'
      AND import IN (SELECT import FROM store.imports WHERE kind = '{kind}')
    GROUP BY ALL
    HAVING since = max(import)
) USING (stock, moment, name)
WHERE record.import < since
