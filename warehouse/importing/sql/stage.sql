-- Every row of the file, parsed, with its fate so far:
-- empty, foreign (of another stock than the one asked for), rejected or new.
CREATE OR REPLACE TEMP TABLE staged AS
WITH trimmed AS (
    SELECT line, fault, {trimmed} FROM ({cells})
),
parsed AS (
    SELECT *, {values} FROM trimmed
),
judged AS (
    SELECT *, CASE WHEN fault IS NOT NULL THEN fault {rules} END AS reason FROM parsed
)
SELECT line, {columns}, {kept} AS kept, reason,
       CASE WHEN reason IS NOT NULL THEN to_json([{all_cells}])::VARCHAR END AS content,
       CASE WHEN coalesce({all_cells}) IS NULL THEN 'empty'
            WHEN fault IS NULL AND stock <> $stock::VARCHAR THEN 'foreign'
            WHEN reason IS NOT NULL THEN 'rejected'
            ELSE 'new'
       END::ENUM ('empty', 'foreign', 'rejected', 'new', 'known', 'changed') AS fate
FROM judged
