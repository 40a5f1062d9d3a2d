CREATE OR REPLACE TEMP VIEW staged AS
SELECT given.* REPLACE (
           coalesce(verdicts.reason, given.reason) AS reason,
           coalesce(verdicts.content, given.content) AS content
       ),
       coalesce(verdicts.fate, if(given.reason IS NULL, 'new', 'rejected')) AS fate
FROM given
LEFT JOIN verdicts USING (id)
