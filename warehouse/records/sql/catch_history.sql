WITH records AS (
    FROM store.catches WHERE stock = $stock AND replaced_by IS NULL
),
caught AS (
    SELECT year, catch_t, catch_n, source,
           count(DISTINCT (catch_t, catch_n)) OVER (PARTITION BY year) AS catch_sources
    FROM records
    WHERE catch_t IS NOT NULL OR catch_n IS NOT NULL
    QUALIFY row_number() OVER (
        PARTITION BY year ORDER BY catch_t DESC NULLS LAST, catch_n DESC NULLS LAST, source
    ) = 1
),
allowed AS (
    SELECT year, last(tac_t ORDER BY import, line) AS tac_t, count(DISTINCT tac_t) AS tac_sources
    FROM records
    WHERE tac_t IS NOT NULL
    GROUP BY year
),
reported AS (
    SELECT season AS year, fsum(days.catch_t ORDER BY days.date) AS reported_t,
           any_value(fleet.vessels) AS vessels
    FROM store.daily_totals AS days
    LEFT JOIN store.season_vessels AS fleet USING (stock, season)
    WHERE stock = $stock
    GROUP BY season
)
SELECT year, catch_t, catch_n, tac_t, reported_t, vessels, source,
       coalesce(catch_sources, 0) AS catch_sources, coalesce(tac_sources, 0) AS tac_sources
FROM caught
FULL JOIN allowed USING (year)
FULL JOIN reported USING (year)
ORDER BY year
