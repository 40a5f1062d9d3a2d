"""What a stage's name says: which spellings are one stage, and which stage may hold another."""

import re
from collections import Counter, defaultdict
from collections.abc import Collection

import numpy as np
from numpy.typing import NDArray

# Not wording: Cyrillic letters, and the Latin ones that are typed for them.
_LOOKALIKES = str.maketrans("аеёорсух", "aeeopcyx")
# Not wording: words of users' files.
_TOTAL = re.compile(r"totals?|tot|all|sum|overall|всего|итого?|вс[её]|сумм\w*|общ\w\w")
# Not wording: words of users' files.
_FILLER = re.compile(
    r"grand|catch|stages?|sizes?|groups?|crabs?|fish|of|улов|стади\w+|групп\w*|особ\w+|краб\w*"
)
# Not wording: words of users' files.
_MEANINGS = {
    "male": re.compile(r"males?|самц\w+|самец"),
    "female": re.compile(r"females?|самк\w+|самок"),
    "mature": re.compile(r"mature|adults?|половозрел\w+|взросл\w+"),
    "legal": re.compile(r"legals?|commercial|промыслов\w+|пром"),
}
# Not wording: words of users' files.
_FROM_SIZE = re.compile(r"(?:(?<![^\W_])(?:ge|gt|over|от|более|свыше)|>=?|≥)[\s_]*(\d+)|(\d+)\+")


def respellings(
    stages: NDArray[np.str_], hauls: NDArray, chosen: Collection[str]
) -> dict[str, str]:
    """Each name that differs from another only in case or spacing, with the name to take for it.

    That is the one in `chosen`, or else the commonest. Names that share a haul, or are both
    chosen, are told apart on purpose.
    """
    counts = Counter(stages.tolist())
    alike = defaultdict(list)
    for name in sorted(counts, key=lambda name: (name not in chosen, -counts[name], name)):
        # A mark between digits, as in 1.5 or 1-5, has a meaning.
        bare = re.sub(r"(?<!\d)[\s_.-]+(?!\d)|[\s_]+(?!\d)|(?<!\d)[\s_]+", "", name.casefold())
        alike[bare.translate(_LOOKALIKES)].append(name)
    found: dict[str, str] = {}
    for bare, (usual, *others) in alike.items():
        if bare and others and not set(others) & set(chosen):
            own = hauls[np.isin(stages, [usual, *others])]
            if len(np.unique(own)) == len(own):
                found |= dict.fromkeys(others, usual)
    return found


def is_total(name: str) -> bool:
    """Whether the name says "all of the catch", and nothing else."""
    return has_total_word(name) and not _terms(name)


def has_total_word(name: str) -> bool:
    return any(_TOTAL.fullmatch(word) for word in _words(name))


def may_hold(outer: str, inner: str) -> bool:
    """Whether the outer name is the wider, as "mature males" is beside "legal males"."""
    (outer, outer_size), (inner, inner_size) = _without_size(outer), _without_size(inner)
    wide, narrow = _terms(outer), _terms(inner)
    if outer_size is not None:
        return inner_size is not None and outer_size < inner_size and wide <= narrow
    if "legal" in narrow:
        narrow |= {"mature"} if "female" in narrow else {"mature", "male"}
    if has_total_word(outer):
        return wide <= narrow
    # "Legal" beside "legal soft" is as likely to mean the rest of the legal animals.
    known = wide <= {"male", "female", "mature"}
    return bool(wide) and known and wide <= narrow and (wide < narrow or inner_size is not None)


def _words(name: str) -> list[str]:
    return re.findall(r"[^\W_]+", name.casefold())


def _terms(name: str) -> set[str]:
    return {
        next((term for term, words in _MEANINGS.items() if words.fullmatch(word)), word)
        for word in _words(name)
        if not (_TOTAL.fullmatch(word) or _FILLER.fullmatch(word))
    }


def _without_size(name: str) -> tuple[str, int | None]:
    """The name without its least size, as in "male_ge125", and that size."""
    found = _FROM_SIZE.search(name.casefold())
    # An age of 1+ is a year class, and holds no older one.
    if found is None or (found[2] and int(found[2]) < 30):
        return name, None
    return _FROM_SIZE.sub(" ", name.casefold()), int(found[1] or found[2])
