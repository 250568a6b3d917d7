"""An exam's formula sheet, beside the worksheet."""

from collections.abc import Sequence

from rich.text import Text

from grader.files.control_characters import printable
from grader.sheets.formula_lines import FormulaLine
from tui.palette import Palette
from tui.scrolling_text import Reader, Views


class FormulaPane(Reader, can_focus=False):
    def __init__(self, lines: Sequence[FormulaLine]) -> None:
        super().__init__(self._views)
        self._lines = lines

    def _views(self, width: int, palette: Palette) -> Views:
        yield Text("Formula sheet", palette["section"])
        for line in self._lines:
            if line.is_heading:
                yield Text()
            yield Text(printable(line.text), palette["title" if line.is_heading else "plain"])
