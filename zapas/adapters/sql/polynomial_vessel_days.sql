-- One row for each vessel and day. Part of a day's catch would understate the day, so one excluded
-- operation excludes the whole of it, and one with no effort leaves the day with none.
-- Sums are decimal, and so exact: they do not depend on the order of rows or on threads.
SELECT date, vessel,
       sum(catch_t::DECIMAL(38, 18))::DOUBLE AS catch_t,
       CASE WHEN bool_and(coalesce(effort, 0) > 0)
            THEN sum(effort::DECIMAL(38, 18))::DOUBLE END AS effort,
       bool_or(excluded) AS excluded
FROM subset
GROUP BY date, vessel
ORDER BY date, vessel
