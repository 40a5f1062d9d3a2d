-- The records of one kind that are in use, with the kept columns as columns of their own.
SELECT r.stock, s.zone, {season}
       r.* EXCLUDE (stock, flags, import, line, kept, replaced_by), {kept}
       coalesce(r.flags, '') AS flags, r.import, i.file, r.line
FROM store.{kind} AS r
JOIN store.stocks AS s ON s.stock = r.stock
JOIN store.imports AS i ON i.import = r.import
WHERE r.replaced_by IS NULL
