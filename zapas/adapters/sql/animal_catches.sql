-- Each tow's animals by sex and membership. Sums are of whole numbers, so their order cannot matter.
SELECT tow, sex, {membership} AS membership, number, kg, unweighed, sized, mm,
       animals, row, unweighed_animals, unweighed_row
FROM (
    SELECT tow, sex {names},
           sum((number * 1e10)::BIGINT) / 1e10 AS number,
           coalesce(sum((number * kg * 1e10)::BIGINT), 0) / 1e10 AS kg,
           sum((number * (kg IS NULL)::INTEGER * 1e10)::BIGINT) / 1e10 AS unweighed,
           sum((number * (size IS NOT NULL)::INTEGER * 1e10)::BIGINT) / 1e10 AS sized,
           coalesce(sum((number * size * 1e8)::BIGINT), 0) / 1e8 AS mm,
           sum((portion * 1e10)::BIGINT) / 1e10 AS animals,
           min(row) AS row,
           sum((portion * (kg IS NULL)::INTEGER * 1e10)::BIGINT) / 1e10 AS unweighed_animals,
           min(CASE WHEN kg IS NULL THEN row END) AS unweighed_row
    FROM ({animals})
    GROUP BY tow, sex {names}
)
ORDER BY tow, sex, membership
