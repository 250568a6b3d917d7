"""An author's word on how a given may vary: `80 to 140 step 5`, `one of 2; 4; 8`, `fixed`."""

import re
from dataclasses import dataclass

_DIGITS = (
    r"[-−]?(?:[1-9][0-9]{0,2}(?:,[0-9]{3})+(?![0-9])|[0-9]{1,15})"
    r"(?:[.,][0-9]{1,12})?(?:[eE][-+]?[0-9]{1,2})?"
)
NUMBER = rf"(?<![\w.,]){_DIGITS}"
_UNIT = r"\s*(?:[^\s0-9,;]{1,8}[23]?\s+)??"
_RANGE = re.compile(
    rf"(?:(?:range|vary|varies|from|between|von|de|entre):?\s+)*({NUMBER}){_UNIT}"
    rf"(?:to|and|bis|à|et|\.\.\.?|…|–|-)\s*({_DIGITS})(?:\s*[^\s0-9,;]{{1,8}}[23]?)??"
    rf"(?:[,;]?\s+(?:in |par )?(?:steps?|by|schritt(?:weite)?|pas)(?: of| de|:)?\s+({NUMBER})"
    r"(?:\s*[^\s0-9,;]{1,8}[23]?)?)?",
    re.IGNORECASE,
)
_FIXED = re.compile(r"(keep )?(fixed|fix|fixe|fixé|fest|do not vary)", re.IGNORECASE)
_OPTIONS = re.compile(r"one of:? (.*)", re.IGNORECASE)
_LONGEST = 120


@dataclass(frozen=True)
class Note:
    """With no ends, options or spread, it says that the given is fixed."""

    ends: tuple[float, float] | None = None
    step: float | None = None
    options: tuple[float, ...] = ()
    is_percent: bool = False
    spread: float = 0.0
    """The share of its own value by which it may move. No note in a workbook says this."""

    @property
    def varies(self) -> bool:
        return bool(self.ends or self.options or self.spread)

    @property
    def falls(self) -> bool:
        """Whether its ends are the wrong way round, or its step is not above 0."""
        is_reversed = self.ends is not None and self.ends[0] > self.ends[1]
        return is_reversed or (self.step is not None and self.step <= 0)


def read_number(text: str) -> float:
    """A comma before three digits groups thousands, unless a lone 0 leads; others are points."""
    text = text.replace("−", "-")
    if re.match(r"-?[1-9][0-9]{0,2}(,[0-9]{3})+(?![0-9])", text):
        text = re.sub(r",(?=[0-9]{3}(?![0-9]))", "", text)
    return float(text.replace(",", "."))


def read_note(text: str) -> Note | None:
    """Any one line may hold it, since a comment begins with its author's name."""
    for line in text.splitlines()[:10]:
        if len(line) > _LONGEST:
            continue
        line = re.sub(r"^[^:0-9]*:\s+", "", line).strip(" .()[]")
        if _FIXED.fullmatch(line):
            return Note()
        if found := _RANGE.fullmatch(line):
            ends = read_number(found[1]), read_number(found[2])
            return Note(ends, read_number(found[3]) if found[3] else None, is_percent="%" in line)
        if (found := _OPTIONS.fullmatch(line)) and (options := re.findall(NUMBER, found[1])):
            return Note(options=tuple(map(read_number, options)), is_percent="%" in line)
    return None
