-- For each earlier import that holds records which the file lacks, the fields of `Evidence`.
WITH period AS (
    SELECT min(moment) AS first, max(moment) AS last, count(*) FILTER (fresh) AS fresh,
           count(*) FILTER (NOT known) AS unknown
    FROM filed
    WHERE good
),
held AS (
    SELECT earlier, count(*) FILTER (shared) AS shared, count(*) FILTER (known) AS known,
           min(moment) AS since, max(moment) AS until
    FROM claimed
    GROUP BY earlier
),
lacking AS (
    SELECT earlier, count(*) AS gone, count(*) FILTER (inside) AS inside,
           count(*) FILTER (twinned) AS twins, count(*) FILTER (twinned AND inside) AS twins_inside,
           count(*) FILTER (NOT twinned AND NOT inside) AS outside,
           count(*) FILTER (NOT twinned AND inside AND familiar) AS holes
    FROM (
        SELECT earlier, bool_or(inside) AS inside, bool_or(twin IS NOT NULL) AS twinned,
               bool_or(familiar) AS familiar
        FROM gone
        GROUP BY earlier, stock, moment, name
    )
    GROUP BY earlier
)
SELECT earlier, shared, known, gone, inside, outside, holes, twins, twins_inside,
       (SELECT count(DISTINCT twin) FROM gone AS g WHERE g.earlier = held.earlier AND slip),
       fresh, unknown, first <= since AND last >= until, first >= since AND last <= until
FROM held
JOIN lacking USING (earlier)
CROSS JOIN period
