-- Each day's totals for every combination of the factors' levels, from reports not excluded.
-- A vessel-day is shared equally among its reports. Sums are decimal, and so exact.
SELECT date, {factors},
       sum(catch_t)::DOUBLE AS included_catch_t,
       sum(share_of_day)::DOUBLE AS vessel_days,
       coalesce(sum(catch_t) FILTER (effort > 0), 0)::DOUBLE AS catch_with_effort_t,
       coalesce(sum(effort) FILTER (effort > 0), 0)::DOUBLE AS effort
FROM (
    SELECT date, {levels},
           catch_t::DECIMAL(38, 18) AS catch_t,
           effort::DECIMAL(38, 18) AS effort,
           (1 / count(*) OVER (PARTITION BY date, vessel))::DECIMAL(38, 18) AS share_of_day
    FROM subset
    WHERE NOT excluded
)
GROUP BY ALL
ORDER BY ALL
