"""The worked solution: each step with its reason, and the student's value beside the right one."""

from dataclasses import replace
from typing import ClassVar

from rich.padding import Padding
from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Horizontal
from textual.screen import Screen

from grader.files.control_characters import printable
from grader.marking.rules import SYMBOLS, Verdict
from grader.practice.messages import priced
from problems.compose.line import Line
from problems.compose.worded_lines import ModelAnswer
from problems.question import Box, Table
from problems.solution import Solution
from tui import keys
from tui.palette import Palette
from tui.practice.attempt import Attempt
from tui.printed_table import table_lines
from tui.question_text import figure_lines, pictures_in_words, statement_lines
from tui.screen_frame import WIDE, Keys, TitleBar
from tui.scrolling_text import Reader, Views
from tui.sheet.question_widget import Statement
from tui.text_fitting import cut


class SolutionScreen(Screen[bool]):
    """Gives True if the student asks for new numbers."""

    AUTO_FOCUS = "Reader"
    BINDINGS: ClassVar[list[BindingType]] = [
        keys.BACK.does("dismiss(False)", "Leave the solution", "Back"),
        Binding(",".join(keys.SOLUTION.keys), "dismiss(False)", show=False),
        keys.NEXT.does("dismiss(True)", "Try it with new numbers", "Your turn, with new numbers"),
    ]
    DEFAULT_CSS = """
    SolutionScreen {
        Statement { width: 37%; border-right: solid $panel; }
        & > Horizontal { padding-top: 1; }
    }
    """

    def __init__(self, solution: Solution, attempt: Attempt | None = None) -> None:
        super().__init__()
        self.solution, self.attempt = solution, attempt
        self.pictures = tuple(dict.fromkeys((*solution.question.pictures, *solution.pictures)))
        shown = replace(solution.question, figure=solution.figure, pictures=self.pictures)
        self.statement = Statement(shown)

    def compose(self) -> ComposeResult:
        standing = "worked solution" if self.attempt else "worked example"
        yield TitleBar(self.solution.question.title, standing)
        yield Horizontal(self.statement, Reader(self._views))
        yield Keys()

    def on_mount(self) -> None:
        self.on_resize()

    def on_resize(self) -> None:
        self.statement.display = self.app.size.width >= WIDE

    def _views(self, width: int, palette: Palette) -> Views:
        solution, is_alone = self.solution, not self.statement.display
        if is_alone and not self.attempt:
            yield from statement_lines(replace(solution.question, figure=None), width, 0, palette)
        if solution.conventions:
            conventions = f"Worked with {'; '.join(solution.conventions)}.\n"
            yield Text(printable(conventions), palette["muted"])
        for part in solution.question.parts:
            if part.id:
                yield Text(printable(f"({part.id}) {part.prompt}\n"), palette["section"])
            for step in solution.steps(part):
                if isinstance(step, Table):
                    yield from self._table(step, width, palette)
                elif isinstance(step, ModelAnswer):
                    yield from self._model_answer(step, palette)
                else:
                    yield from self._step(step, palette)
        if is_alone:
            yield from pictures_in_words(solution.pictures, width, palette)
        if is_alone and solution.figure:
            yield from figure_lines(solution.figure, width, self.app.size.height - 4, palette)

    def _step(self, line: Line, palette: Palette) -> Views:
        yield Text(printable(line.label), palette["title"])
        if line.meaning != f"{line.label}.":
            yield _indented(Text(printable(line.meaning)))
        working = Text.assemble((printable(line.working), palette["prompt"]))
        if yours := self._yours(line.id, palette):
            working.append("   yours:\u00a0", palette["muted"]).append(yours)
        yield _indented(working)
        yield from self._errors({line.id}, palette)
        yield Text()

    def _model_answer(self, line: Line, palette: Palette) -> Views:
        yield Text(printable(line.label), palette["title"])
        yours = self.attempt.work.texts.get(line.id, "") if self.attempt else ""
        for lead, text, role in (("Model answer", line.text, "prompt"), ("Yours", yours, "plain")):
            if text:
                said = (f"{lead}: ", palette["muted"]), (printable(text), palette[role])
                yield _indented(Text.assemble(*said))
        yield Text()

    def _table(self, table: Table, width: int, palette: Palette) -> Views:
        lines = self.solution.lines
        yield from table_lines(
            table, width, palette, lambda box: (lines[box.id].text, self._yours(box.id, palette))
        )
        for index, column in enumerate(table.columns):
            cells = (row.cells[index] for row in table.rows)
            worked = [lines[cell.id] for cell in cells if isinstance(cell, Box)]
            # A row from the middle shows the rule better than an end, which is often zero.
            rules = {line.meaning: line for line in (*worked, *worked[1 : len(worked) // 2 + 1])}
            for meaning, line in rules.items():
                is_told = meaning != f"{line.label}." and not line.id.count(".total.")
                if is_told:
                    lead = printable(f"{column.heading}. "), palette["title"]
                    yield _indented(Text.assemble(lead, printable(meaning)))
                if line.is_rule and (is_told or line is next(iter(rules.values()))):
                    row = next(row.label for row in table.rows if f".{row.id}." in line.id)
                    example = printable(f"{line.working}  (row: {row})")
                    yield Padding(Text(example, palette["prompt"]), (0, 0, 0, 4))
        yield from self._errors({box.id for box in table.boxes}, palette)
        yield from [Text()] * bool(table.boxes)

    def _yours(self, id: str, palette: Palette) -> Text | None:
        attempt = self.attempt
        if attempt is None or id not in attempt.asked or attempt.work.outcomes[id].is_blank:
            return None
        verdict = attempt.report.cells[id].verdict
        shown = f"{cut(attempt.work.outcomes[id].shown, 14)}\u00a0{SYMBOLS[verdict]}"
        return Text.assemble((shown, palette[verdict.value]))

    def _errors(self, cells: set[str], palette: Palette) -> Views:
        for error in self.attempt.report.errors if self.attempt else ():
            if error.cells[0] in cells:
                said = f"{SYMBOLS[Verdict.WRONG]} {priced(error)} {error.sentence}"
                yield _indented(Text(printable(said), palette["wrong"]))


def _indented(text: Text) -> Padding:
    return Padding(text, (0, 0, 0, 2))
