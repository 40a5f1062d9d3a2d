-- size_scale: sizes that seem to be in another unit. They are judged in bins 2% wide.
INSERT INTO temp.flagged
WITH binned AS NOT MATERIALIZED (
    SELECT rowid AS id, year, round(ln({size}) * 50) / 50 AS level, weight_kg IS NOT NULL AS weighed
    FROM store.specimens
    WHERE stock = $stock AND replaced_by IS NULL AND {size} IS NOT NULL
),
bins AS MATERIALIZED (
    SELECT *, sum(n) OVER of_year AS animals,
           sum(n) OVER (of_year ORDER BY level) / animals AS share,
           level - lag(level) OVER (of_year ORDER BY level) AS gap
    FROM (SELECT year, level, count(*) AS n FROM binned GROUP BY ALL)
    WINDOW of_year AS (PARTITION BY year)
),
years AS MATERIALIZED (
    SELECT year, min(level) FILTER (share >= 0.9) AS large, max(level) AS largest,
           -- Real sizes thin out by degrees. Those in another unit lie beyond a gap.
           max(level) FILTER (gap > ln($gap) AND share - n / animals <= $few) AS lowest,
           min(level) FILTER (gap > ln($gap) AND share - n / animals >= 1 - $few) AS beyond
    FROM bins
    WHERE animals >= $enough
    GROUP BY year
),
years_off AS (
    SELECT this.year FROM years AS this JOIN years AS other ON other.year <> this.year
    GROUP BY this.year, this.large
    HAVING abs(this.large - quantile_disc(other.large, 0.5 + 1e-9)) > ln($year_factor)
),
odd AS (
    SELECT year, level, year IN (FROM years_off) AS whole_year
    FROM bins JOIN years USING (year)
    WHERE whole_year
       OR level < lowest AND level + ln(10) BETWEEN lowest - 0.1 AND largest + 0.1
       OR level >= beyond AND level > large + ln(3)
)
-- An import has held each weight to its size.
SELECT id, 'size_scale' FROM binned JOIN odd USING (year, level) WHERE whole_year OR NOT weighed
