-- Whether these bytes were read this way before. An import no longer counts once a later edition
-- of its file has replaced records, so that going back to the earlier edition is noticed.
WITH done AS (
    SELECT *
    FROM store.imports
    JOIN store.import_stocks USING (import)
    WHERE kind = $kind AND undone_at IS NULL
)
SELECT count(*) > 0
FROM done AS this
WHERE sha256 = $sha256
  AND options = $options
  AND ($sheet::VARCHAR IS NULL OR sheet = $sheet)
  AND stock IS NOT NULL
  AND ($skip_bad OR import NOT IN (SELECT import FROM done WHERE rows_rejected > 0))
  AND NOT EXISTS (
      FROM done AS later
      WHERE later.import > this.import
        AND later.file = this.file
        AND later.rows_replaced > 0
        AND later.stock IN (SELECT stock FROM done WHERE import = this.import)
  )
