-- Each day's totals for every gear, from reports not excluded. Sums are decimal, and so exact.
SELECT date, gear,
       count(*) AS reports,
       sum(catch_t)::DOUBLE AS catch_t,
       coalesce(sum(catch_t) FILTER (effort > 0), 0)::DOUBLE AS catch_with_effort_t,
       coalesce(sum(effort) FILTER (effort > 0), 0)::DOUBLE AS effort
FROM (
    SELECT date, gear, catch_t::DECIMAL(38, 18) AS catch_t, effort::DECIMAL(38, 18) AS effort
    FROM subset
    WHERE NOT excluded
)
GROUP BY ALL
ORDER BY ALL
