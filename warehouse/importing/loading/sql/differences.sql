-- The first changed identities, each with its values as loaded and as in the file.
WITH shown AS (
    SELECT identity, first_line
    FROM overlap
    WHERE changed AND NOT completed AND bad_line IS NULL
    ORDER BY first_line
    LIMIT $shown
),
stored AS (
    SELECT identity, min(import) AS import, list([{values}] ORDER BY line) AS old_rows
    FROM store.{kind}
    JOIN shown ON ({key}) IS NOT DISTINCT FROM identity
    WHERE replaced_by IS NULL
    GROUP BY identity
),
given AS (
    SELECT identity, first_line, any_value({label}) AS label,
           list([{values}] ORDER BY line) AS new_rows
    FROM staged
    JOIN shown ON ({key}) IS NOT DISTINCT FROM identity
    WHERE fate = 'changed'
    GROUP BY identity, first_line
)
SELECT first_line, label, file, old_rows, new_rows
FROM given
JOIN stored USING (identity)
JOIN store.imports USING (import)
ORDER BY first_line
