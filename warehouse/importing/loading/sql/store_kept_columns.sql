-- A column is numeric if all its values are plain numbers: with no leading zero, and no more
-- digits than a float holds. One with neither a header nor values is the trace of a trailing comma.
INSERT INTO store.kept_columns
SELECT $import, stock, $kind, $name, coalesce(bool_and(regexp_full_match(
           cell, 'NA|[-+]?((0|[1-9]\d{{0,14}})(\.\d*)?|\.\d+)([eE][-+]?\d\d?)?'
       )), true)
FROM (SELECT stock, kept_{position} AS cell FROM staged WHERE fate IN ('new', 'changed', 'completed'))
GROUP BY stock
HAVING count(cell) > 0 OR NOT regexp_full_match($name, 'column_\d+')
