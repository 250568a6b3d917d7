"""All that a student wrote for one problem, read into numbers."""

import re
from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import cast

from grader.files.entries import Entry
from grader.marking.answers.numerals import Numeral
from grader.marking.answers.reading import BLANK, Reading
from grader.marking.answers.typed_answer import read_answer
from grader.marking.evidence import Evidence
from problems.compose.question_builder import shown_kind
from problems.errors import KeelmarkError
from problems.template.template import Template, once_per_template
from problems.variant import Variant
from problems.worksheet.layout import Cell, Layout

# Most answers look like this, and need none of the reader's care.
_is_plain = re.compile(r"-?[0-9]{1,30}(?:\.[0-9]{1,30})?").fullmatch
_has_only_digits = re.compile(r"[-0-9.]*").fullmatch


class SignedNumber(float):
    """A program's number, which has the sign of the key and not that of a student's own habit."""


class Script:
    def __init__(
        self,
        variant: Variant,
        entries: Mapping[str, Entry],
        decimal_mark: str | None = None,
        evidence: Evidence | None = None,
    ) -> None:
        self.variant = variant
        self.evidence = evidence
        """What the student's own lines show, where the answers were found in free working."""
        self.entries = dict(entries)
        self.cells = variant.worksheet.layout.keyed
        self.numbers: dict[str, float] = {}
        """Every cell that holds a number; yes is 1 and no is 0."""
        self.readings: dict[str, Reading] = {}
        """The cells that took the full reader."""
        self.unsure: dict[str, Numeral] = {}
        """The second reading of numbers that the sheet's own habits do not settle."""
        if not self._read_plain_sheet():
            self._read_each_cell()
        self.sided = [id for id, reading in self.readings.items() if reading.has_side]
        self.wrong_units = {id for id, reading in self.readings.items() if reading.is_wrong_unit}
        if decimal_mark == "," or any("," in str(self.entries[id]) for id in self.readings):
            self._settle_commas(decimal_mark)

    def _read_plain_sheet(self) -> bool:
        """All at once, where every entry is a plain number in a cell that takes one."""
        entries, layout = self.entries, self.variant.worksheet.layout
        if not entries.keys() <= _numeric_cells(layout.template, layout):
            return False
        try:
            texts = cast("Collection[str]", entries.values())
            if _has_only_digits("".join(texts)) and max(map(len, texts)) <= 30:
                self.numbers.update(zip(entries, map(float, texts), strict=True))
        except (TypeError, ValueError):
            self.numbers.clear()
        return bool(self.numbers)

    def _read_each_cell(self) -> None:
        cells, numbers = self.cells, self.numbers
        for id, entry in self.entries.items():
            cell = cells.get(id)
            if cell is None:
                if id not in self.variant.worksheet.layout.cells:
                    raise KeelmarkError(self.variant.no_such_cell(id))
            elif type(entry) is str and _is_plain(entry) and cell.kind.is_number:
                numbers[id] = float(entry)
            elif type(entry) is float and -1e30 < entry < 1e30 and cell.kind.is_number:
                numbers[id] = entry
            elif self.reading(id).state == "number" and not self.readings[id].is_dash:
                numbers[id] = self.readings[id].numeral.value

    def has_own_sign(self, id: str) -> bool:
        """Whether its sign is only the student's: neither a word nor a program gave it."""
        return id not in self.sided and not isinstance(self.entries[id], SignedNumber)

    def last_place(self, id: str) -> float:
        """The worth of the last digit of a written number that surely counts."""
        entry = self.entries[id]
        if id in self.readings or type(entry) is not str or not (entry.strip("-0") or "." in entry):
            return self.reading(id).numeral.last_place
        if "." not in entry:
            return 10.0 ** (len(entry) - len(entry.rstrip("0")))
        return 10.0 ** (entry.index(".") + 1 - len(entry))

    def reading(self, id: str) -> Reading:
        if id not in self.readings:
            cell, entry = self.cells[id], self.entries.get(id)
            self.readings[id] = (
                self._option(cell, entry) if cell.kind.options else read_answer(entry, cell.kind)
            )
        return self.readings[id]

    def _option(self, cell: Cell, entry: Entry) -> Reading:
        """A letter is this paper's own, and formulas number the options as the template does."""
        kind = shown_kind(cell, self.variant.scope.givens)
        reading = read_answer(entry, kind)
        if reading.state != "number":
            return reading
        number = cell.kind.options.index(kind.text_of(reading.numeral.value)) + 1.0
        return replace(reading, numeral=Numeral(number))

    def is_blank(self, id: str) -> bool:
        """A dash is a zero where zero belongs, and else as good as nothing."""
        reading = self.readings.get(id, BLANK)
        return id not in self.numbers and (reading.state == "blank" or reading.is_dash)

    def _settle_commas(self, elsewhere: str | None) -> None:
        """`1,234` is read as the rest of the sheet writes its numbers."""
        numerals = {id: self.reading(id).numeral for id in self.numbers}
        marks: set[str | None] = {numeral.decimal_mark for numeral in numerals.values()}
        marks = marks - {None} or {elsewhere}
        for id, numeral in numerals.items():
            if numeral.other is None:
                continue
            if numeral.unsure_mark == ",":
                if marks == {"."}:
                    self.readings[id] = replace(self.readings[id], numeral=numeral.other)
                    self.numbers[id] = numeral.other.value
                elif marks != {","}:
                    self.unsure[id] = numeral.other
            # People who write decimal commas also paste decimal points, so 1.234 stays open.
            elif "," in marks:
                self.unsure[id] = numeral.other


@once_per_template
def _numeric_cells(_: Template, layout: Layout) -> frozenset[str]:
    return frozenset(id for id, cell in layout.asked.items() if cell.kind.is_number)


def with_signs_of_the_key(variant: Variant, entries: Mapping[str, Entry]) -> dict[str, Entry]:
    """For a program's answers, in which the sign of a number gives its side."""
    layout, signed = variant.worksheet.layout, dict(entries)
    for id in _sided_steps(layout.template, layout):
        entry = entries.get(id)
        if isinstance(entry, int | float) and not isinstance(entry, bool) and abs(entry) < 1e30:
            signed[id] = SignedNumber(entry)
    return signed


@once_per_template
def _sided_steps(_: Template, layout: Layout) -> list[str]:
    return [id for id, cell in layout.keyed.items() if cell.kind.positive and not cell.table]


def decimal_mark_of(entries: Mapping[str, Entry]) -> str | None:
    """The decimal mark that these entries clearly use, for the other problems of their sheet."""
    text = "\n".join(entry for entry in entries.values() if isinstance(entry, str))
    marks = set(re.findall(r"(?<![0-9])0([.,])[0-9]", text))
    marks.update(re.findall(r"[0-9]([.,])(?:[0-9]{1,2}|[0-9]{4,})(?![0-9.,])", text))
    return str(marks.pop()) if len(marks) == 1 else None
