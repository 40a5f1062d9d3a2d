SELECT file_row_number AS id, line, {columns}, {kept} AS kept,
       COLUMNS('^(kept_[0-9]+|reason|content)$')
FROM read_parquet({path}, file_row_number = true, hive_partitioning = false)
WHERE {wanted}
