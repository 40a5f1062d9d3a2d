SELECT assessment, year, verdict, name, value, threshold, next_step
FROM checks
WHERE stock = $stock AND verdict <> 'pass'
ORDER BY verdict, assessment, year
