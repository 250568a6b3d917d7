"""A cell's label, symbol and unit, from the text round it."""

import re
import unicodedata
from dataclasses import dataclass, replace
from itertools import takewhile

from grader.authoring.workbook.layout.range_notes import read_note
from grader.files.workbook.book import Address, Book
from problems.template.schema import RESERVED
from problems.units import NAMES

_BRACKETS = re.compile(r"\[([^\[\]]{1,24})\]|\(((?:[^()]|\([^()]*\)){1,24})\)")
_UNKNOWN_UNIT = re.compile(r"[^\s\d=<]{1,12}/\S{1,8}|[a-z]{1,8}")
_GREEK = re.compile(r"GREEK \w+ LETTER (\w+)")
_LONGEST_LABEL = 90
_LONGEST_NAME = 30


@dataclass(frozen=True)
class Caption:
    label: str = ""
    symbol: str = ""
    unit: str = ""


def is_unit(text: str) -> bool:
    if len(text) > 24 or re.search(r"\w\(", text):
        return False
    text = unicodedata.normalize("NFKC", text).removeprefix("1/")
    words = re.split(r"(?:\^?[-−]?[1-6]|[ */·⋅×.()-]|\bper\b)+", text)
    return any(words) and not text[0].isdigit() and NAMES.issuperset(filter(None, words))


def unit_in(text: str) -> str | None:
    """The unit of a cell that holds nothing else. A dash says that there is none."""
    bare = text[1:-1].strip() if text[:1] + text[-1:] in ("()", "[]") else text
    if bare in ("-", "–", "—"):
        return ""
    return _tidy_unit(bare) if is_unit(bare) else None


def _tidy_unit(unit: str) -> str:
    unit = re.sub(r"(?<=[A-Za-z])(-?[1-6])", r"^\1", unit.replace("º", "°"))
    return "deg" if unit in ("°", "degrees", "degree", "Grad") else unit


def _is_symbol(text: str) -> bool:
    """L, KG, σ, R_A or Cb, but not Area."""
    if " " in text or "(" in text or not text[:1].isalpha() or len(text) > 8:
        return False
    return len(text) <= 2 or not (text.isalpha() and text[1:].islower())


def _is_surely_unit(text: str) -> bool:
    """Before a number or after a comma, a lone L or h is a symbol, not litres or hours."""
    return unit_in(text) is not None and (len(text) > 1 or text in "mtsg%°-")


def split_caption(text: str) -> Caption:
    """`Span, L (m):` as its label, symbol and unit."""
    text, unit, symbol = text[:300].strip(" :=→"), "", ""
    for found in reversed(list(_BRACKETS.finditer(text))):
        inside = (found[1] or found[2]).strip().removeprefix("in ")
        is_attached = found[2] and text[: found.start()][-1:].isalnum()
        if is_attached and len(inside) == 1 and inside not in "mst%°" and found.start() < 2:
            continue  # F(A) is a function of area, not a number of amperes.
        known = unit_in(inside)
        if not unit and (known is not None or found[1]):
            unit = inside if known is None else known
        elif not symbol and text[: found.start()].endswith(" ") and (_is_symbol(inside) or known):
            symbol = inside
        else:
            continue
        text = f"{text[: found.start()]} {text[found.end() :]}"
    text = " ".join(text.split()).strip(" :=,")
    tail = re.fullmatch(r"(.+?)(,| in| en| /) (\S+)", text)
    if tail and not unit and is_unit(tail[3]) and (tail[2] != "," or _is_surely_unit(tail[3])):
        text, unit = tail[1], _tidy_unit(tail[3])
    if not unit and text.endswith(" %"):
        text, unit = text[:-2], "%"
    tail = re.fullmatch(r"(.{3,}?)(,? )(\S+)", text)
    if tail and not symbol and _is_symbol(tail[3]):
        if tail[2] == ", ":
            text, symbol = tail[1], tail[3]
        elif not tail[3].isascii() or re.fullmatch(r"[a-z]\d?|[A-Za-z]_\w+", tail[3]):
            symbol = tail[3]
    return Caption(text, symbol or (text if _is_symbol(text) else ""), unit)


class Captions:
    """Reads the text round cells, and remembers which of it has been used."""

    def __init__(self, book: Book, live: set[Address]) -> None:
        self.book, self.live = book, live
        self.used: set[Address] = set()
        self.in_tables: set[Address] = set()
        """Headings and row labels, which label nothing beside them."""

    def text(self, at: Address) -> str:
        text = "" if at in self.live else self.book.text(at)
        return "" if text and read_note(text) else text

    def unit_at(self, at: Address) -> str | None:
        return unit_in(self.text(at))

    def spanning(self, at: Address, is_across: bool) -> tuple[Address, int]:
        """The merged cell that covers this one, and how many fields it heads."""
        for back in range(30):
            first = at.moved(-back, 0) if is_across else at.moved(0, -back)
            last = self.book.merged.get(first)
            if last and last.row >= at.row and last.column >= at.column:
                height, width = last.row - first.row + 1, last.column - first.column + 1
                return first, height if is_across else width
            if first in self.book.cells:
                break
        return at, 1

    def _is_number(self, at: Address) -> bool:
        return at in self.live or (at in self.book.cells and not self.book.text(at))

    def _leftwards(self, at: Address) -> list[Address]:
        found: list[Address] = []
        for back in range(1, 7):
            if self._is_number(left := at.moved(0, -back)):
                # The text next to another number is that number's unit.
                if found[-1:] == [left.moved(0, 1)] and self.unit_at(found[-1]) is not None:
                    found.pop()
                break
            if left in self.in_tables:
                break
            if self.text(left):
                found.append(left)
            elif found and len(text := self.text(found[-1])) > 2 and unit_in(text) is None:
                break
        return found[:4]

    def of_cell(self, at: Address) -> Caption:
        left, above, right = self._leftwards(at), at.moved(-1, 0), at.moved(0, 1)
        # A lone capital before another number is that number's symbol.
        may_be_symbol = len(self.text(right)) <= 1 and not self.text(right).islower()
        unit = None if may_be_symbol and self._is_number(at.moved(0, 2)) else self.unit_at(right)
        sources = [] if unit is None else [right]
        beside = [cell for cell in (at.moved(0, -1), right) if self._is_number(cell)]
        heads_row = any(self.text(cell.moved(-1, 0)) for cell in beside)
        heading = []
        if self.text(above) and (not left or heads_row):
            heading = [above]
            if self.unit_at(above) is not None and self.text(above.moved(-1, 0)):
                heading.append(above.moved(-1, 0))
            if unit is None and not self._is_number(at.moved(2, 0)):
                unit = self.unit_at(at.moved(1, 0))
                sources = [] if unit is None else [at.moved(1, 0)]
        elif not left:
            heading = self._beside_or_far(at, unit is not None)
        caption = self._joined([*left, *heading], unit)
        is_last = unit is None and left and not self._is_number(at.moved(0, 2))
        if is_last and not caption.unit and _UNKNOWN_UNIT.fullmatch(self.text(right)):
            caption = replace(caption, unit=self.text(right))
            sources.append(right)
        self.used.update(sources, left, heading)
        return caption

    def _beside_or_far(self, at: Address, has_unit: bool) -> list[Address]:
        """A label to the right; or, in a grid of results, its row's and its column's."""
        right = at.moved(0, 2 if has_unit else 1)
        if self.text(right) and not self._is_number(right.moved(0, 1)):
            return [right]
        row = (at.moved(0, -n) for n in range(1, 25))
        column = takewhile(self.book.cells.__contains__, (at.moved(-n, 0) for n in range(1, 25)))
        labels = (next(filter(self._is_label, cells), None) for cells in (row, column))
        return [label for label in labels if label]

    def _is_label(self, at: Address) -> bool:
        return len(self.text(at)) > 1 and self.unit_at(at) is None

    def _joined(self, cells: list[Address], unit: str | None) -> Caption:
        """From the nearest text outwards: perhaps a unit, a symbol, and then the label."""
        texts = [text for cell in cells if (text := self.text(cell).strip(" :=→"))]
        labels: list[str] = []
        symbol = ""
        for index, text in enumerate(texts):
            is_last = index == len(texts) - 1
            if unit is None and not is_last and _is_surely_unit(text):
                unit = unit_in(text)
                continue
            caption = split_caption(text)
            unit, symbol = unit or caption.unit or unit, symbol or caption.symbol
            if caption.label and (caption.label != caption.symbol or (is_last and not labels)):
                labels.append(caption.label)
        label = ", ".join(reversed(labels[:2]))
        return Caption(label if len(label) <= _LONGEST_LABEL * 2 else labels[0], symbol, unit or "")


class Names:
    """Makes names for formulas, no two alike."""

    def __init__(self, *taken: str) -> None:
        self.taken = {*RESERVED, *taken, "imperial", "tables", "units", "centi", "milli", "metre"}
        self.taken |= {"per_ton", "booklet"}

    def new(self, *wishes: str) -> str:
        """The first wish that is free, or else the first with a number."""
        names = [name for name in map(_as_name, wishes) if name] or ["value"]
        numbered = (f"{names[0]}_{n}" for n in range(2, len(self.taken) + 3))
        name = next(name for group in (names, numbered) for name in group if name not in self.taken)
        self.taken.add(name)
        return name


def _as_name(text: str) -> str:
    def spelt(letter: str) -> str:
        greek = _GREEK.match(unicodedata.name(letter, ""))
        return f" {greek[1].replace('LAMDA', 'lambda')} " if greek else letter

    text = "".join(
        map(spelt, text[:100].replace("ß", "ss").replace("Σ", "sum ").replace("∑", "sum "))
    )
    plain = re.sub(r"[\u0300-\u036f]", "", unicodedata.normalize("NFKD", text)).lower()
    words = re.findall(r"[a-z0-9]+", plain)
    words = [w for w in words if w not in ("the", "of")] or words
    while len(words) > 1 and (len("_".join(words)) > _LONGEST_NAME or words[0][0].isdigit()):
        words.pop(0 if words[0][0].isdigit() else -1)
    name = "_".join(words)[:_LONGEST_NAME]
    return name if name[:1].isalpha() else ""
