-- Format version 1. Schema `store` is internal; analysts query the views in sql/views.sql.

CREATE SCHEMA store;

CREATE TABLE store.format (version INTEGER NOT NULL);
INSERT INTO store.format VALUES (0);

-- Zones and stocks

CREATE TABLE store.zones (
    zone        VARCHAR NOT NULL,
    parent_zone VARCHAR,
    name_en     VARCHAR,
    name_ru     VARCHAR
);

INSERT INTO store.zones VALUES
    ('61.01',   NULL,    'West Bering Sea',         'Западно-Беринговоморская'),
    ('61.02',   NULL,    'East Kamchatka',          'Восточно-Камчатская'),
    ('61.02.1', '61.02', 'Karaginsky',              'Карагинская'),
    ('61.02.2', '61.02', 'Petropavlovsk-Commander', 'Петропавловско-Командорская'),
    ('61.03',   NULL,    'North Kuril',             'Северо-Курильская'),
    ('61.04',   NULL,    'South Kuril',             'Южно-Курильская'),
    ('61.05',   NULL,    'Sea of Okhotsk',          'Охотское море'),
    ('61.05.1', '61.05', 'North Okhotsk',           'Северо-Охотоморская'),
    ('61.05.2', '61.05', 'West Kamchatka',          'Западно-Камчатская'),
    ('61.05.3', '61.05', 'East Sakhalin',           'Восточно-Сахалинская'),
    ('61.05.4', '61.05', 'Kamchatka-Kuril',         'Камчатско-Курильская'),
    ('61.06',   NULL,    'Sea of Japan',            'Японское море'),
    ('61.06.1', '61.06', 'Primorye',                'Приморье'),
    ('61.06.2', '61.06', 'West Sakhalin',           'Западно-Сахалинская');

CREATE TABLE store.stocks (
    stock          VARCHAR NOT NULL,
    zone           VARCHAR,
    species        VARCHAR,
    name_en        VARCHAR,
    name_ru        VARCHAR,
    simulated      BOOLEAN NOT NULL,
    season_start   VARCHAR NOT NULL,
    mean_weight_kg DOUBLE,
    citation       VARCHAR,
    file           VARCHAR,          -- the stock file, as an absolute path
    definition     VARCHAR NOT NULL  -- that file's content as JSON, or {}
);

-- Imports

CREATE TABLE store.imports (
    import      INTEGER NOT NULL,
    kind        VARCHAR NOT NULL,
    file        VARCHAR NOT NULL,
    sheet       VARCHAR,
    sha256      VARCHAR NOT NULL,
    options     VARCHAR NOT NULL,    -- JSON
    imported_at TIMESTAMP NOT NULL,  -- UTC, as are all times
    undone_at   TIMESTAMP,
    skipped     VARCHAR              -- JSON: the rows skipped for each reason
);

-- An import skipped or replaced rows because `earlier` had loaded them. While it stands, undoing
-- `earlier` would lose rows that its own file holds.
CREATE TABLE store.import_overlaps (import INTEGER NOT NULL, earlier INTEGER NOT NULL);

-- What an import did to each stock. Rows that belong to no stock count under a null one.
CREATE TABLE store.import_stocks (
    import        INTEGER NOT NULL,
    stock         VARCHAR,
    rows_read     BIGINT NOT NULL,
    rows_loaded   BIGINT NOT NULL,
    rows_skipped  BIGINT NOT NULL,
    rows_rejected BIGINT NOT NULL,
    rows_replaced BIGINT NOT NULL    -- earlier records that this import put out of use
);

CREATE TABLE store.rejected_rows (
    import  INTEGER NOT NULL,
    stock   VARCHAR,
    line    BIGINT NOT NULL,
    reason  VARCHAR NOT NULL,
    content VARCHAR
);

-- Columns that Zapas does not know. Their values are text in each record's `kept`.
CREATE TABLE store.kept_columns (
    import     INTEGER NOT NULL,
    stock      VARCHAR NOT NULL,
    kind       VARCHAR NOT NULL,
    name       VARCHAR NOT NULL,
    is_numeric BOOLEAN NOT NULL
);

-- Records. One is in use while `replaced_by`, the import that superseded it, is null.

CREATE TABLE store.daily_reports (
    stock VARCHAR NOT NULL,
    date DATE NOT NULL, vessel VARCHAR NOT NULL, catch_t DOUBLE NOT NULL, effort DOUBLE,
    area VARCHAR, gear VARCHAR, target VARCHAR, lat DOUBLE, lon DOUBLE, depth_m DOUBLE,
    source VARCHAR,
    flags VARCHAR, import INTEGER NOT NULL, line BIGINT NOT NULL,
    kept MAP(VARCHAR, VARCHAR), replaced_by INTEGER
);

CREATE TABLE store.hauls (
    stock VARCHAR NOT NULL,
    year INTEGER NOT NULL, haul VARCHAR NOT NULL, swept_area_km2 DOUBLE NOT NULL,
    catch_kg DOUBLE, catch_n DOUBLE, survey VARCHAR, stratum VARCHAR, stage VARCHAR,
    date DATE, lat DOUBLE, lon DOUBLE, depth_m DOUBLE,
    flags VARCHAR, import INTEGER NOT NULL, line BIGINT NOT NULL,
    kept MAP(VARCHAR, VARCHAR), replaced_by INTEGER
);

CREATE TABLE store.strata (
    stock VARCHAR NOT NULL,
    stratum VARCHAR NOT NULL, area_km2 DOUBLE NOT NULL, year INTEGER, survey VARCHAR,
    flags VARCHAR, import INTEGER NOT NULL, line BIGINT NOT NULL,
    kept MAP(VARCHAR, VARCHAR), replaced_by INTEGER
);

CREATE TABLE store.catches (
    stock VARCHAR NOT NULL,
    year INTEGER NOT NULL, catch_t DOUBLE, catch_n DOUBLE, tac_t DOUBLE, source VARCHAR,
    catch_mid_date DATE,
    flags VARCHAR, import INTEGER NOT NULL, line BIGINT NOT NULL,
    kept MAP(VARCHAR, VARCHAR), replaced_by INTEGER
);

CREATE TABLE store.indices (
    stock VARCHAR NOT NULL,
    year INTEGER NOT NULL, series VARCHAR NOT NULL, value DOUBLE NOT NULL, se_log DOUBLE,
    unit VARCHAR, survey_mid_date DATE,
    flags VARCHAR, import INTEGER NOT NULL, line BIGINT NOT NULL,
    kept MAP(VARCHAR, VARCHAR), replaced_by INTEGER
);

CREATE TABLE store.specimens (
    stock VARCHAR NOT NULL,
    year INTEGER NOT NULL, carapace_width_mm DOUBLE NOT NULL, chela_height_mm DOUBLE NOT NULL,
    haul VARCHAR,
    flags VARCHAR, import INTEGER NOT NULL, line BIGINT NOT NULL,
    kept MAP(VARCHAR, VARCHAR), replaced_by INTEGER
);

CREATE TABLE store.published (
    stock VARCHAR NOT NULL,
    quantity VARCHAR NOT NULL, value DOUBLE NOT NULL, unit VARCHAR NOT NULL,
    source VARCHAR NOT NULL, year INTEGER, lower DOUBLE, upper DOUBLE,
    flags VARCHAR, import INTEGER NOT NULL, line BIGINT NOT NULL,
    kept MAP(VARCHAR, VARCHAR), replaced_by INTEGER
);

-- Totals of the daily reports in use, so that managers' pages never scan the reports.

CREATE TABLE store.daily_totals (
    stock VARCHAR NOT NULL, season INTEGER NOT NULL, date DATE NOT NULL,
    reports BIGINT NOT NULL, vessels BIGINT NOT NULL, catch_t DOUBLE NOT NULL,
    effort DOUBLE, catch_with_effort_t DOUBLE
);

CREATE TABLE store.season_vessels (
    stock VARCHAR NOT NULL, season INTEGER NOT NULL, vessels BIGINT NOT NULL
);

-- Runs. No row of theirs is ever changed.

CREATE TABLE store.runs (
    run             INTEGER NOT NULL,
    stock           VARCHAR NOT NULL,
    assessment      VARCHAR NOT NULL,
    method          VARCHAR NOT NULL,
    subset          VARCHAR,
    settings        VARCHAR NOT NULL,    -- JSON, with every default filled in
    masked_subset   VARCHAR,             -- the same two with no vessel named
    masked_settings VARCHAR NOT NULL,
    seed            BIGINT,
    season_start    VARCHAR NOT NULL,
    mean_weight_kg  DOUBLE,
    version         VARCHAR NOT NULL,
    made_at         TIMESTAMP NOT NULL,
    reads           VARCHAR[] NOT NULL,  -- kinds of record read, directly or through feeds
    feeds           VARCHAR[] NOT NULL,  -- assessments whose output was read
    imports         INTEGER[] NOT NULL   -- imports of those kinds that were in use
);

-- The states of the warehouse in which a run's inputs are known to be the stored ones.
CREATE TABLE store.run_states (run INTEGER NOT NULL, state VARCHAR NOT NULL);

-- Last runs of assessments that have left their stock file.
CREATE TABLE store.retired_runs (run INTEGER NOT NULL);

CREATE TABLE store.estimates (
    run INTEGER NOT NULL, survey VARCHAR, quantity VARCHAR NOT NULL, series VARCHAR,
    year INTEGER, value DOUBLE, se DOUBLE, lower DOUBLE, upper DOUBLE, level DOUBLE,
    unit VARCHAR NOT NULL, status VARCHAR NOT NULL, reason VARCHAR
);

CREATE TABLE store.checks (
    run INTEGER NOT NULL, year INTEGER, survey VARCHAR, name VARCHAR NOT NULL,
    title VARCHAR NOT NULL, subject VARCHAR, value DOUBLE, threshold DOUBLE,
    verdict VARCHAR NOT NULL, next_step VARCHAR NOT NULL
);

-- A run's inputs and detail tables are Parquet, stored once however many runs share them.
CREATE TABLE store.run_tables (
    run          INTEGER NOT NULL,
    role         VARCHAR NOT NULL,  -- input or detail
    name         VARCHAR NOT NULL,
    confidential BOOLEAN NOT NULL,
    sha256       VARCHAR NOT NULL
);

CREATE TABLE store.parquet (sha256 VARCHAR NOT NULL, content BLOB NOT NULL);

-- Advice. A later piece for the same stock and year supersedes an earlier one; both are kept.

CREATE TABLE store.advice (
    advice   INTEGER NOT NULL,
    stock    VARCHAR NOT NULL,
    year     INTEGER NOT NULL,
    run      INTEGER,
    status   VARCHAR NOT NULL,
    tac_t    DOUBLE,
    risk     DOUBLE,
    made_at  TIMESTAMP NOT NULL,
    version  VARCHAR NOT NULL,
    document VARCHAR NOT NULL  -- the whole advice as JSON, with its `steps` and its inputs
);
