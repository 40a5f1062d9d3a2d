-- Tows pooled in cells of a grid, each drawn at the mean position of its tows. A cell has no weight
-- if one of its tows has none, since the others would mostly be the empty ones.
WITH caught AS (
    SELECT $west + fmod(lon - $west + 720, 360) AS x, lat, c.catch_kg, c.catch_n,
           nullif(swept_area_km2, 0) AS swept, nullif(effort, 0) AS effort
    FROM subset AS t
    JOIN ({catches}) AS c
      ON c.year = t.year AND c.haul = t.haul AND c.survey IS NOT DISTINCT FROM t.survey
)
SELECT avg(x) AS x, avg(lat) AS lat, count(*) AS records,
       if(count(catch_kg) = count(*), avg(catch_kg / swept), NULL) AS kg_per_km2,
       avg(catch_n / swept) AS n_per_km2, avg(catch_n / effort) AS n_per_effort
FROM caught
WHERE x <= $east AND lat BETWEEN $south AND $north
GROUP BY floor((x - $west) / $lon_step), floor((lat - $south) / $lat_step)
ORDER BY 1, 2
