SELECT season, count(*) AS reports, count(DISTINCT vessel) AS vessels,
       round(sum(catch_t), 1) AS catch_t, sum(effort) AS effort,
       sum(catch_t) FILTER (effort > 0) / nullif(sum(effort), 0) AS t_per_effort
FROM daily_reports
WHERE stock = $stock
GROUP BY season
ORDER BY season
