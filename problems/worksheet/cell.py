"""One value of a worksheet: a step, or a place in a table."""

from dataclasses import dataclass
from functools import cached_property

from problems.phrases import subscript
from problems.question import AnswerKind
from problems.source.toml_lines import KeyPath
from problems.template import schema
from problems.template.exam_parts import THEORY
from problems.template.turn import Move
from problems.tolerance import Tolerance


@dataclass(frozen=True)
class Cell:
    id: str
    owner: KeyPath
    """The step, column or single cell that holds its formula and mistakes."""
    working: schema.Working
    symbol: str
    heading: str
    kind: AnswerKind
    tolerance: Tolerance
    hint: str
    part: str
    marks: float = 0.0
    asked: bool = False
    in_working: bool = False
    """It is asked and has marks, but no box: it is looked for in the student's own lines."""
    printed: bool = False
    flipped_by: str | None = None
    side_in_words: bool = False
    """It is a trim, and the question states no sign for it."""
    must_be_positive: bool = False
    feet_inches: bool = False
    table: str = ""
    column: str = ""
    row: str = ""
    row_index: int | None = None
    """None for a step or a total, whose formula gives one number."""
    blank: bool = False
    found_by: Move | None = None
    """Where it is found backwards, from another cell's formula."""
    moved_from: "Cell | None" = None
    """The place in a table that it is called by."""

    @cached_property
    def group(self) -> str:
        """The step or the column, within which a repeated mistake is charged once."""
        return self.id if self.row_index is None else f"{self.table}.{self.column}"

    @property
    def has_box(self) -> bool:
        return self.asked and not self.in_working

    @property
    def is_theory(self) -> bool:
        """It is one of an exam's own parts, and a person marks it."""
        return self.owner[0] == THEORY

    @property
    def row_suffix(self) -> str:
        """What follows the symbol to name its row: `₂` or `[total]`."""
        return subscript(self.row) if self.row.isdigit() else f"[{self.row}]"
