-- A group that has lost a bad row must not take the place of a whole one.
SELECT id,
       CASE WHEN NOT changed THEN 'known'
            WHEN bad_line IS NOT NULL THEN 'rejected'
            WHEN completed THEN 'completed'
            ELSE 'changed'
       END AS verdict,
       CASE WHEN verdict = 'rejected' THEN {incomplete} END,
       CASE WHEN verdict = 'rejected' THEN to_json(struct_pack({fields}))::VARCHAR END
FROM staged
JOIN overlap ON {is_identity}
WHERE fate = 'new'
