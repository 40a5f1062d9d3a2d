-- What other files hold of the records that go: the record that they last loaded, if the dropped one
-- had replaced it, and in any case only the columns that they have.
CREATE OR REPLACE TEMP TABLE carried AS
WITH going AS (
    SELECT id, owner, stock, moment, name, list(holder) AS holding,
           flatten(list(columns)) AS given, max(holder) AS latest
    FROM dropped
    JOIN holders USING (stock, moment, name)
    WHERE goes AND held
    GROUP BY ALL
),
editions AS (
    SELECT id, given, holding, r.*, r.row = id AS in_use,
           max(import) FILTER (list_contains(holding, import) AND latest < owner)
               OVER (PARTITION BY id) AS before
    FROM going
    JOIN (SELECT rowid AS row, {place}, * EXCLUDE (stock) FROM store.{kind}) AS r
        USING (stock, moment, name)
)
SELECT DISTINCT ON (row) id, stock, {cells}, kept
FROM editions
WHERE if(before IS NULL, in_use, import = before)
  AND id IN (SELECT id FROM editions WHERE before IS NOT NULL OR in_use AND ({other_cells}))
