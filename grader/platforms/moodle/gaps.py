"""A variant's cells as the gaps of a Moodle cloze question."""

import math
import re
from collections.abc import Sequence
from fractions import Fraction
from functools import lru_cache

from grader.marking.rules import Rules
from grader.platforms.gap_signs import gap_sign
from grader.platforms.mistake_values import Mistaken, mistakes_in
from grader.platforms.rounding_bands import Band, printed, right_bands, right_texts
from grader.render.html.markup import text
from problems.question import LETTERS, Box
from problems.variant import Variant

# The sum of the weights is the question's default mark.
_EXACT_TOTAL, _LARGEST_TOTAL = 100, 300
_MISPLACED_SHARE = 0.05
_NARROWEST = 8
_SYNTAX = {ord("~"): "&#126;", ord("\\"): "&#92;"}


class Gaps:
    def __init__(self, variant: Variant, rules: Rules) -> None:
        self.variant, self._rules = variant, rules
        self._printed = {
            id: [printed(band) for band in bands]
            for id, bands in right_bands(variant, rules).items()
        }
        self._mistakes = list(mistakes_in(variant, rules))
        # As Moodle will read them, in the cells where a mistake shows.
        self._right = {
            id: [Band(float(value), float(tolerance)) for value, tolerance in self._printed[id]]
            for mistake in self._mistakes
            for id in mistake.values.keys() & self._printed.keys()
        }

    def unnoticed_mistake(self) -> str | None:
        """The id of a named mistake that these gaps could mark right."""
        passing = (mistake.id for mistake in self._mistakes if mistake.could_pass(self._right))
        return next(passing, None)

    def texts(self) -> dict[str, str]:
        """By cell id. The first alternative that matches wins, so the right ones come first."""
        cells = self.variant.worksheet.asked
        wrong = _wrong_answers(self.variant, self._mistakes, self._right)
        typed = {
            id: [_as_typed(self.variant, id, texts) for texts in bands]
            for id, bands in self._printed.items()
        }
        filler = _filler([*typed.values()], wrong)
        gaps = {}
        for cell, weight in zip(cells, whole_weights(tuple(c.marks for c in cells)), strict=True):
            if cell.kind.yes_no:
                choices = "=Yes~No" if self.variant.key[cell.id] else "Yes~=No"
                gaps[cell.id] = f"{{{weight}:MULTICHOICE:{choices}}}"
            elif cell.kind.is_worded:
                box = next(box for box in self.variant.question.boxes if box.id == cell.id)
                gaps[cell.id] = f"{{{weight}:{self._worded(box)}}}"
            else:
                right = "~=".join(map(":".join, typed[cell.id]))
                gaps[cell.id] = f"{{{weight}:NUMERICAL:={right}{wrong.get(cell.id, '')}{filler}}}"
        return gaps

    def _worded(self, box: Box) -> str:
        """The options stand in the text, so that the gap holds only their letters."""
        right = right_texts(self.variant, self._rules, box)
        if box.kind.options:
            letters = LETTERS[: len(box.kind.options)]
            return "MULTICHOICE:" + "~".join(
                f"={letter}" if letter in right else letter for letter in letters
            )
        # A gap is as wide as its longest alternative, which must not tell which word it is.
        known = self.variant.worksheet.layout.cells[box.id].kind.words
        filler = "x" * (2 + max(len(word) for alike in known for word in alike))
        return f"SHORTANSWER:={'~='.join(map(_literal, right))}~%0%{filler}"


def _literal(word: str) -> str:
    """Moodle decodes entities when it reads a gap, and takes a bare * for any letters."""
    return re.sub(r'[~{}#\\&<>"]', lambda sign: f"&#{ord(sign[0])};", word.replace("*", "\\*"))


@lru_cache(maxsize=64)
def whole_weights(marks: tuple[float, ...]) -> list[int]:
    """Small whole numbers from 1: exactly in proportion if they can be, or else very nearly."""
    shares = [mark / (sum(marks) or 1.0) for mark in marks]
    exact = math.lcm(*(Fraction(share).limit_denominator(10_000).denominator for share in shares))

    def weights(scale: int) -> list[int]:
        return [max(1, round(share * scale)) for share in shares]

    def misplaced(scale: int) -> float:
        found = weights(scale)
        total = sum(found)
        moved = sum(
            abs(weight / total - share) for weight, share in zip(found, shares, strict=True)
        )
        return max(round(moved / 2, 9), _MISPLACED_SHARE)

    if exact <= _EXACT_TOTAL and all(shares):
        return weights(exact)
    return weights(min(range(1, _LARGEST_TOTAL + 1), key=misplaced))


def _filler(right: Sequence[Sequence[tuple[str, str]]], wrong: dict[str, str]) -> str:
    """A wrong answer as long as any value, since a gap is as wide as its longest alternative."""
    values = [value for texts in right for value, _ in texts]
    values += re.findall(r"~%0%([^:]*):", "".join(wrong.values()))
    return f"~%0%-{'9' * (max(_NARROWEST, *map(len, values), 0) - 1)}:0"


def _as_typed(variant: Variant, id: str, texts: tuple[str, str]) -> tuple[str, str]:
    """A value and its tolerance, with the sign that the gap asks for."""
    value, tolerance = texts
    if gap_sign(variant, id) < 0 and float(value):
        value = value[1:] if value.startswith("-") else f"-{value}"
    return value, tolerance


def _wrong_answers(
    variant: Variant, mistakes: Sequence[Mistaken], right: dict[str, list[Band]]
) -> dict[str, str]:
    """By cell id, the alternatives that earn nothing and give feedback."""
    taken, texts = dict(right), dict[str, str]()
    for mistake in mistakes:
        for id, value in mistake.values.items():
            if band := _clear_of(value, taken.get(id, [])):
                taken[id] = [*taken[id], Band(value, 0.0)]
                feedback = _feedback_text(mistake.sentence(id))
                typed = ":".join(_as_typed(variant, id, printed(band)))
                texts[id] = f"{texts.get(id, '')}~%0%{typed}#{feedback}"
    return texts


@lru_cache(maxsize=1024)
def _feedback_text(sentence: str) -> str:
    """Moodle decodes entities once when it reads a gap, and shows what is left as HTML."""
    html = text(" ".join(sentence.split())).replace("&#x27;", "'").replace("&quot;", '"')
    return html.replace("&", "&amp;").translate(_SYNTAX)


def _clear_of(value: float, taken: Sequence[Band]) -> Band | None:
    """A band as the right one in proportion, but well short of any other."""
    if not taken:
        return None
    room = min(abs(value - band.value) - band.tolerance for band in taken)
    right = taken[0]
    share = min(abs(value / right.value), 1000) if right.value and value else 1.0
    tolerance = min(max(right.tolerance * share, 0.005 * abs(value)), room / 2)
    return Band(value, tolerance) if room > 0.002 * abs(value) else None
