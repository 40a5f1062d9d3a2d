INSERT INTO store.rejected_rows BY NAME
SELECT $import AS import, known.stock, line, reason, content
FROM staged
LEFT JOIN store.stocks AS known USING (stock)
WHERE fate = 'rejected'
ORDER BY line;
