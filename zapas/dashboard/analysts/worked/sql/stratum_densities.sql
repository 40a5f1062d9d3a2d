SELECT year, survey, stratum, stage, count(*) AS hauls,
       avg(catch_kg / swept_area_km2) AS kg_per_km2,
       avg(catch_n / swept_area_km2) AS n_per_km2
FROM hauls
WHERE stock = $stock AND swept_area_km2 > 0
GROUP BY ALL
UNION ALL
-- Tows have their catch in specimens. A tow with none caught nothing.
SELECT year, survey, stratum, NULL, count(*), NULL, avg(animals / swept_area_km2)
FROM (
    SELECT t.year, t.survey, t.stratum, t.haul, t.swept_area_km2,
           sum(if(s.haul IS NULL, 0, coalesce(s.sampling_factor, 1))) AS animals
    FROM tows AS t
    LEFT JOIN specimens AS s
        ON s.stock = t.stock AND s.year = t.year AND s.haul = t.haul
        AND coalesce(s.survey = t.survey, true)
    WHERE t.stock = $stock AND t.swept_area_km2 > 0
    GROUP BY ALL
)
GROUP BY ALL
ORDER BY ALL
