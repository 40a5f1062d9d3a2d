-- Each identity (a record, a vessel-day, a haul's specimens) that both the file and the warehouse
-- have, and whether its rows are the same. A sum of hashes ignores order but not repeats.
CREATE OR REPLACE TEMP TABLE overlap AS
WITH stored AS (
    SELECT ({key}) AS identity,
           sum(md5_number_lower({figures})) AS figures,
           sum(md5_number_lower({kept})) AS kept_values,
           count(*) AS records
    FROM store.{kind}
    WHERE replaced_by IS NULL
      AND stock IN (SELECT stock FROM staged)
      AND ({key}) IN (SELECT ({key}) FROM staged WHERE fate = 'new')
    GROUP BY identity
),
given AS (
    SELECT ({key}) AS identity,
           sum(md5_number_lower({figures})) FILTER (fate = 'new') AS figures,
           sum(md5_number_lower({kept})) FILTER (fate = 'new') AS kept_values,
           min(line) FILTER (fate = 'new') AS first_line,
           min(line) FILTER (fate = 'rejected') AS bad_line
    FROM staged
    WHERE fate IN ('new', 'rejected') AND ({key}) IN (SELECT identity FROM stored)
    GROUP BY identity
)
SELECT identity, first_line, bad_line, records,
       given.kept_values <> stored.kept_values AS kept_differs,
       given.figures <> stored.figures OR ($replace AND kept_differs) AS changed
FROM stored
JOIN given USING (identity)
