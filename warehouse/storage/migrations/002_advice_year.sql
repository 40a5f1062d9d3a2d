-- Format version 2. It adds corrections of files and signed advice, and alters no record.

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
    seal      VARCHAR NOT NULL     -- a checksum of this row, the advice and the files' checksums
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
