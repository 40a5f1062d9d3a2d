-- The vessels of an undone import have left the records, but its runs' subsets still name them.
SELECT DISTINCT subset, masked_subset
FROM store.runs
WHERE subset <> masked_subset
  AND NOT list_has_all(
      (SELECT coalesce(list(import), []) FROM store.imports WHERE undone_at IS NULL), imports
  )
