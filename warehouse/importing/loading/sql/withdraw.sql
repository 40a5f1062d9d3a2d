INSERT INTO store.import_overlaps
SELECT DISTINCT $import, owner FROM dropped WHERE goes
UNION
SELECT DISTINCT $import, unnest(earlier) FROM dropped WHERE goes;

UPDATE store.{kind}
SET replaced_by = $import
WHERE rowid IN (SELECT id FROM dropped WHERE goes AND NOT held UNION SELECT id FROM carried);

INSERT INTO store.{kind} BY NAME
SELECT * EXCLUDE (id), $import AS import, 0 AS line FROM carried WHERE {complete};

INSERT INTO store.claims
SELECT DISTINCT $import, stock, moment, name, 'released', unnest(earlier) FROM dropped WHERE goes
UNION ALL
SELECT DISTINCT $import, stock, moment, name, if($spare, 'spared', 'lapsed'), unnest(earlier)
FROM dropped
WHERE NOT goes OR held AND id NOT IN (SELECT id FROM carried);

-- The editions before a superseded one let go of all that it held.
INSERT INTO store.claims
SELECT DISTINCT $import, stock, moment, name, 'released', holder
FROM claimed, (SELECT unnest($forebears::INTEGER[]) AS holder)
WHERE list_contains($whole, earlier) AND NOT shared;
