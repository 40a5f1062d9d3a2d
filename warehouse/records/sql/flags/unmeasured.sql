-- not_weighed and not_counted: a zero beside a positive figure in the other measure. Catches too
-- small for the scales are ordinary, so a zero is flagged only where even light animals would have
-- shown, and where such zeros hide a part of the whole that matters.
INSERT INTO temp.flagged
WITH caught AS MATERIALIZED (
    SELECT rowid AS id, year, {source} AS source, {stage} AS stage, {weight} AS weight, catch_n AS n
    FROM store.{kind}
    WHERE stock = $stock AND replaced_by IS NULL AND ({weight} > 0 OR catch_n > 0)
),
usual AS (
    SELECT *,
           quantile_cont(weight / n, 0.1) FILTER (weight > 0 AND n > 0) OVER alike AS light,
           median(weight / n) FILTER (weight > 0 AND n > 0) OVER alike AS middling,
           min(CASE WHEN weight = round(weight) THEN 1 WHEN weight = round(weight, 1) THEN 0.1
                    ELSE 0.01 END) FILTER (weight > 0) OVER (PARTITION BY source) AS step,
           count(*) FILTER (n > 0) OVER (PARTITION BY source) AS counted,
           {level}(weight) OVER whole AS all_weight,
           {level}(n) OVER whole AS all_n
    FROM caught
    WINDOW alike AS (PARTITION BY source, stage), whole AS (PARTITION BY source, stage, {whole})
),
zeros AS (
    SELECT *, 'not_weighed' AS flag, coalesce(n * middling / nullif(all_weight, 0), 1) AS hidden
    FROM usual
    WHERE weight = 0 AND coalesce(n * light > 2 * step, step IS NULL OR n > 1000 * step)
    UNION ALL
    SELECT *, 'not_counted', coalesce(weight / middling / nullif(all_n, 0), 1)
    FROM usual
    WHERE n = 0 AND counted > 0 AND coalesce(weight > middling, true)
)
SELECT id, flag FROM zeros
QUALIFY sum(hidden) OVER (PARTITION BY flag, source, stage, year) >= $part
