-- A group that has lost a bad row must not take the place of a whole one.
UPDATE staged
SET fate = CASE WHEN NOT changed THEN 'known' WHEN bad_line IS NULL THEN 'changed'
                ELSE 'rejected' END,
    reason = CASE WHEN changed THEN
        {label} || ' is already loaded, and its line ' || bad_line || ' in this file is bad' END,
    content = CASE WHEN changed AND bad_line IS NOT NULL THEN
        to_json(struct_pack({fields}))::VARCHAR END
FROM overlap
WHERE fate = 'new' AND ({key}) IS NOT DISTINCT FROM identity
