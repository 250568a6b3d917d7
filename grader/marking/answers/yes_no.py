"""Yes or no in a sentence, or with its reason: `Yes (GM > 0.15)`, `she is unstable`, `✓`."""

import re
from functools import lru_cache

from grader.marking.answers.numerals import Numeral, tidy
from grader.marking.answers.reading import Reading, unreadable
from problems.question import AnswerKind

_YES = ("yes", "true", "yeah", "yep", "yup", "aye", "ja", "oui", "sí", "sim", "evet", "да", "是")
_NO = ("no", "false", "nope", "nein", "nee", "non", "não", "hayır", "нет", "否")
_LETTERS = {"y": True, "t": True, "n": False, "f": False}
_SHORT = {"y": True, "1": True, "n": False, "0": False}
# Where a cell takes one word of a family, it takes the others.
_FAMILIES = (
    ("pass", "passes", "passed", "ok", "okay", "o.k", "satisfactory", "acceptable"),
    ("met", "meet", "meets", "satisfied", "satisfies", "satisfy", "fulfilled"),
    ("complies", "comply", "complied", "complying", "compliant"),
    ("enough", "sufficient", "adequate"),
    ("fail", "fails", "failed", "unsatisfactory"),
    ("not enough", "insufficient", "inadequate"),
    ("non-compliant", "noncompliant", "non compliant"),
)
_CLAUSES = re.compile(
    r"[;:()\[\]!→⇒∴]|=>|-+>|[.,](?![0-9])|(?<![0-9])[.,]|(?<!non)(?<![<>=] )-(?![0-9])"
    r"|\b(?:because|as|since|so|therefore|hence|thus|and|but|with|due to)\b"
)
_FILLERS = re.compile(
    r"\b(?:ans|answer|the|it|she|they|this|ship|vessel|barge|box|cone|body|is|are|does|do|will|be"
    r"|all|every|imo|criteri(?:on|a)|requirements?|initially|positively|equilibrium|in|just|clearly)\b|'s\b|="
)
_HEDGE = re.compile(
    r"\?|\b(?:maybe|perhaps|possibly|probably|might|unless|if|depends|unsure|guess|either|except"
    r"|idea|clue|know|sure|really|partly|or(?! (?:more|above|over|equal|less|greater)))\b"
)
_NEGATION = r"\b(?:not|never|no|only)\b"
_COMPARISON = re.compile(
    rf"{_NEGATION} (?:be )?(?:less|below|under|lower|smaller|more|negative|exceed|capsize"
    r"|too|failure|problem|[<>])"
)
_REASON_AFTER_NO = r"it|she|the|they|gm|gz|kg|area|angle|not|only|too|does|fails?|less|below"


def read_yes_no(text: str, kind: AnswerKind) -> Reading:
    meanings = _meanings(kind.yes_words, kind.no_words)
    verdict = meanings.get(re.sub("^it(?: is|'s) ", "", text.strip("().!")))
    if verdict is None and (verdict := _verdict(text, meanings)) is None:
        return unreadable("Write yes or no.")
    return Reading("number", Numeral(float(verdict)))


def _verdict(text: str, meanings: dict[str, bool]) -> bool | None:
    """One clause must give the verdict, and the others may neither hedge nor contradict it."""
    text = re.sub("[✓✔☑✅🗸]|^√|√$", ";yes;", re.sub("[✗✘❌❎]", ";no;", text))
    text = re.sub(r"\b(?:can|won)'t|cannot|n't\b", " not", text).replace("o.k", "ok")
    if meanings.get(_without_fillers(text.removeprefix("no ").rstrip(".!)"))) is False:
        return False
    if _HEDGE.search(text):
        return None
    text = re.sub(rf"^(yes(?= )|no(?= (?:(?:{_REASON_AFTER_NO})\b|[-0-9])))", r"\1;", text)
    verdicts, reasons = set[bool | None](), []
    for index, clause in enumerate(_CLAUSES.split(text)):
        words = _without_fillers(clause)
        verdict = meanings.get(words, _LETTERS.get(words) if index == 0 else None)
        # To fail one thing is to fail; to pass one thing says nothing.
        if re.match(r"fail\w* (?!no)", words) and meanings.get("fails") is False:
            verdict = False
        if verdict is None:
            reasons.append(words)
        else:
            verdicts.add(verdict)
    # A digit or an initial is a verdict only where nothing else is said.
    verdicts = verdicts or {_SHORT.get(reason) for reason in reasons if reason}
    if len(verdicts) != 1 or (verdict := verdicts.pop()) is None:
        return None
    implied = {meaning for reason in reasons for meaning in _implied(reason, meanings)}
    # One failure among passes explains a no. Nothing like it explains a yes.
    is_contradicted = (False in implied) if verdict else (implied == {True} and " but " not in text)
    return None if is_contradicted else verdict


def _without_fillers(clause: str) -> str:
    return " ".join(_FILLERS.sub(" ", clause).split())


@lru_cache(maxsize=64)
def _meanings(yes_words: tuple[str, ...], no_words: tuple[str, ...]) -> dict[str, bool]:
    own = dict.fromkeys(map(tidy, yes_words), True) | dict.fromkeys(map(tidy, no_words), False)
    own = {_without_fillers(word) or word: is_yes for word, is_yes in own.items()} | own
    for family in _FAMILIES:
        for word in own.keys() & family:
            own = dict.fromkeys(family, own[word]) | own
    denied = {f"not {word}": False for word, is_yes in own.items() if is_yes}
    return {**dict.fromkeys(_YES, True), **dict.fromkeys(_NO, False), **denied, **own}


def _implied(reason: str, meanings: dict[str, bool]) -> set[bool]:
    """The verdicts that a reason's own words point to."""
    reason = _COMPARISON.sub("", reason)
    is_denied = bool(re.search(_NEGATION, reason))
    found = {
        meaning != is_denied
        for word, meaning in meanings.items()
        if word not in _NO[1:] and not re.search(_NEGATION, word)
        if re.search(rf"(?<![\w-]){re.escape(word)}\b", reason)
    }
    return found or ({False} if is_denied else set())
