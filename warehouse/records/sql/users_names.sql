-- What users have called assessments, series and surveys, in the order of first use.
SELECT name
FROM (
    SELECT assessment AS name, run AS place FROM store.runs WHERE assessment <> method
    UNION ALL SELECT series, run FROM store.estimates
    UNION ALL SELECT survey, run FROM store.estimates
    UNION ALL SELECT series, NULL FROM store.indices
)
-- A name with a dot is a series of the assessment before the dot, and takes that one's alias.
WHERE split_part(name, '.', 1) = name
   OR split_part(name, '.', 1) NOT IN (SELECT assessment FROM store.runs)
GROUP BY name
ORDER BY min(place), hash(name)
