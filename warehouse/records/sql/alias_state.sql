-- It changes whenever a vessel or a user's name may have come or gone.
SELECT (SELECT bit_xor(hash(import, imported_at, undone_at)) FROM store.imports),
       (SELECT bit_xor(hash(run, made_at, assessment)) FROM store.runs),
       (SELECT count(*) FROM store.daily_reports)
