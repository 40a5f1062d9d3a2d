-- Each identity (a record, a vessel-day, a haul's specimens) that both the file and the warehouse
-- have, and whether its rows are the same. A sum of hashes ignores order but not repeats.
-- One is `completed` where it changes with no need to ask: the file only fills in figures that a
-- record lacked, or adds rows to a group, or takes the place of the import that loaded it.
CREATE OR REPLACE TEMP TABLE overlap AS
WITH given AS NOT MATERIALIZED (
    SELECT {key},
           sum({figures}) FILTER (fate = 'new') AS figures,
           sum({kept}) FILTER (fate = 'new') AS kept_values,
           count(*) FILTER (fate = 'new') AS given_rows,
           min(line) FILTER (fate = 'new') AS first_line,
           min(line) FILTER (fate = 'rejected') AS bad_line,
           {given_single} AS single
    FROM staged
    WHERE fate IN ('new', 'rejected') AND $any_stored
    GROUP BY {key}
),
stored AS (
    SELECT {key}, min(import) AS import, count(*) AS records,
           bool_or(list_contains($whole, import)) AS superseded,
           bool_or(list_contains($own, import)) AS own,
           sum({figures}) AS figures, sum({kept}) AS kept_values, {stored_single} AS single
    FROM store.{kind}
    WHERE replaced_by IS NULL AND $any_stored
      AND ({first_key} IS NULL OR {first_key} IN (SELECT DISTINCT {first_key} FROM staged))
      AND {not_apart}
      AND stock IN (SELECT DISTINCT stock FROM staged)
    GROUP BY {key}
)
SELECT ({stored_key}) AS identity, import, first_line, bad_line, records, given_rows,
       given.figures <> stored.figures AS differs,
       given.kept_values <> stored.kept_values AS kept_differs,
       differs OR superseded OR ($replace AND kept_differs) AS changed,
       superseded OR differs AND $adds AND NOT own OR differs AND coalesce(list_bool_and(list_transform(
           stored.single, lambda figure, n: figure IS NULL
                                            OR figure IS NOT DISTINCT FROM given.single[n]
       )), false) AS completed
FROM stored
JOIN given ON {same}
WHERE first_line IS NOT NULL
