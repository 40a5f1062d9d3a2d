-- A table of errors can only complete indices that are loaded.
SELECT id, 'rejected', {label} || ' has an error but no value: import the indices first',
       to_json(struct_pack({fields}))::VARCHAR
FROM staged
WHERE fate = 'new'
