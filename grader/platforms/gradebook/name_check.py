"""Whether a row that has a student's id is that student's. Another class may use the same ids."""

import re
import unicodedata
from collections.abc import Collection, Sequence
from itertools import pairwise
from typing import NamedTuple

from grader.files.column_headings import english_identifier, participant_number, simplified
from grader.intake.download_names import Sender, sender_of
from grader.results.record import Results

SAME_PERSON = "If they are one person, correct the name in the list."
# Letters that are no plain letter with an accent, and the spellings that stand in for accents.
_PLAIN_LETTERS = str.maketrans(
    {"ø": "o", "ł": "l", "đ": "d", "ð": "d", "þ": "th", "æ": "a", "œ": "o"}
)
_SPELT_ACCENT = re.compile(r"(?<=[aou])e+|(?<=a)a+")


class Identity(NamedTuple):
    name: str
    proofs: frozenset[str]
    """Identifiers that nobody in another class has, so that the name may differ."""
    sent_as: str = ""
    """The name under which a platform's download holds the student's sheet."""

    @classmethod
    def of(cls, name: str, identifiers: Collection[str]) -> "Identity":
        addresses = (text.casefold() for text in identifiers if "@" in text)
        return cls(name if _is_name(name, identifiers) else "", frozenset(addresses))

    def fits(self, name: str, identifiers: Collection[str]) -> bool:
        """A missing name contradicts none."""
        if not self.name or not _is_name(name, identifiers):
            return True
        if self.proofs & {english_identifier(text).casefold() for text in identifiers}:
            return True
        return any(could_be_one_person(name, known) for known in (self.name, self.sent_as) if known)


def identities(results: Results) -> dict[str, Identity]:
    found = {}
    for student in results.students:
        identity = Identity.of(student.name, (student.id, *student.aliases))
        sender = sender_of(student.file or "") or Sender()
        if participant_number(f"{sender.name} 1"):
            # An anonymous assignment's download names nobody, so its number has to do.
            numbers = {id.casefold() for id in sender.ids}
            found[student.id] = identity._replace(proofs=identity.proofs | numbers)
        else:
            found[student.id] = identity._replace(sent_as=sender.name)
    return found


def _is_name(text: str, identifiers: Collection[str]) -> bool:
    """Some lists repeat an id in the column of names."""
    is_id = participant_number(text) or simplified(text) in map(simplified, identifiers)
    return bool(simplified(text)) and not is_id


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
