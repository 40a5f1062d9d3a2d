-- Each haul's density of the chosen stages, or of all, in the survey's last year with positions.
-- A stage with no row is a zero. A blank amount, or a catch that nobody sorted, is not.
WITH placed AS (
    SELECT year, haul, lat, lon, swept_area_km2, stage,
           if($weighed, catch_kg, catch_n) AS amount,
           len($stages::VARCHAR[]) = 0
               OR coalesce(list_contains($stages::VARCHAR[], lower(trim(stage))), false) AS chosen,
           coalesce(catch_kg, catch_n) = 0 AS empty
    FROM store.hauls
    WHERE stock = $stock AND replaced_by IS NULL AND coalesce(survey, '') = $survey
      AND lat IS NOT NULL AND lon IS NOT NULL AND swept_area_km2 > 0
)
SELECT year,
       floor(min(lat) * $per_degree)::INTEGER AS row,
       floor(fmod(min(lon) + 360, 360) * $per_degree)::INTEGER AS col,
       coalesce(fsum(amount / swept_area_km2) FILTER (chosen), 0) AS density
FROM placed
WHERE year = (SELECT max(year) FROM placed)
GROUP BY year, haul
HAVING NOT bool_or(chosen AND amount IS NULL AND NOT coalesce(empty, false))
   AND bool_or(chosen OR stage IS NOT NULL OR coalesce(empty, false))
ORDER BY ALL
