SELECT year, survey, stratum, stage, count(*) AS hauls,
       avg(catch_kg / swept_area_km2) AS kg_per_km2,
       avg(catch_n / swept_area_km2) AS n_per_km2
FROM hauls
WHERE stock = $stock AND swept_area_km2 > 0
GROUP BY ALL
ORDER BY ALL
