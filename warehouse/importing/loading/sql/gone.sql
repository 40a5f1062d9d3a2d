-- What each of the imports `$near` holds. Of those in `$all_stocks`, in every stock that is asked
-- for; of the others, in the stocks that the file has.
CREATE OR REPLACE TEMP TABLE claimed AS
SELECT import AS earlier, stock, moment, name, coalesce(good, false) AS shared,
       coalesce(known, false) AS known, good IS NOT NULL AS mentioned
FROM (
    SELECT DISTINCT import, stock, moment, name
    FROM ({claims})
    WHERE list_contains($near, import) AND stock = coalesce($stock, stock)
      AND (list_contains($all_stocks, import) OR stock IN (SELECT stock FROM filed))
)
LEFT JOIN filed USING (stock, moment, name);

-- Their records in use that the file lacks. One is `inside` the period that the file covers, unless
-- it is of a first day that two exports have split between them. Its `twin` is a new row with the
-- same figures under another date or name: on the same line, or else the only one like it.
CREATE OR REPLACE TEMP TABLE gone AS
WITH period AS (
    SELECT min(moment) AS first, max(moment) AS last
    FROM (SELECT stock, moment FROM filed WHERE good UNION ALL FROM blank_years)
),
spans AS (
    SELECT earlier, min(moment) AS since, max(moment) AS until FROM claimed GROUP BY earlier
),
records AS MATERIALIZED (
    SELECT earlier, id, import AS owner, stock, moment, name, line, of_year, tonnes, shared,
           mentioned, {figures} AS figures
    FROM claimed
    JOIN ({in_use}) USING (stock, moment, name)
    WHERE earlier IN (SELECT earlier FROM claimed WHERE NOT shared)
),
arrived AS MATERIALIZED (
    SELECT {place}, line, {figures} AS figures FROM staged WHERE fate IN ('new', 'changed')
),
alike AS MATERIALIZED (
    SELECT *,
           count(*) OVER (PARTITION BY earlier, stock, figures, moment) = 1 AS alone_then,
           count(*) OVER (PARTITION BY earlier, stock, figures, name) = 1 AS alone_there
    FROM records
    SEMI JOIN arrived USING (stock, figures)
    QUALIFY NOT shared
),
pairs AS (
    SELECT old.*, new.moment AS new_moment, new.name AS new_name, new.line AS new_line
    FROM alike AS old JOIN arrived AS new USING (stock, figures, line)
    WHERE old.moment = new.moment OR old.name = new.name
    UNION ALL
    SELECT old.*, new.moment, new.name, new.line
    FROM (FROM alike WHERE alone_then) AS old JOIN arrived AS new USING (stock, figures, moment)
    UNION ALL
    SELECT old.*, new.moment, new.name, new.line
    FROM (FROM alike WHERE alone_there) AS old
    JOIN arrived AS new USING (stock, figures, name)
    JOIN spans USING (earlier)
    WHERE new.moment BETWEEN since AND until
),
twins AS (
    SELECT earlier, id, min(new_line) AS twin, bool_or({slip}) AS slip
    FROM pairs
    JOIN spans USING (earlier)
    LEFT JOIN (SELECT DISTINCT earlier, name AS new_name, true AS usual FROM claimed)
        USING (earlier, new_name)
    GROUP BY ALL
)
SELECT earlier, id, owner, stock, moment, name, of_year, tonnes, twin,
       coalesce(slip, false) AS slip,
       mentioned OR moment BETWEEN first AND last
           AND NOT ({daily} AND moment = first AND since < first AND until < last) AS inside,
       NOT {recurring} OR name IN (SELECT name FROM filed) AS familiar
FROM records
JOIN spans USING (earlier)
LEFT JOIN twins USING (earlier, id)
CROSS JOIN period
WHERE NOT shared;
