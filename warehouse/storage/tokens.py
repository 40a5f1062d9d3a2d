"""SQL in its words."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from duckdb import token_type, tokenize


class Token(NamedTuple):
    type: token_type
    text: str
    space_after: str


def tokens(sql: str) -> Iterator[Token]:
    """As DuckDB reads them, but a comment has no text. It gives each start in bytes."""
    encoded, starts = sql.lstrip().encode(), dict(tokenize(sql.lstrip()))
    for start, end in pairwise([*starts, len(encoded)]):
        spaced = encoded[start:end].decode()
        text = spaced.rstrip()
        kept = "" if starts[start] == token_type.comment else text
        yield Token(starts[start], kept, spaced[len(text) :])
