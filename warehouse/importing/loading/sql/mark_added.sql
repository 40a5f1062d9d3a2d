SELECT id, 'added', NULL, NULL
FROM staged
WHERE fate = 'new'
QUALIFY id > min(id) OVER (PARTITION BY stock, year, source)
