SELECT season, date_trunc('week', date)::DATE AS week,
       sum(catch_t) FILTER (effort > 0) / nullif(sum(effort), 0) AS t_per_effort,
       sum(sum(catch_t)) OVER (PARTITION BY season ORDER BY week) AS cumulative_t
FROM daily_reports
WHERE stock = $stock
GROUP BY season, week
ORDER BY season, week
