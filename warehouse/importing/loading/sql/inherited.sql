-- The replaced records, less the figures that only a superseded import gave them.
SELECT stock, {cells}, if(given = [], NULL, kept) AS kept
FROM (SELECT {place}, * EXCLUDE (stock) FROM store.{kind} WHERE replaced_by = $import)
LEFT JOIN (
    SELECT stock, moment, name, flatten(list(coalesce(columns, []))) AS given
    FROM claimed
    LEFT JOIN holders USING (stock, moment, name)
    WHERE earlier IN ({whole})
    GROUP BY ALL
) USING (stock, moment, name)
