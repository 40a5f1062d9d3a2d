-- The file's keys. One is `known` if it is loaded just so, and `fresh` if it is not loaded at all.
CREATE OR REPLACE TEMP TABLE filed AS
SELECT stock, moment, name, bool_or(fate <> 'rejected') AS good, bool_or(fate = 'known') AS known,
       bool_or(fate = 'new') AS fresh
FROM (SELECT {place}, fate FROM staged)
GROUP BY ALL
