SELECT year, source, catch_t, tac_t, round(100 * catch_t / nullif(tac_t, 0)) AS percent_taken
FROM catches
WHERE stock = $stock
ORDER BY year, source
