-- What each tow of a stock caught of all its animals. The weight is unknown if any is unweighed.
SELECT t.year, t.survey, t.haul,
       coalesce(fsum(a.animals), 0) AS catch_n,
       if(bool_or(a.unweighed), NULL, coalesce(fsum(a.kg), 0)) AS catch_kg
FROM store.tows AS t
LEFT JOIN (
    SELECT year, survey, haul, fsum(coalesce(sampling_factor, 1)) AS animals,
           fsum(coalesce(sampling_factor, 1) * weight_kg) AS kg,
           bool_or(weight_kg IS NULL) AS unweighed
    FROM store.specimens
    WHERE stock = $stock AND replaced_by IS NULL
    GROUP BY ALL
) AS a ON a.year = t.year AND a.haul = t.haul AND coalesce(a.survey = t.survey, true)
WHERE t.stock = $stock AND t.replaced_by IS NULL
GROUP BY ALL
