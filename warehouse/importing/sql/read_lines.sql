-- The cells of a file in which every line after the header is one row. An error would
-- abort the transaction, so other lines are dropped, and the caller sees that rows are missing.
SELECT ordinality + {skip} AS line, NULL::VARCHAR AS fault, * EXCLUDE (ordinality)
FROM read_csv(
    {path}, columns = {{{cells}}}, skip = {skip},
    auto_detect = false, header = false, delim = ',', quote = '"', escape = '"',
    strict_mode = true, ignore_errors = true, compression = 'none', hive_partitioning = false
) WITH ORDINALITY
