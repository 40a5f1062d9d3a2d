-- far_catch and year_scale. {amounts} gives id, grp, year and a positive amount.
-- Quantiles come from a histogram of the logarithms, in bins 2% wide, which needs no sorting.
INSERT INTO temp.flagged
WITH binned AS NOT MATERIALIZED (
    SELECT id, coalesce(grp, '') AS grp, year, round(ln(amount) * 50) / 50 AS level
    FROM ({amounts})
    WHERE amount > 0
),
bins AS MATERIALIZED (
    SELECT *,
           sum(n) OVER (PARTITION BY grp, year ORDER BY level)
               / sum(n) OVER (PARTITION BY grp, year) AS share_of_year
    FROM (SELECT grp, year, level, count(*) AS n FROM binned GROUP BY ALL)
),
years AS (
    SELECT grp, year, min(level) FILTER (share_of_year >= 0.5) AS middle FROM bins GROUP BY ALL
),
years_off AS (
    SELECT grp, this.year
    FROM years AS this
    JOIN years AS other USING (grp)
    WHERE other.year <> this.year
    GROUP BY grp, this.year, this.middle
    HAVING abs(this.middle - median(other.middle)) > ln($year_factor)
),
-- A year that is off has quartiles of its own, or it would hide far catches in all the others.
pooled AS MATERIALIZED (
    SELECT grp, year, level, n, coalesce(years_off.year, 0) AS pool,
           sum(n) OVER (PARTITION BY grp, pool ORDER BY level)
               / sum(n) OVER (PARTITION BY grp, pool) AS share
    FROM bins
    LEFT JOIN years_off USING (grp, year)
),
fences AS (
    SELECT grp, pool,
           min(level) FILTER (share >= 0.25) AS q1,
           min(level) FILTER (share >= 0.75) AS q3,
           greatest(3 * (q3 - q1), ln($least_factor)) AS reach
    FROM pooled
    GROUP BY grp, pool
    HAVING sum(n) >= $enough AND $single_catches
),
odd AS (
    SELECT grp, year, level, 'year_scale' AS flag FROM bins JOIN years_off USING (grp, year)
    UNION ALL
    SELECT grp, year, level, 'far_catch' FROM pooled JOIN fences USING (grp, pool)
    WHERE level NOT BETWEEN q1 - reach AND q3 + reach
)
SELECT id, flag FROM binned JOIN odd USING (grp, year, level)
