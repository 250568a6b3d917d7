"""What an exam and a mock exam share: a list of problems, and a worksheet for each."""

from collections.abc import Mapping, Sequence

from grader.marking.rules import Verdict
from grader.render.numbering import printed_number, split_number
from grader.sheets.formula_lines import FormulaLine
from problems.seeded_booklet import Booklet
from tui import keys
from tui.screen_frame import FramedScreen
from tui.sheet.screen import WorksheetScreen
from tui.sheet.work import Work


def numbered_title(slot: str, work: Work) -> str:
    return f"{printed_number(slot)}. {work.question.title}"


class PaperScreen(FramedScreen[None]):
    is_exam = True
    works: Mapping[str, Work]
    """By slot."""
    flags_blanks = False

    def is_passed_over(self, slot: str) -> bool:
        """Whether the student may leave this problem out, and has."""
        return False

    def worksheet(self, index: int) -> "ExamScreen":
        raise NotImplementedError

    def action_hand_in(self) -> None:
        raise NotImplementedError

    def open(self, index: int) -> None:
        self.come_to_the_top()
        self.app.push_screen(self.worksheet(index))

    def come_to_the_top(self) -> None:
        while self in self.app.screen_stack[:-1]:
            if isinstance(self.app.screen, ExamScreen):
                self.app.screen.settle()
            self.app.pop_screen()


class ExamScreen(WorksheetScreen):
    is_exam = True
    BINDINGS = [
        keys.FORMULAS.does("formulas", "Open or close the formula sheet", "Formulas"),
        keys.NEXT.does("turn(1)", "Next problem", "Next"),
        keys.PREVIOUS.does("turn(-1)", "Previous problem", "Previous"),
        keys.HAND_IN.does("hand_in", "Hand in", "Hand in"),
        keys.BACK.does("leave", "List the problems", "List"),
    ]

    def __init__(
        self,
        overview: PaperScreen,
        index: int,
        ship: Booklet | None,
        rounding: str = "",
        formulas: Sequence[FormulaLine] = (),
    ):
        slot, work = list(overview.works.items())[index]
        super().__init__(work, numbered_title(slot, work), ship, rounding, formulas)
        self.slot = slot
        self.overview, self.index, self.problem_count = overview, index, len(overview.works)

    def verdicts(self) -> Mapping[str, Verdict]:
        is_flagged = self.overview.flags_blanks and not self.overview.is_passed_over(self.slot)
        blank = dict.fromkeys(self.work.blank, Verdict.BLANK) if is_flagged else {}
        return {**blank, **super().verdicts()}

    def standing(self) -> str:
        slots = list(self.overview.works)
        number, last = printed_number(slots[self.index]), split_number(slots[-1])[0]
        return f"problem {number} of {last} · {super().standing()}"

    def catch_up(self) -> None:
        self.redraw()

    def action_hand_in(self) -> None:
        self.overview.action_hand_in()

    def action_turn(self, step: int) -> None:
        self.settle()
        if 0 <= self.index + step < self.problem_count:
            self.overview.open(self.index + step)
        else:
            end = "last problem. Ctrl+S hands in" if step > 0 else "first problem"
            self.uncover()
            self.editor.notice = f"This is the {end}."
            self.redraw()
