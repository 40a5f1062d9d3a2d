WITH reported AS (
    SELECT season AS year, fsum(days.catch_t ORDER BY days.date) AS reported_t,
           any_value(fleet.vessels) AS vessels
    FROM store.daily_totals AS days
    LEFT JOIN store.season_vessels AS fleet USING (stock, season)
    WHERE stock = $stock
    GROUP BY season
)
SELECT year, catch_t, catch_n, tac_t, reported_t, vessels, source,
       coalesce(catch_sources, 0) AS catch_sources, coalesce(tac_sources, 0) AS tac_sources
FROM (FROM store.fishery_years WHERE stock = $stock)
FULL JOIN reported USING (year)
ORDER BY year
