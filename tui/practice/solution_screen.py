"""The worked solution: each step with its reason, and the student's value beside the right one."""

from dataclasses import replace

from textual.app import ComposeResult
from textual.binding import Binding
from textual.containers import Horizontal

from grader.practice.records import UNAIDED
from grader.render.document import Heading
from grader.render.own_line_blocks import own_lines
from grader.render.printed_marks import NO_MARKS
from grader.render.question_blocks import illustrations, statement
from grader.render.script_blocks import findings, own_work
from grader.render.solution_blocks import OwnWork, working
from problems.solution import Solution
from tui import keys
from tui.document_text import drawn
from tui.palette import Palette
from tui.practice.attempt import Attempt
from tui.screen_frame import FramedScreen
from tui.scrolling_text import Reader, Views
from tui.sheet.question_widget import Statement


class SolutionScreen(FramedScreen[bool]):
    """Gives True if the student asks for new numbers."""

    AUTO_FOCUS = "Reader"
    BINDINGS = [
        keys.BACK.does("dismiss(False)", "Leave the solution", "Back"),
        Binding(",".join(keys.SOLUTION.keys), "dismiss(False)", show=False),
        keys.NEXT.does("dismiss(True)", "Try it with new numbers", "Your turn, with new numbers"),
    ]
    DEFAULT_CSS = """
    SolutionScreen {
        Statement { display: none; width: 37%; border-right: solid $panel; }
        &.wide Statement { display: block; }
        & > Horizontal { padding-top: 1; }
    }
    """

    def __init__(self, solution: Solution, attempt: Attempt | None = None) -> None:
        super().__init__(
            solution.question.title, "worked solution" if attempt else "worked example"
        )
        self.solution, self.attempt = solution, attempt
        self.pictures = tuple(dict.fromkeys((*solution.question.pictures, *solution.pictures)))

    def body(self) -> ComposeResult:
        shown = replace(self.solution.question, figure=self.solution.figure, pictures=self.pictures)
        yield Horizontal(Statement(shown), Reader(self._views))

    def _views(self, width: int, palette: Palette) -> Views:
        solution, is_alone = self.solution, not self.has_class("wide")
        blocks = working(solution, NO_MARKS, self._own_work())
        if is_alone and not self.attempt:
            blocks = statement(solution.question) + blocks
        if self.attempt:
            blocks += own_lines(self.attempt.report)
        if self.attempt and self.attempt.is_all_checked and self.attempt.stage in UNAIDED:
            blocks += [Heading("Your marks"), *findings(self.attempt.report)]
        if is_alone:
            blocks += illustrations(solution.question, self.pictures, solution.figure)
        return drawn(blocks, width, palette, self.app.size.height - 4)

    def _own_work(self) -> OwnWork:
        if self.attempt is None:
            return OwnWork({}, {})
        work, cells = self.attempt.work, self.attempt.report.cells.values()
        entries = {cell.id: work.texts.get(cell.id, "") for cell in cells if cell.by_hand}
        entries |= {cell.id: cell.entered for cell in cells if cell.line}
        boxes = (id for id in self.attempt.asked if id in work.outcomes)
        entries |= {id: work.outcomes[id].shown for id in boxes if not work.outcomes[id].is_blank}
        return own_work(self.attempt.report, entries)
