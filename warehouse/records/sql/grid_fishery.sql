-- Each vessel's catch in the finest cells, in the last season that has positions.
WITH placed AS (
    SELECT store.season_of(date, season_start) AS year, upper(trim(vessel)) AS vessel,
           coalesce(area, '') AS area, lat, lon, catch_t
    FROM store.daily_reports
    JOIN store.stocks USING (stock)
    WHERE stock = $stock AND replaced_by IS NULL
      AND catch_t > 0 AND lat IS NOT NULL AND lon IS NOT NULL
)
SELECT year, vessel, area,
       floor(lat * $per_degree)::INTEGER AS row,
       floor(fmod(lon + 360, 360) * $per_degree)::INTEGER AS col,
       sum(catch_t::DECIMAL(38, 9))::DOUBLE AS catch_t
FROM placed
WHERE year = (SELECT max(year) FROM placed)
GROUP BY ALL
ORDER BY ALL
