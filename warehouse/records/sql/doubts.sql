-- The flags on the records that a method uses, by year. `share` is the flagged records' part of
-- the year's amount or of its records, whichever is larger. `jump` is the largest change of level
-- between neighbouring years of which one has the flag; `high` is whether flagged years are higher.
-- `counted` is whether the year's numbers bear out its weights: an animal weighs what it usually does.
WITH sums AS MATERIALIZED (
    SELECT {year} AS year, {survey} AS survey, {series} AS series, flags,
           count(*) AS records, sum({amount}) AS amount, count(*) FILTER ({amount} > 0) AS positive,
           avg(ln(nullif(greatest({each}, 0), 0))) AS each_weighs
    FROM subset
    WHERE {used} AND {amount} IS NOT NULL
    GROUP BY ALL
),
found AS (
    SELECT DISTINCT unnest(string_split(flags, ', ')) AS flag FROM sums WHERE flags <> ''
),
marked AS (
    SELECT *, list_contains(string_split(flags, ', '), flag) AS has FROM sums, found
),
years AS (
    SELECT flag, year, survey, series, sum(records) FILTER (has) AS flagged,
           avg(each_weighs) AS each_weighs,
           greatest(
               sum(amount) FILTER (has) / nullif(sum(amount), 0),
               sum(records) FILTER (has) / greatest(sum(positive), sum(records) FILTER (has))
           ) AS share,
           ln(nullif(sum(amount), 0) / nullif(sum(positive), 0)) AS level
    FROM marked
    GROUP BY ALL
),
steps AS (
    SELECT *,
           if((flagged IS NULL) <> (lag(flagged) OVER past IS NULL),
              abs(level - lag(level) OVER past), NULL) AS step,
           level > median(level) FILTER (flagged IS NULL) OVER (PARTITION BY flag, survey, series)
               AS high,
           abs(each_weighs - median(each_weighs) FILTER (flagged IS NULL) OVER (PARTITION BY flag))
               < ln(10) AS counted
    FROM years
    WINDOW past AS (PARTITION BY flag, survey, series, level IS NULL ORDER BY year)
)
SELECT flag, year, survey, series, round(share, 4) AS share, coalesce(high, true) AS high,
       coalesce(counted, false) AS counted,
       coalesce(exp(max(step) OVER (PARTITION BY flag, survey, series)), 'inf') AS jump
FROM steps
QUALIFY flagged IS NOT NULL
ORDER BY ALL
