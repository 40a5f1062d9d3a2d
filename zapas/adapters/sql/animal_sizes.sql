-- Each stratum's animals by sex and size class, scaled to a tow of the usual area or effort.
SELECT cell, sex, floor(size / $class_width + 1e-9) AS class,
       sum((scale * number * 1e10)::BIGINT) / 1e10 AS number,
       coalesce(sum((scale * number * kg * 1e10)::BIGINT), 0) / 1e10 AS kg,
       coalesce(sum((scale * number * kg * (NOT weighed)::INTEGER * 1e10)::BIGINT), 0) / 1e10
           AS filled_kg,
       sum((scale * number * (kg IS NULL)::INTEGER * 1e10)::BIGINT) / 1e10 AS unweighed
FROM ({animals})
WHERE {chosen}
GROUP BY ALL
ORDER BY ALL
