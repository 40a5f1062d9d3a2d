-- The fleet's totals for each day. An excluded report counts in catch_t and nowhere else, and a
-- report with no positive effort is in neither of the last two columns.
-- Sums are decimal, and so exact: they do not depend on the order of rows or on threads.
SELECT date,
       sum(catch_t)::DOUBLE AS catch_t,
       coalesce(sum(catch_t) FILTER (NOT excluded), 0)::DOUBLE AS included_catch_t,
       count(DISTINCT vessel) FILTER (NOT excluded) AS vessel_days,
       coalesce(sum(catch_t) FILTER (NOT excluded AND effort > 0), 0)::DOUBLE AS catch_with_effort_t,
       coalesce(sum(effort) FILTER (NOT excluded AND effort > 0), 0)::DOUBLE AS effort
FROM (
    SELECT date, vessel, excluded,
           catch_t::DECIMAL(38, 18) AS catch_t,
           effort::DECIMAL(38, 18) AS effort
    FROM subset
)
GROUP BY date
ORDER BY date
