-- Males with a claw measured. A file that names no animal's sex is taken to be one of males.
SELECT year, carapace_width_mm, chela_height_mm, coalesce(sampling_factor, 1) AS sampling_factor
FROM subset
WHERE carapace_width_mm IS NOT NULL AND chela_height_mm IS NOT NULL
  AND (sex = 'male' OR sex IS NULL AND import NOT IN (
      SELECT import FROM store.specimens WHERE stock = $stock AND sex IS NOT NULL
  ))
ORDER BY ALL
