-- Format version 2. It adds corrections of files, signed advice, evaluations, tows and more
-- columns of specimens.

-- Where an import's file was and what it gave. Imports of format 1 have no row here.
CREATE TABLE store.import_sources (
    import    INTEGER NOT NULL,
    path      VARCHAR NOT NULL,    -- absolute
    columns   VARCHAR[] NOT NULL,  -- those of ours that the file has
    listed    BOOLEAN NOT NULL,    -- by a stock file
    adds      BOOLEAN NOT NULL,
    reflagged BOOLEAN NOT NULL     -- it may change a warning, even if it loaded nothing
);

-- What an import's file says of a key, besides the records that it loaded. The key is a day or
-- year, `moment`, and the rest of it, `name`.
--   held      the file has it too, and it was already loaded
--   joined    the file's rows stand beside another file's in one group
--   released  the file of import `earlier` had it, and its correction does not
--   lapsed    the same, but the record was left in use, and is flagged
--   spared    the same, but the user said that it stays
CREATE TABLE store.claims (
    import  INTEGER NOT NULL,
    stock   VARCHAR NOT NULL,
    moment  INTEGER NOT NULL,
    name    VARCHAR NOT NULL,
    state   VARCHAR NOT NULL,
    earlier INTEGER
);

-- An import took the place of `earlier`, whole. That is `emptied` if it has no record left in use.
CREATE TABLE store.superseded (
    import  INTEGER NOT NULL,
    earlier INTEGER NOT NULL,
    stock   VARCHAR NOT NULL,
    emptied BOOLEAN NOT NULL
);

-- Signed advice. No row is ever changed: signing again adds a version.
CREATE TABLE store.signatures (
    stock     VARCHAR NOT NULL,
    year      INTEGER NOT NULL,
    version   INTEGER NOT NULL,
    advice    INTEGER NOT NULL,
    signed_by VARCHAR,
    signed_at TIMESTAMP NOT NULL,
    runs      INTEGER[] NOT NULL,  -- those that stood for the stock's assessments
    evaluation INTEGER,            -- the test of the rule that its reports show
    seal      VARCHAR NOT NULL     -- a checksum of this row, what it names and the files' checksums
);

-- Tests of a harvest rule in closed loop. No row is ever changed.
CREATE TABLE store.evaluations (
    evaluation  INTEGER NOT NULL,
    stock       VARCHAR NOT NULL,
    advice      INTEGER NOT NULL,  -- whose rule was tested
    run         INTEGER NOT NULL,  -- the true stock
    fingerprint VARCHAR NOT NULL,
    section     VARCHAR NOT NULL,  -- JSON: [evaluation] as it was written
    made_at     TIMESTAMP NOT NULL,
    document    VARCHAR NOT NULL   -- the whole evaluation as JSON
);

-- The reports as they were rendered. With no language or format: the stock file, and the authors' text.
CREATE TABLE store.signed_files (
    stock    VARCHAR NOT NULL,
    year     INTEGER NOT NULL,
    version  INTEGER NOT NULL,
    name     VARCHAR NOT NULL,
    language VARCHAR,
    format   VARCHAR,
    sha256   VARCHAR NOT NULL,
    content  BLOB NOT NULL
);

CREATE TABLE store.tows (
    stock VARCHAR NOT NULL,
    year INTEGER NOT NULL, haul VARCHAR NOT NULL, swept_area_km2 DOUBLE, effort DOUBLE,
    survey VARCHAR, stratum VARCHAR, date DATE, lat DOUBLE, lon DOUBLE, depth_m DOUBLE,
    flags VARCHAR, import INTEGER NOT NULL, line BIGINT NOT NULL,
    kept MAP(VARCHAR, VARCHAR), replaced_by INTEGER
);

ALTER TABLE store.specimens RENAME TO earlier_specimens;

CREATE TABLE store.specimens (
    stock VARCHAR NOT NULL,
    year INTEGER NOT NULL, carapace_width_mm DOUBLE, chela_height_mm DOUBLE, haul VARCHAR,
    survey VARCHAR, date DATE, sex VARCHAR, length_mm DOUBLE, weight_kg DOUBLE, shell VARCHAR,
    sampling_factor DOUBLE,
    flags VARCHAR, import INTEGER NOT NULL, line BIGINT NOT NULL,
    kept MAP(VARCHAR, VARCHAR), replaced_by INTEGER
);

-- A kept column that has the name of a new one fills it, where its value reads plainly. It also
-- stays as it was, under NAME_in_file.
CREATE TEMP MACRO kept_name(name) AS
    if(name IN ('survey', 'date', 'sex', 'length_mm', 'weight_kg', 'shell', 'sampling_factor'),
       name || '_in_file', name);
CREATE TEMP MACRO measured(cell) AS if(try_cast(cell AS DOUBLE) > 0, try_cast(cell AS DOUBLE), NULL);

INSERT INTO store.specimens
SELECT stock, year, carapace_width_mm, chela_height_mm, haul, kept['survey'],
       if(regexp_matches(kept['date'], '^\d{4}-'), try_cast(kept['date'] AS DATE), NULL),
       CASE WHEN lower(kept['sex']) IN ('male', 'm', '1', 'м', 'самец', '♂') THEN 'male'
            WHEN lower(kept['sex']) IN ('female', 'f', '2', 'ж', 'самка', '♀') THEN 'female' END,
       measured(kept['length_mm']), measured(kept['weight_kg']), kept['shell'],
       measured(kept['sampling_factor']), flags, import, line,
       map(list_transform(map_keys(kept), lambda name: kept_name(name)), map_values(kept)),
       replaced_by
FROM store.earlier_specimens ORDER BY rowid;

UPDATE store.kept_columns SET name = kept_name(name) WHERE kind = 'specimens';

DROP TABLE store.earlier_specimens;
DROP MACRO kept_name;
DROP MACRO measured;

-- A run's detail table of this name once more, since a view cannot read Parquet.
CREATE TABLE store.size_compositions (
    run INTEGER NOT NULL, survey VARCHAR, year INTEGER NOT NULL, sex VARCHAR,
    size_from_mm DOUBLE, size_to_mm DOUBLE, abundance DOUBLE NOT NULL, biomass_t DOUBLE
);
