-- The keys that each standing import's file holds. A key may come more than once.
SELECT import, stock, moment, name, joined
FROM (
    SELECT import, {place}, false AS joined FROM store.{kind} WHERE line > 0
    UNION ALL
    SELECT import, stock, moment, name, state = 'joined'
    FROM store.claims
    WHERE state IN ('held', 'joined')
      AND import IN (SELECT import FROM store.imports WHERE kind = '{kind}')
)
ANTI JOIN (SELECT earlier AS import, stock FROM store.superseded) USING (import, stock)
ANTI JOIN (
    SELECT earlier AS import, stock, moment, name FROM store.claims WHERE state = 'released'
) USING (import, stock, moment, name)
