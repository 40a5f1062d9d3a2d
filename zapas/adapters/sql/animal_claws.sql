-- Specimens with `large_claw`, which is null for all but males with a width. A claw that
-- claw_maturity would leave out as impossible counts as not measured.
SELECT COLUMNS(lambda name: lower(name) NOT IN ('large_claw', '#share', '#large')),
       CASE WHEN "#share" IS NOT NULL THEN "#large" END AS large_claw,
       CASE WHEN "#large" THEN coalesce("#share", 0) ELSE 1 - coalesce("#share", 0) END AS "#portion"
FROM (
    SELECT s.* EXCLUDE ("#above"),
           CASE WHEN s.sex = 'female' OR s.carapace_width_mm IS NULL THEN NULL
                WHEN s.sex IS NULL AND s."#above" IS NULL THEN NULL
                WHEN s.carapace_width_mm < $min_width THEN 0
                WHEN abs(s."#above") <= ln($impossible_ratio) THEN (s."#above" > 0)::INTEGER
                ELSE c.share
           END::DOUBLE AS "#share"
    FROM (
        SELECT *, CASE WHEN chela_height_mm > 0 AND carapace_width_mm > 0
                       THEN ln(chela_height_mm) - ($intercept + $slope * ln(carapace_width_mm))
                  END AS "#above"
        FROM subset
    ) AS s
    LEFT JOIN claw_shares AS c ON c.year = s.year AND c.to_mm = least(greatest(
        (floor((s.carapace_width_mm - $edge) / $step) + 1) * $step + $edge, $first_class
    ), $last_class)::BIGINT
), (VALUES (true), (false)) AS sides("#large")
WHERE CASE WHEN "#large" THEN "#share" > 0 ELSE coalesce("#share", 0) < 1 END
