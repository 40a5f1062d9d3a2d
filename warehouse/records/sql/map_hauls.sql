-- Hauls pooled in cells of a grid, each drawn at the mean position of its hauls.
WITH whole_hauls AS (
    SELECT avg($west + fmod(lon - $west + 720, 360)) AS x, avg(lat) AS lat,
           sum(catch_kg / nullif(swept_area_km2, 0)) AS kg_per_km2,
           sum(catch_n / nullif(swept_area_km2, 0)) AS n_per_km2
    FROM subset
    GROUP BY year, survey, haul
)
SELECT avg(x) AS x, avg(lat) AS lat, count(*) AS records,
       avg(kg_per_km2) AS kg_per_km2, avg(n_per_km2) AS n_per_km2
FROM whole_hauls
WHERE x <= $east AND lat BETWEEN $south AND $north
GROUP BY floor((x - $west) / $lon_step), floor((lat - $south) / $lat_step)
ORDER BY 1, 2
