-- Groups of which the file has fewer rows than are loaded, and repeats none, where nothing shows
-- that it is a whole export: it repeats no other group of that import either.
WITH suspect AS (
    SELECT * FROM overlap
    WHERE changed AND NOT completed AND bad_line IS NULL AND given_rows < records
      AND import NOT IN (SELECT import FROM overlap WHERE NOT differs)
),
stored AS (
    SELECT identity, {figures} AS figures
    FROM store.{kind}
    JOIN suspect ON {is_identity}
    WHERE replaced_by IS NULL
),
given AS (
    SELECT identity, {figures} AS figures, {label} AS label
    FROM staged
    JOIN suspect ON {is_identity}
)
SELECT first_line, any_value(label), records, given_rows, import
FROM suspect
JOIN given USING (identity)
ANTI JOIN (FROM given SEMI JOIN stored USING (identity, figures)) USING (identity)
GROUP BY ALL
ORDER BY first_line
LIMIT 1
