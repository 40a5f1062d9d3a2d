-- A file that takes an import's place may change whatever that one held, whoever loaded it.
UPDATE overlap
SET completed = true
WHERE changed AND first_line IN (
    SELECT line
    FROM (SELECT {place}, line FROM staged)
    SEMI JOIN (FROM ({claims}) WHERE list_contains($whole, import)) USING (stock, moment, name)
)
