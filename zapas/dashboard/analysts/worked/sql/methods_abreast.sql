PIVOT (
    -- The commercial stock where a run has it, otherwise the total.
    SELECT year, concat_ws(', ', assessment, survey) AS source, round(value) AS tonnes
    FROM estimates
    WHERE stock = $stock AND quantity = 'biomass' AND coalesce(series, 'legal') = 'legal'
    QUALIFY row_number() OVER (PARTITION BY run, survey, year ORDER BY series NULLS LAST) = 1
)
ON source USING first(tonnes)
ORDER BY year
