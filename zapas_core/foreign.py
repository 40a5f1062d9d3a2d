"""What other programs often say, word for word, so that the catalogues can translate it.

Pass such a complaint on as `English`. One that is not listed here is shown as it came.
"""

from zapas_core.messages import N_

SYSTEM = (
    N_("[Errno {number}] {why}"),
    N_("No such file or directory"),
    N_("Permission denied"),
    N_("Operation not permitted"),
    N_("Is a directory"),
    N_("Not a directory"),
    N_("File exists"),
    N_("File name too long"),
    N_("File too large"),
    N_("Invalid argument"),
    N_("No space left on device"),
    N_("Disk quota exceeded"),
    N_("Read-only file system"),
    N_("Input/output error"),
    N_("Address already in use"),
    N_("Cannot assign requested address"),
    N_("Name or service not known"),
)
TOML = (
    N_("{fault} (at line {line}, column {column})"),
    N_("{fault} (at end of document)"),
    N_("Invalid value"),
    N_("Invalid statement"),
    N_("Invalid date or datetime"),
    N_("Invalid hex value"),
    N_("Invalid initial character for a key part"),
    N_("Illegal character {character}"),
    N_("Found invalid character {character}"),
    N_("Expected newline or end of document after a statement"),
    N_("Expected '=' after a key in a key/value pair"),
    N_("Expected ']' at the end of a table declaration"),
    N_("Expected ']]' at the end of an array declaration"),
    N_('Expected "{mark}"'),
    N_("Cannot overwrite a value"),
    N_("Cannot declare {table} twice"),
    N_("Cannot mutate immutable namespace {table}"),
    N_("Cannot redefine namespace {table}"),
    N_("Duplicate inline table key {key}"),
    N_("Unclosed array"),
    N_("Unclosed inline table"),
    N_("Unterminated string"),
    N_("Unescaped '\\' in a string"),
)
FILES = (
    N_("File is not a zip file"),
    N_(
        "Parquet magic bytes not found in footer. Either the file is corrupted or this is not a "
        "parquet file."
    ),
)
DUCKDB = (
    N_("WHERE clause cannot contain aggregates!"),
    N_("WHERE clause cannot contain window functions!"),
    N_('"{text}" is not an expression list: it holds more than one statement'),
    N_('syntax error at or near "{text}"'),
    N_("syntax error at end of input"),
    N_('unterminated quoted string at or near "{text}"'),
    N_('unterminated quoted identifier at or near "{text}"'),
    N_('Referenced column "{name}" not found in FROM clause! Candidate bindings: {names}'),
    N_('Referenced column "{name}" not found in FROM clause!'),
    N_('Referenced column "{name}" not found.'),
    N_("unterminated string literal"),
    N_("Catalog Error: Cannot launch in-memory database in read-only mode!"),
    N_('Referenced column "{name}" was not found because the FROM clause is missing'),
    N_("Table with name {name} does not exist!"),
    N_('Table with name {name} does not exist! Did you mean "{other}"?'),
    N_('Scalar Function with name {name} does not exist! Did you mean "{other}"?'),
    N_("Could not convert string '{text}' to {type}"),
    N_("Cannot compare values of type {one} and type {other} - an explicit cast is required"),
    N_(
        'column "{name}" must appear in the GROUP BY clause or must be part of an aggregate '
        'function. Either add it to the GROUP BY list, or use "ANY_VALUE({name})" if the exact '
        'value of "{name}" is not important.'
    ),
)
