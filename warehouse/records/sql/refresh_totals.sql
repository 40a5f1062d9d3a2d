DELETE FROM store.daily_totals WHERE stock = $stock;

INSERT INTO store.daily_totals
SELECT stock, store.season_of(date, season_start), date,
       reports, vessels, catch_t, effort, catch_with_effort_t
FROM (
    SELECT stock, date, count(*) AS reports, count(DISTINCT vessel) AS vessels,
           fsum(catch_t) AS catch_t, fsum(effort) AS effort,
           fsum(catch_t) FILTER (effort > 0) AS catch_with_effort_t
    FROM store.daily_reports
    WHERE stock = $stock AND replaced_by IS NULL
    GROUP BY stock, date
)
JOIN store.stocks USING (stock)
ORDER BY date;

DELETE FROM store.season_vessels WHERE stock = $stock;

INSERT INTO store.season_vessels
SELECT stock, season, count(DISTINCT vessel)
FROM store.daily_reports
JOIN store.daily_totals USING (stock, date)
WHERE stock = $stock AND replaced_by IS NULL
GROUP BY stock, season;
