-- Where the fleet caught something on each day, to about a kilometre.
SELECT DISTINCT date, round(lat, 2) AS lat, round(lon, 2) AS lon
FROM subset
WHERE catch_t > 0 AND lat IS NOT NULL AND lon IS NOT NULL AND NOT excluded
ORDER BY ALL
