"""The answer to a multiple choice, or one word."""

import re
import unicodedata
from difflib import SequenceMatcher

from grader.marking.answers.numerals import Numeral
from grader.marking.answers.reading import Reading, unreadable
from problems.question import LETTERS, AnswerKind
from problems.template.worded_steps import plain_words

_LETTER = re.compile(r"(?:(?:option|answer|ans)\b[ :=]*)?[(\[]?([a-z])(?:[ .:,)\]–—-]+(.*))?")
_LEAD = re.compile(r"^(?:(?:it|she|they)(?: is|'s| are) )?(?:(?:an?|the|in) )?")
_ALIKE = 0.8


def read_option(typed: str, kind: AnswerKind) -> Reading:
    """By its letter, its text, or both. The value is its place as printed, from 1."""
    text, options = plain_words(typed), [plain_words(option) for option in kind.options]
    places = [at for at, option in enumerate(options) if _is_same(text, option)]
    if not places and (lettered := _LETTER.fullmatch(text)):
        at, rest = LETTERS.find(lettered[1].upper()), (lettered[2] or "").strip()
        if at < len(options) and options[at] in (rest or options[at], rest.strip("()")):
            places = [at]
    if len(places) != 1:
        return unreadable(f"Write one letter, from A to {LETTERS[len(options) - 1]}.")
    return Reading("number", Numeral(places[0] + 1.0), text=kind.lettered[places[0]])


def _is_same(text: str, option: str) -> bool:
    """A spreadsheet turns 2.50 into 2.5."""
    are_numbers = all(re.fullmatch(r"-?[0-9]+(\.[0-9]+)?", side) for side in (text, option))
    return text == option or (are_numbers and float(text) == float(option))


def read_word(typed: str, kind: AnswerKind) -> Reading:
    """The value is the word's number in the template, and 0 for any other word."""
    text = plain_words(typed)
    if not any(map(str.isalnum, text)):
        return unreadable("Write one word.")
    known = {plain_words(word): at for at, alike in enumerate(kind.words, 1) for word in alike}
    bare = {_bare(word): number for word, number in known.items()}
    if len(bare) < len(known):
        # Accents or hyphens tell these words apart.
        bare = {}
    core = _bare(_LEAD.sub("", text))
    number = known.get(text) or bare.get(_bare(text)) or bare.get(core) or 0
    if not number and any(_is_near(core, text, word) for word in known):
        return unreadable("Write one word alone, and check its spelling.")
    return Reading("number", Numeral(float(number)), text=typed.strip())


def _bare(word: str) -> str:
    """Without accents and hyphens."""
    return re.sub(r"[\u0300-\u036f -]", "", unicodedata.normalize("NFD", word))


def _is_near(core: str, text: str, word: str) -> bool:
    """A misspelling, or the word among others, is for a person to judge."""
    is_among_others = re.search(rf"\b{re.escape(word)}\b", text)
    return bool(is_among_others) or SequenceMatcher(None, core, _bare(word)).ratio() >= _ALIKE
