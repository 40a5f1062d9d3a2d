-- All that a size-weight fit needs. Sums are of whole numbers, so their order cannot matter.
SELECT sex, size_mm, count(*) AS animals,
       sum((weight_kg * 1e10)::BIGINT) / 1e10 AS kg,
       sum((x * 1e14)::BIGINT) / 1e14 AS x, sum((y * 1e14)::BIGINT) / 1e14 AS y,
       sum((x * x * 1e14)::BIGINT) / 1e14 AS xx, sum((x * y * 1e14)::BIGINT) / 1e14 AS xy,
       sum((y * y * 1e14)::BIGINT) / 1e14 AS yy
FROM (
    SELECT coalesce(s.sex, '') AS sex, floor(s.{size}) AS size_mm, s.weight_kg,
           ln(s.{size}) AS x, ln(s.weight_kg) AS y
    FROM subset AS s
    ANTI JOIN faulty_tows AS f
        ON f.survey = coalesce(s.survey, '') AND f.year = s.year AND f.haul = s.haul
    WHERE s.weight_kg > 0 AND s.{size} > 0
)
GROUP BY ALL
ORDER BY ALL
