-- The imports that read these bytes this way. One no longer counts once it is superseded, or rows
-- that it skipped are undone, or its file has come in another edition or under another entry of the
-- stock file, whose `$readings` are those in force. So going back to an earlier edition is noticed.
WITH done AS (
    SELECT *
    FROM store.imports
    JOIN store.import_stocks USING (import)
    LEFT JOIN store.import_sources USING (import)
    ANTI JOIN (SELECT earlier AS import, stock FROM store.superseded) USING (import, stock)
    WHERE kind = $kind AND undone_at IS NULL
)
SELECT DISTINCT import
FROM done AS this
WHERE sha256 = $sha256
  AND options = $options
  AND ($sheet::VARCHAR IS NULL OR sheet = $sheet)
  AND stock IS NOT NULL
  AND ($skip_bad OR import NOT IN (SELECT import FROM done WHERE rows_rejected > 0))
  AND import NOT IN (
      SELECT o.import
      FROM store.import_overlaps AS o
      JOIN store.imports AS i ON i.import = o.earlier
      WHERE i.undone_at IS NOT NULL
  )
  AND NOT EXISTS (
      FROM done AS later
      WHERE later.import > this.import
        AND later.file = this.file
        AND coalesce(later.path = this.path, true)
        AND later.stock IN (SELECT stock FROM done WHERE import = this.import)
        AND CASE
            WHEN later.options = this.options
            THEN later.sha256 <> this.sha256 AND (later.rows_replaced > 0 OR later.path = this.path)
            WHEN later.listed THEN NOT list_contains($readings::VARCHAR[], later.options)
            ELSE later.rows_replaced > 0
        END
  )
ORDER BY import
