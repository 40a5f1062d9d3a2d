-- The ninth decile of a size in each year of the file, beside the median of that over the stock's
-- other years, in the file or loaded. A year of a handful of animals proves nothing about others.
WITH filed AS MATERIALIZED (
    SELECT stock, year, quantile_disc({size}, 0.9) AS large, count(weight_kg) > 0 AS weighed,
           min(line, 5) AS lines, count(*) AS animals
    FROM staged
    WHERE fate <> 'rejected' AND {size} IS NOT NULL
    GROUP BY ALL
),
years AS (
    SELECT stock, year, large FROM filed WHERE animals >= 5
    UNION ALL
    SELECT stock, year, quantile_disc({size}, 0.9)
    FROM store.specimens
    SEMI JOIN filed USING (stock)
    ANTI JOIN filed AS again USING (stock, year)
    WHERE replaced_by IS NULL
    GROUP BY ALL
    HAVING count({size}) >= 5
),
compared AS (
    SELECT *, (
        SELECT quantile_disc(large, 0.5 + 1e-9) FROM years
        WHERE years.stock = filed.stock AND years.year <> filed.year
    ) AS others
    FROM filed
)
SELECT year, large, others, weighed, lines, animals
FROM compared
WHERE animals >= 5 OR others IS NULL
-- Of two years that disagree, the smaller is likelier to be in centimetres.
ORDER BY large, year
