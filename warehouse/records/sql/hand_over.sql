UPDATE store.{kind} SET replaced_by = $import WHERE replaced_by = $pending;

UPDATE store.superseded
SET import = $import
WHERE import = $pending AND earlier IN (SELECT import FROM store.imports WHERE kind = '{kind}');

INSERT INTO store.import_overlaps
SELECT import, earlier FROM store.superseded WHERE import = $import;

UPDATE store.import_stocks
SET rows_replaced = rows_replaced + $records
WHERE import = $import AND stock = $stock;
