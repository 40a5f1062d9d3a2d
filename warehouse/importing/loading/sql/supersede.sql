INSERT INTO store.superseded
SELECT $import, import, stock,
       (import, stock) NOT IN (
           SELECT DISTINCT (import, stock) FROM store.{kind} WHERE replaced_by IS NULL
       )
FROM store.import_stocks
WHERE list_contains($whole, import) AND stock = coalesce($stock, stock);

INSERT INTO store.import_overlaps SELECT $import, unnest($whole::INTEGER[]);
