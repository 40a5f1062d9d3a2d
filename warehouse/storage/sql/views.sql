-- The names that analysts query. The views of records are made from sql/records_view.sql.

CREATE OR REPLACE MACRO store.season_of(day, season_start) AS
    (year(day) - (month(day) * 100 + dayofmonth(day)
                  < replace(season_start, '-', '')::INTEGER)::INTEGER)::INTEGER;

-- Imports that have nothing more to say of a stock: no record, kept column or rejected row.
CREATE OR REPLACE VIEW store.emptied AS
SELECT earlier AS import, stock FROM store.superseded WHERE emptied;

-- The imports of some kinds of record that a stock's records in use come from.
CREATE OR REPLACE MACRO store.imports_in_use(of_stock, kinds) AS (
    SELECT coalesce(list(i.import ORDER BY i.import), [])
    FROM store.import_stocks AS touched
    ANTI JOIN store.emptied USING (import, stock)
    JOIN store.imports AS i USING (import)
    WHERE touched.stock = of_stock
      AND i.undone_at IS NULL
      AND (touched.rows_loaded + touched.rows_replaced > 0
           OR i.import IN (SELECT s.import FROM store.import_sources AS s WHERE s.reflagged))
      AND list_contains(kinds, i.kind)
);

-- Text that changes whenever anything that a run reads may have changed.
CREATE OR REPLACE MACRO store.input_state(of_stock, kinds, assessments) AS concat_ws(
    ' | ',
    array_to_string(store.imports_in_use(of_stock, kinds), ' '),
    (SELECT concat_ws(' ', s.season_start, s.mean_weight_kg, s.definition ->> '$.ground')
     FROM store.stocks AS s
     WHERE s.stock = of_stock),
    (SELECT max(fed.run)
     FROM store.runs AS fed
     WHERE fed.stock = of_stock AND list_contains(assessments, fed.assessment))
);

CREATE OR REPLACE VIEW store.latest_runs AS
SELECT run
FROM (SELECT max(run) AS run FROM store.runs GROUP BY stock, assessment)
ANTI JOIN store.retired_runs USING (run);

CREATE OR REPLACE VIEW store.current_runs AS
SELECT DISTINCT run
FROM (SELECT r.run, store.input_state(r.stock, r.reads, r.feeds) AS state FROM store.runs AS r)
JOIN store.run_states USING (run, state);

-- A row for each stock and year with an annual catch or a TAC: see `catch_history`.
CREATE OR REPLACE VIEW store.fishery_years AS
WITH caught AS (
    SELECT stock, year, catch_t, catch_n, source,
           count(DISTINCT (catch_t, catch_n)) OVER (PARTITION BY stock, year) AS catch_sources
    FROM store.catches
    WHERE replaced_by IS NULL AND (catch_t IS NOT NULL OR catch_n IS NOT NULL)
    QUALIFY row_number() OVER (
        PARTITION BY stock, year ORDER BY catch_t DESC NULLS LAST, catch_n DESC NULLS LAST, source
    ) = 1
),
allowed AS (
    SELECT stock, year, last(tac_t ORDER BY import, line) AS tac_t,
           count(DISTINCT tac_t) AS tac_sources
    FROM store.catches
    WHERE replaced_by IS NULL AND tac_t IS NOT NULL
    GROUP BY stock, year
)
SELECT stock, year, catch_t, catch_n, tac_t, source,
       coalesce(catch_sources, 0) AS catch_sources, coalesce(tac_sources, 0) AS tac_sources
FROM caught
FULL JOIN allowed USING (stock, year);

CREATE OR REPLACE MACRO store.same_json(one, other) AS
    json_contains(coalesce(one, '{}'), coalesce(other, '{}'))
    AND json_contains(coalesce(other, '{}'), coalesce(one, '{}'));

CREATE OR REPLACE MACRO store.reported_t(of_stock, of_season) AS (
    SELECT round(coalesce(fsum(days.catch_t ORDER BY days.date), 0), 6)
    FROM store.daily_totals AS days
    WHERE days.stock = of_stock AND days.season = of_season
);

-- Advice whose settings, catches, TACs and runs are all as they were, as are the runs' records.
CREATE OR REPLACE VIEW store.current_advice AS
WITH histories AS (
    SELECT stock, list(to_json({
        year: year, catch_t: catch_t, catch_n: catch_n, tac_t: tac_t,
        catch_sources: catch_sources, tac_sources: tac_sources
    })) AS history
    FROM store.fishery_years
    GROUP BY stock
),
standing AS (
    SELECT list(run) AS runs FROM store.latest_runs SEMI JOIN store.current_runs USING (run)
)
SELECT advice
FROM (SELECT advice, stock, year, json_extract(document, '$.inputs') AS inputs FROM store.advice) AS a
JOIN store.stocks AS s USING (stock)
LEFT JOIN histories USING (stock)
CROSS JOIN standing
WHERE list_has_all(coalesce(runs, []), json_extract_string(inputs, '$.runs.*')::INTEGER[])
  AND json_array_length(inputs, '$.out_of_date_runs') = 0
  AND store.same_json(json_extract(inputs, '$.advice'), json_extract(definition, '$.advice'))
  AND store.same_json(
      json_extract(inputs, '$.reference_points'), json_extract(definition, '$.reference_points')
  )
  AND json_extract_string(inputs, '$.mean_weight_kg')::DOUBLE IS NOT DISTINCT FROM s.mean_weight_kg
  AND store.same_json(json_extract(inputs, '$.history'), coalesce(to_json(history), '[]'))
  AND coalesce(
      json_extract_string(inputs, '$.reported_t')::DOUBLE = store.reported_t(a.stock, a.year), true
  );

-- Evaluations whose advice, true stock and settings are all as they were.
CREATE OR REPLACE VIEW store.current_evaluations AS
SELECT evaluation
FROM store.evaluations
JOIN store.stocks AS s USING (stock)
SEMI JOIN store.current_advice USING (advice)
SEMI JOIN store.latest_runs USING (run)
SEMI JOIN store.current_runs USING (run)
WHERE store.same_json(section, nullif(json_extract(s.definition, '$.evaluation')::VARCHAR, 'null'));

-- A stored note in English: its sentences, with the values in their places.
CREATE OR REPLACE MACRO store.note_text(note) AS array_to_string(
    list_transform(
        regexp_extract_all(
            array_to_string(
                [json_extract_string(note, '$.text')] || json_extract_string(note, '$.more[*]')
                    || [json_extract_string(note, '$.remedy')],
                ' '
            ),
            '\{\w+\}|[^{]+|\{'
        ),
        lambda part: CASE
            WHEN regexp_full_match(part, '\{\w+\}')
            THEN json_extract_string(json_extract(note, '$.values'), part[2:-2])
            ELSE part
        END
    ),
    ''
);

CREATE OR REPLACE VIEW main.zones AS
SELECT zone, parent_zone, name_en, name_ru
FROM store.zones;

CREATE OR REPLACE VIEW main.stocks AS
SELECT stock, zone, species, name_en, name_ru, simulated, season_start, mean_weight_kg, citation
FROM store.stocks;

CREATE OR REPLACE VIEW main.imports AS
SELECT import, stock, s.zone, i.kind, i.file, i.sheet, i.sha256,
       t.rows_read, t.rows_loaded, t.rows_skipped, t.rows_rejected, t.rows_replaced,
       i.skipped::JSON AS skipped, i.options::JSON AS options, i.imported_at, i.undone_at
FROM store.imports AS i
JOIN store.import_stocks AS t USING (import)
LEFT JOIN store.stocks AS s USING (stock);

CREATE OR REPLACE VIEW main.rejected_rows AS
SELECT import, stock, s.zone, i.kind, i.file, i.sheet, r.line, r.reason, r.content
FROM store.rejected_rows AS r
JOIN store.imports AS i USING (import)
LEFT JOIN store.stocks AS s USING (stock)
WHERE NOT EXISTS (
    FROM store.superseded AS gone
    WHERE gone.earlier = r.import AND gone.stock = coalesce(r.stock, gone.stock)
);

CREATE OR REPLACE VIEW main.runs AS
SELECT r.run, stock, s.zone, r.assessment, r.method, r.subset, r.settings::JSON AS settings,
       r.seed, r.version, r.made_at, r.imports,
       r.run IN (SELECT run FROM store.latest_runs) AS latest,
       r.run NOT IN (SELECT run FROM store.current_runs) AS out_of_date
FROM store.runs AS r
JOIN store.stocks AS s USING (stock);

CREATE OR REPLACE VIEW main.run_estimates AS
SELECT run, stock, s.zone, r.assessment, r.method, e.survey, e.quantity, e.series, e.year,
       e.value, e.se, e.lower, e.upper, e.level, e.unit, e.status, e.reason
FROM store.estimates AS e
JOIN store.runs AS r USING (run)
JOIN store.stocks AS s USING (stock);

CREATE OR REPLACE VIEW main.estimates AS
SELECT e.* FROM main.run_estimates AS e JOIN store.latest_runs AS latest ON latest.run = e.run;

CREATE OR REPLACE VIEW main.checks AS
SELECT run, stock, s.zone, r.assessment, c.year, c.survey, c.name, c.title, c.subject,
       c.value, c.threshold, c.verdict, c.next_step
FROM store.checks AS c
JOIN store.latest_runs USING (run)
JOIN store.runs AS r USING (run)
JOIN store.stocks AS s USING (stock);

-- For each stock and year: the last that was signed, else the last draft, else the last look at it.
CREATE OR REPLACE VIEW store.standing_advice AS
SELECT a.advice, signed.advice IS NOT NULL AS signed
FROM store.advice AS a
LEFT JOIN (SELECT advice, max(version) AS version FROM store.signatures GROUP BY advice) AS signed
    ON signed.advice = a.advice
QUALIFY row_number() OVER (
    PARTITION BY a.stock, a.year
    ORDER BY signed.version DESC NULLS LAST,
             json_extract_string(a.document, '$.inputs.asked_year') IS NULL DESC,
             a.advice DESC
) = 1;

CREATE OR REPLACE VIEW main.advice AS
SELECT stock, s.zone, a.year, a.tac_t, a.status, a.run, a.risk,
       json_extract(a.document, '$.steps') AS steps, advice, a.made_at,
       NOT signed AND advice NOT IN (SELECT advice FROM store.current_advice) AS out_of_date,
       coalesce(json_extract_string(a.document, '$.rule_tac_t')::DOUBLE, a.tac_t) AS rule_tac_t,
       signed,
       coalesce(json_extract_string(a.document, '$.correction')::BOOLEAN, false) AS correction
FROM store.advice AS a
JOIN store.standing_advice USING (advice)
JOIN store.stocks AS s USING (stock);

CREATE OR REPLACE VIEW main.signed_advice AS
SELECT g.stock, g.year, g.version, a.tac_t, advice, g.signed_by, g.signed_at, s.zone,
       json_extract_string(a.document, '$.correction')::BOOLEAN AS correction, g.evaluation
FROM store.signatures AS g
JOIN store.advice AS a USING (advice)
JOIN store.stocks AS s ON s.stock = g.stock;

CREATE OR REPLACE VIEW main.advice_alternatives AS
SELECT stock, year, other.assessment, other.tac_t, other.risk, s.zone, advice, other.run, other.status
FROM (
    SELECT stock, year, advice, unnest(from_json(
        json_extract(document, '$.alternatives'),
        '[{"assessment": "VARCHAR", "tac_t": "DOUBLE", "risk": "DOUBLE", "run": "INTEGER", "status": "VARCHAR"}]'
    )) AS other
    FROM store.advice SEMI JOIN store.standing_advice USING (advice)
)
JOIN store.stocks AS s USING (stock);

CREATE OR REPLACE VIEW main.caveats AS
SELECT stock, year, advice, code, text, s.zone
FROM (
    SELECT stock, year, advice, 0 AS place, 'advice_out_of_date' AS code,
           'Out of date: records or settings have changed since this was computed.' AS text
    FROM main.advice
    WHERE out_of_date
    UNION ALL
    SELECT stock, year, advice, place, json_extract_string(note, '$.code'), store.note_text(note)
    FROM (
        SELECT stock, year, advice, unnest(notes) AS note, generate_subscripts(notes, 1) AS place
        FROM (
            SELECT stock, year, advice, json_extract(document, '$.notes[*]') AS notes
            FROM store.advice SEMI JOIN store.standing_advice USING (advice)
        )
    )
)
JOIN store.stocks AS s USING (stock)
ORDER BY stock, year, place;

CREATE OR REPLACE VIEW main.evaluations AS
SELECT stock, found.rule, found.rate, found.scenario, found.period, found.metric, found.value,
       found.se, s.zone, evaluation, run, made_at,
       evaluation NOT IN (SELECT evaluation FROM store.current_evaluations) AS out_of_date
FROM (
    SELECT stock, evaluation, run, made_at, unnest(from_json(
        json_extract(document, '$.results.metrics'),
        '[{"rule": "VARCHAR", "rate": "DOUBLE", "scenario": "VARCHAR", "period": "VARCHAR", "metric": "VARCHAR", "value": "DOUBLE", "se": "DOUBLE"}]'
    )) AS found
    FROM store.evaluations
    WHERE evaluation IN (SELECT max(evaluation) FROM store.evaluations GROUP BY stock)
)
JOIN store.stocks AS s USING (stock);

-- Measured animals of no haul and no survey, by the size that most of the stock's samples have.
CREATE OR REPLACE VIEW store.catch_samples AS
WITH samples AS (
    SELECT *, CASE WHEN count(carapace_width_mm) OVER whole >= count(length_mm) OVER whole
                   THEN carapace_width_mm ELSE length_mm
              END AS size
    FROM store.specimens AS s
    WHERE replaced_by IS NULL AND haul IS NULL
      AND NOT EXISTS (
          FROM store.specimens AS other
          WHERE (other.stock, other.import, other.year) = (s.stock, s.import, s.year)
            AND other.haul IS NOT NULL AND other.replaced_by IS NULL
      )
      AND NOT EXISTS (
          FROM store.tows AS t
          WHERE t.stock = s.stock AND t.survey = s.survey AND t.year = s.year
            AND t.replaced_by IS NULL
      )
    WINDOW whole AS (PARTITION BY stock)
)
SELECT stock, survey, year, sex,
       floor(size / 5 + 1e-9) * 5 AS size_from_mm, floor(size / 5 + 1e-9) * 5 + 5 AS size_to_mm,
       sum(coalesce(sampling_factor, 1)) AS abundance,
       CASE WHEN bool_and(coalesce(weight_kg > 0, false))
            THEN sum(coalesce(sampling_factor, 1) * weight_kg) / 1000
       END AS biomass_t
FROM samples
GROUP BY ALL;

CREATE OR REPLACE VIEW main.size_compositions AS
SELECT stock, c.assessment, c.survey, c.year, c.sex, c.size_from_mm, c.size_to_mm,
       c.abundance, c.biomass_t, s.zone, c.run
FROM (
    SELECT r.stock, r.assessment, sizes.*
    FROM store.size_compositions AS sizes
    JOIN store.latest_runs USING (run)
    JOIN store.runs AS r USING (run)
    UNION ALL BY NAME
    FROM store.catch_samples
) AS c
JOIN store.stocks AS s USING (stock);
