-- running_total and position_jump, which follow each vessel's reports in the order of time.
INSERT INTO temp.flagged
WITH reports AS NOT MATERIALIZED (
    SELECT rowid AS id, vessel, date, catch_t, lat, lon,
           store.season_of(date, $season_start) AS season, month(date) AS month
    FROM store.daily_reports
    WHERE stock = $stock AND replaced_by IS NULL
),
-- Sorting millions of reports is slow, so a large stock's vessel-seasons are screened first:
-- for a month of steadily growing catches, or two months' positions that span a day's run.
months AS (
    SELECT vessel, season, min(date) AS first, count(*) AS n,
           corr(catch_t, dayofmonth(date)) AS growth,
           min(lat) AS south, max(lat) AS north,
           min(if(lon < 0, lon + 360, lon)) AS west, max(if(lon < 0, lon + 360, lon)) AS east
    FROM reports
    GROUP BY vessel, season, month
),
screened AS (
    SELECT DISTINCT vessel, season
    FROM months
    WINDOW pair AS (PARTITION BY vessel ORDER BY first ROWS 1 PRECEDING)
    QUALIFY NOT $screen
        OR (n >= 5 AND growth > 0.8 AND NOT isnan(growth))
        OR $day_km / 111.2 < sqrt(
            (max(north) OVER pair - min(south) OVER pair) ** 2
            + ((max(east) OVER pair - min(west) OVER pair)
               * cos(radians(greatest(min(south) OVER pair, -max(north) OVER pair, 0)))) ** 2
        )
),
steps AS MATERIALIZED (
    SELECT id, vessel, season, month, catch_t,
           if(date > lag(date) OVER track, sign(catch_t - lag(catch_t) OVER track), 0) AS change
    FROM reports
    SEMI JOIN screened USING (vessel, season)
    WINDOW track AS (PARTITION BY vessel, season ORDER BY date, catch_t)
),
-- A running total falls only when it starts again. Daily catches fall as often as they rise.
totals AS (
    SELECT vessel, season, month,
           count(*) FILTER (change > 0) AS rises, count(*) FILTER (change < 0) AS falls
    FROM steps
    GROUP BY GROUPING SETS ((vessel, season), (vessel, season, month))
    HAVING rises >= if(month IS NULL, 6, 10) + 5 * falls AND max(catch_t) >= 3 * min(catch_t)
),
legs AS (
    SELECT id, lat, lon, date,
           lag({{'lat': lat, 'lon': lon, 'date': date}}) OVER track AS a,
           lag({{'lat': lat, 'lon': lon, 'date': date}}, 2) OVER track AS b
    FROM reports
    SEMI JOIN screened USING (vessel, season)
    WHERE lat IS NOT NULL AND lon IS NOT NULL
    WINDOW track AS (PARTITION BY vessel ORDER BY date, id)
)
SELECT id, 'running_total'
FROM steps AS s
SEMI JOIN totals AS t
    ON t.vessel = s.vessel AND t.season = s.season AND coalesce(t.month, s.month) = s.month
UNION ALL
-- The return from one stray position is no second jump.
SELECT id, 'position_jump'
FROM legs
WHERE a IS NOT NULL
  AND {km_from_a} > $day_km * greatest(date - a.date, 1)
  AND (b IS NULL OR {km_from_b} > $day_km * greatest(date - a.date, 1))
