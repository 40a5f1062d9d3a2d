-- Each tow's number of all animals for each km2 or unit of effort, in the survey's last year with
-- positions.
WITH placed AS (
    SELECT t.year, lat, lon, c.catch_n / if($by_effort, effort, swept_area_km2) AS density
    FROM store.tows AS t
    JOIN ({catches}) AS c
      ON c.year = t.year AND c.haul = t.haul AND c.survey IS NOT DISTINCT FROM t.survey
    WHERE stock = $stock AND replaced_by IS NULL AND coalesce(t.survey, '') = $survey
      AND lat IS NOT NULL AND lon IS NOT NULL AND if($by_effort, effort, swept_area_km2) > 0
)
SELECT year,
       floor(lat * $per_degree)::INTEGER AS row,
       floor(fmod(lon + 360, 360) * $per_degree)::INTEGER AS col,
       density
FROM placed
WHERE year = (SELECT max(year) FROM placed)
ORDER BY ALL
