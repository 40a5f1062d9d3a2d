WITH given AS (
    SELECT year, coalesce(source, '') AS source, max(catch_t) AS catch_t
    FROM store.catches
    WHERE stock = $stock AND replaced_by IS NULL AND catch_t IS NOT NULL
    GROUP BY ALL
)
FROM given
WHERE EXISTS (SELECT 1 FROM given GROUP BY year HAVING count(DISTINCT catch_t) > 1)
ORDER BY source, year
