SELECT season, vessel, count(DISTINCT date) AS days, round(sum(catch_t), 1) AS total_t
FROM daily_reports
WHERE stock = $stock
GROUP BY season, vessel
QUALIFY season = max(season) OVER ()
ORDER BY total_t DESC
