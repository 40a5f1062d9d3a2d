-- A table of errors can only complete indices that are loaded.
SELECT id, 'rejected', {unmatched},
       to_json(struct_pack({fields}))::VARCHAR
FROM staged
WHERE fate = 'new'
