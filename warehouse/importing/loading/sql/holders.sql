-- The other files that hold the keys of `$dropping`, and their columns. Those of format 1 may have
-- had any.
CREATE OR REPLACE TEMP TABLE holders AS
SELECT import AS holder, stock, moment, name, bool_or(joined) AS joined,
       coalesce(any_value(columns), $every_column) AS columns
FROM ({claims})
SEMI JOIN (FROM claimed WHERE list_contains($dropping, earlier) AND (NOT shared OR $merging))
    USING (stock, moment, name)
LEFT JOIN store.import_sources USING (import)
WHERE NOT list_contains($released, import)
GROUP BY ALL;

-- The records that the file drops. One is `held` if another file has it. A row that joined a group
-- is only its own file's, and a mended row is nobody's.
CREATE OR REPLACE TEMP TABLE dropped AS
WITH chosen AS (
    SELECT id, owner, stock, moment, name, of_year, tonnes,
           bool_or(twin IS NOT NULL AND list_contains($mended, earlier)) AS mended,
           bool_or(mended_or_within) AS within, list(earlier) AS earlier
    FROM (
        SELECT *,
               list_contains($entire, earlier) OR inside AND list_contains($corrected, earlier)
                   OR twin IS NOT NULL AND list_contains($mended, earlier) AS mended_or_within
        FROM gone
    )
    WHERE mended_or_within OR list_contains($cut, earlier)
    GROUP BY ALL
)
SELECT *, NOT mended AND EXISTS (
           FROM holders AS h
           WHERE (h.stock, h.moment, h.name) = (chosen.stock, chosen.moment, chosen.name)
             AND (holder = owner OR NOT h.joined AND NOT beside)
       ) AS held,
       within AND ($withdraw OR list_has_any(earlier, $whole)) AS goes
FROM chosen
JOIN (
    SELECT id, bool_or(state IS NOT NULL) AS beside
    FROM chosen
    LEFT JOIN (SELECT * RENAME (import AS owner) FROM store.claims WHERE state = 'joined')
        USING (owner, stock, moment, name)
    GROUP BY id
) USING (id);
