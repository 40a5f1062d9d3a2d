"""The words for an animal's sex. It is stored as `male` or `female`, whatever the file wrote."""

from collections.abc import Iterator

from duckdb import token_type

from warehouse.storage.tokens import tokens

# Not wording: cells as files have them.
_WORDS = {
    "male": "male, males, m, м, муж, мужской, самец, самцы, ♂, ♂♂, 1",
    "female": "female, females, fem, f, ж, жен, женский, самка, самки, ♀, ♀♀, 2",
}
STORED = {word: sex for sex, words in _WORDS.items() for word in words.split(", ")}
_CONSTANTS = (token_type.string_const, token_type.numeric_const)
_COMPARING = {"=", "==", "<>", "!=", "is", "not", "distinct", "from", "in"}


def with_stored_sexes(predicate: str) -> str:
    """`sex = 'M'` and `sex IN (1, 2)` would match nothing, so their values are put as stored."""
    words = list(_rewritten(predicate))
    return "".join(words) if words != [*_as_typed(predicate)] else predicate


def _as_typed(predicate: str) -> Iterator[str]:
    return (token.text + token.space_after for token in tokens(predicate))


def _rewritten(predicate: str) -> Iterator[str]:
    of_sex, listing, before = False, False, ""
    for token in tokens(predicate):
        text, plain = token.text, token.text.lower()
        if of_sex and token.type in _CONSTANTS:
            stored = STORED.get(plain.strip("'").strip())
            text, of_sex = f"'{stored}'" if stored else text, listing
        elif of_sex and plain == "(" and before == "in":
            listing = True
        elif not (of_sex and (plain in _COMPARING or (listing and plain == ","))):
            of_sex, listing = plain.strip('"') == "sex", False
        before = plain
        yield text + token.space_after
