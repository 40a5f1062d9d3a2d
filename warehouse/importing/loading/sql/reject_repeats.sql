-- Rows that claim to be the same record. Nothing tells which is right, so all are rejected.
SELECT id, 'rejected', {repeated},
       to_json(struct_pack({fields}))::VARCHAR
FROM staged
JOIN (
    SELECT ({key}) AS identity, min(line) AS first_line, max(line) AS last_line
    FROM staged
    WHERE fate = 'new'
    GROUP BY identity
    HAVING count(*) > 1
) ON ({key}) IS NOT DISTINCT FROM identity
WHERE fate = 'new'
