-- Each identity (a record, a vessel-day, a haul's specimens) that both the file and the warehouse
-- have, and whether its rows are the same. A sum of hashes ignores order but not repeats.
-- A single record is `completed` where the file only fills in figures that it lacked.
CREATE OR REPLACE TEMP TABLE overlap AS
WITH stored AS (
    SELECT ({key}) AS identity, min(import) AS import, count(*) AS records,
           sum({figures}) AS figures, sum({kept}) AS kept_values, any_value({single}) AS single
    FROM store.{kind}
    WHERE replaced_by IS NULL AND $any_stored
      AND stock IN (SELECT stock FROM staged)
      AND ({key}) IN (SELECT ({key}) FROM staged WHERE fate = 'new')
    GROUP BY identity
),
given AS (
    SELECT ({key}) AS identity,
           sum({figures}) FILTER (fate = 'new') AS figures,
           sum({kept}) FILTER (fate = 'new') AS kept_values,
           any_value({single}) FILTER (fate = 'new') AS single,
           min(line) FILTER (fate = 'new') AS first_line,
           min(line) FILTER (fate = 'rejected') AS bad_line
    FROM staged
    WHERE fate IN ('new', 'rejected') AND $any_stored AND ({key}) IN (SELECT identity FROM stored)
    GROUP BY identity
)
SELECT identity, import, first_line, bad_line, records,
       given.kept_values <> stored.kept_values AS kept_differs,
       given.figures <> stored.figures OR ($replace AND kept_differs) AS changed,
       given.figures <> stored.figures AND coalesce(list_bool_and(list_transform(
           stored.single, lambda figure, n: figure IS NULL
                                            OR figure IS NOT DISTINCT FROM given.single[n]
       )), false) AS completed
FROM stored
JOIN given USING (identity)
