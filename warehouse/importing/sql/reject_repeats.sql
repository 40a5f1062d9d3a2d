-- Rows that claim to be the same record. Nothing tells which is right, so all are rejected.
UPDATE staged
SET fate = 'rejected',
    content = to_json(struct_pack({fields}))::VARCHAR,
    reason = {label} || ' is given again on line '
             || CASE WHEN line = first_line THEN last_line ELSE first_line END
             || ', and ' || $identity
FROM (
    SELECT ({key}) AS identity, min(line) AS first_line, max(line) AS last_line
    FROM staged
    WHERE fate = 'new'
    GROUP BY identity
    HAVING count(*) > 1
)
WHERE fate = 'new' AND ({key}) IS NOT DISTINCT FROM identity
