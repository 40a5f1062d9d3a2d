-- A record that takes another's place keeps its figures in the columns that the file lacks.
SELECT {columns}, staged.line,
       CASE WHEN earlier.kept IS NULL OR staged.kept IS NULL
            THEN coalesce(staged.kept, earlier.kept)
            ELSE map_concat(earlier.kept, staged.kept)
       END AS kept
FROM staged
LEFT JOIN ({earlier}) AS earlier ON {same}
WHERE fate IN ('new', 'changed', 'completed')
ORDER BY id
