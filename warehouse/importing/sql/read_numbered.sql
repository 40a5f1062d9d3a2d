-- The cells of a copy in which every row starts with its line and its fault.
FROM read_csv(
    {path}, columns = {{line: 'BIGINT', fault: 'VARCHAR', {cells}}},
    auto_detect = false, header = false, delim = ',', quote = '"', escape = '"',
    new_line = '\r\n', parallel = false, hive_partitioning = false
)
