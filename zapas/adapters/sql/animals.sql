-- The animals of the tows in use, each with a weight and its groups. A male whose claw is not
-- known comes twice, large-clawed and small-clawed, with a `portion` of itself in each.
-- Our own columns begin with #, so that they hide none of the user's from the predicates.
SELECT "#tow" AS tow, "#cell" AS cell, "#scale" AS scale, "#portion" AS portion,
       (import::BIGINT << 32) + line AS row, coalesce(sex, '') AS sex, {size} AS size,
       "#portion" * coalesce(sampling_factor, 1) AS number,
       coalesce(weight_kg > 0, false) AS weighed,
       CASE WHEN weight_kg > 0 THEN weight_kg
            WHEN sex = 'male' THEN $a_male::DOUBLE * pow({size}, $b_male::DOUBLE)
            WHEN sex = 'female' THEN $a_female::DOUBLE * pow({size}, $b_female::DOUBLE)
            ELSE $a_::DOUBLE * pow({size}, $b_::DOUBLE)
       END AS kg
       {groups}
FROM (
    SELECT s.*, t.tow AS "#tow", t.cell AS "#cell", t.scale AS "#scale"
    FROM ({clawed}) AS s
    JOIN tows_in_use AS t
        ON t.survey = coalesce(s.survey, '') AND t.year = s.year AND t.haul = s.haul
) AS specimens
