-- The animals of each import that name one haul, or none. A `row` is its import and its line.
SELECT coalesce(survey, '') AS survey, year, haul, import,
       count(*) AS animals,
       min((import::BIGINT << 32) + line) AS row, max((import::BIGINT << 32) + line) AS last_row,
       min((import::BIGINT << 32) + line) FILTER (sampling_factor <= 0) AS bad_factor_row,
       count(carapace_width_mm) AS carapace_width_mm, count(length_mm) AS length_mm,
       min(carapace_width_mm) AS carapace_width_mm_min, min(length_mm) AS length_mm_min,
       max(carapace_width_mm) AS carapace_width_mm_max, max(length_mm) AS length_mm_max,
       sum(round(carapace_width_mm))::DOUBLE AS carapace_width_mm_sum,
       sum(round(length_mm))::DOUBLE AS length_mm_sum
FROM subset
GROUP BY ALL
ORDER BY ALL
