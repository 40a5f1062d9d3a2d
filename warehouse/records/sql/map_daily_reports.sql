-- Reports summed in cells of a grid. `x` is the longitude, carried on past 180 where need be.
SELECT $west + floor((x - $west) / $lon_step) * $lon_step AS west,
       $south + floor((lat - $south) / $lat_step) * $lat_step AS south,
       count(*) AS records, sum(catch_t) AS catch_t, sum(effort) AS effort
FROM (SELECT lat, $west + fmod(lon - $west + 720, 360) AS x, catch_t, effort FROM subset)
WHERE x <= $east AND lat BETWEEN $south AND $north
GROUP BY ALL
ORDER BY ALL
