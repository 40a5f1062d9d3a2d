INSERT INTO store.import_overlaps SELECT DISTINCT $import, import FROM overlap;

INSERT INTO store.claims
SELECT DISTINCT $import, stock, moment, name, 'held', NULL
FROM (SELECT {place} FROM staged WHERE fate = 'known' AND EXISTS (FROM overlap))
UNION ALL
SELECT DISTINCT $import, stock, moment, name, 'joined', NULL FROM apart WHERE $adds;

UPDATE store.{kind}
SET replaced_by = $import
FROM overlap
WHERE changed AND bad_line IS NULL
  AND replaced_by IS NULL AND {not_apart}
  AND ({key}) IS NOT DISTINCT FROM identity;
