-- A column with neither a header nor values is the trace of a trailing comma.
INSERT INTO store.kept_columns
SELECT $import, stock, $kind, $name, coalesce(bool_and({is_number}), true)
FROM (SELECT stock, kept[$name] AS cell FROM staged WHERE fate IN ('new', 'changed'))
GROUP BY stock
HAVING count(cell) > 0 OR NOT regexp_full_match($name, 'column_\d+')
