SELECT quantity, year, value, lower, upper, unit, source
FROM main.published
WHERE stock = $stock
ORDER BY quantity, year, import, line
