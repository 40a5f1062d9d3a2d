-- The power of a row's count with which its weight grows, beyond the cube of its size.
SELECT regr_slope(ln(weight_kg / size ** 3), ln(animals)),
       count(*) FILTER (animals > 1), min(line) FILTER (animals > 1)
FROM (
    SELECT line, weight_kg, coalesce(carapace_width_mm, length_mm) AS size,
           try_cast(kept[$count] AS DOUBLE) AS animals
    FROM staged
    WHERE fate <> 'rejected' AND weight_kg IS NOT NULL
)
WHERE animals > 0
