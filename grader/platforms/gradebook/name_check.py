"""Whether two spellings of a name could be one person's."""

import re
import unicodedata
from collections.abc import Sequence
from itertools import pairwise

from grader.files.column_headings import simplified

# Letters that are no plain letter with an accent, and the spellings that stand in for accents.
_PLAIN_LETTERS = str.maketrans(
    {"ø": "o", "ł": "l", "đ": "d", "ð": "d", "þ": "th", "æ": "a", "œ": "o"}
)
_SPELT_ACCENT = re.compile(r"(?<=[aou])e+|(?<=a)a+")


def could_be_one_person(name: str, other: str) -> bool:
    """Whatever the order, accents and hyphens, and with a name left out or cut to its initial."""
    ours, theirs = _words(name), _words(other)
    ours = _joined(ours, theirs)
    theirs = _joined(theirs, ours)
    if not set(ours) & set(theirs):
        return False
    fewer, more = sorted((ours, theirs), key=len)
    for word in sorted(fewer, key=lambda word: (word not in more, -len(word))):
        alike = [word] if word in more else [w for w in more if _abbreviates(word, w)]
        if not alike:
            return False
        more.remove(alike[0])
    return True


def _words(name: str) -> list[str]:
    spaced = re.sub(r"[\s,.;/_()\-‐–·・]+", " ", unicodedata.normalize("NFKC", name))
    plain = (simplified(word).translate(_PLAIN_LETTERS) for word in spaced.split())
    return [_SPELT_ACCENT.sub("", word) for word in plain if word]


def _joined(words: Sequence[str], other: Sequence[str]) -> list[str]:
    """Xiao Ming is Xiaoming, where the other name has it so."""
    for at, (first, second) in enumerate(pairwise(words)):
        for whole in (first + second, second + first):
            if whole in other and whole not in words:
                return _joined([*words[:at], whole, *words[at + 2 :]], other)
    return list(words)


def _is_initial(word: str) -> bool:
    return len(word) == 1 and word.lower() != word.upper()


def _abbreviates(word: str, other: str) -> bool:
    return word[0] == other[0] and (_is_initial(word) or _is_initial(other))
