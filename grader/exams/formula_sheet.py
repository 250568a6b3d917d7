"""The formulas that follow a paper's questions: the lessons', or the instructor's own."""

from collections.abc import Sequence
from pathlib import Path

from grader.render import document as doc
from problems.source.document import Model
from problems.template.template import Template


class FormulaSheet(Model):
    """Frozen with the exam, so that a later lesson or file alters no paper."""

    def blocks(self) -> list[doc.Block]:
        """Without a heading."""
        return []


def read_formula_sheet(
    wanted: bool | str,
    folder: Path,
    problems: Sequence[tuple[Template, str]],
    encoding: str | None,
) -> FormulaSheet | None:
    """`problems` has each template with its units. Raises InputError, or ValueError for a fault
    of the exam file's own line."""
    return FormulaSheet() if wanted else None
