"""The one-minute tour: a real worksheet, with a line that says what to try next."""

from rich.text import Text
from textual.app import ComposeResult
from textual.widgets import Static

from tui import keys
from tui.practice.attempt import Attempt
from tui.practice.history import History
from tui.practice.worksheet import PracticeScreen

_PROBLEM, _SEED = "weight-shift", 1
_STEPS = (
    "Every problem is a worksheet. Type  =w*d  and press Enter. After = a cell is a calculator, "
    "which knows the question's symbols.",
    "Now go wrong on purpose, with the next formula upside down: type  =Delta/M  and press Enter.",
    f"{keys.CHECK} checks the sheet. Press it. In the keys along the bottom, ^ means Ctrl.",
    f"It found the cell, and says below what went wrong. Press {keys.HINT} for a hint.",
    f"{keys.LESSON} opens the lesson at the part for this cell. Have a look, then press Esc.",
    f"That is all. {keys.MENU} lists every action, to search or click. Esc goes home, where "
    "The course takes the topics in order.",
)


class _TourAttempt(Attempt):
    offers_drill = False


class TourScreen(PracticeScreen):
    DEFAULT_CSS = """
    TourScreen #coach { padding: 0 1; background: $accent; color: $background; text-style: bold; }
    TourScreen #coach:nocolor { text-style: bold reverse; }
    """

    def __init__(self) -> None:
        super().__init__(_TourAttempt.start(History(None), _PROBLEM, _SEED))
        self.coach = Static(id="coach")
        self._has_opened_lesson = False

    def body(self) -> ComposeResult:
        yield from (self.coach, *super().body())

    def on_unmount(self) -> None:
        self.attempt.history.close()

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        return action != "new_numbers" and super().check_action(action, parameters)

    def standing(self) -> str:
        return f"tour, {self._step + 1} of {len(_STEPS)} · Esc leaves"

    def action_lesson(self) -> None:
        self._has_opened_lesson = True
        super().action_lesson()

    def redraw(self) -> None:
        super().redraw()
        self.coach.update(Text(_STEPS[self._step]))

    @property
    def _step(self) -> int:
        """The one after the furthest that has been done."""
        attempt, filled = self.attempt, len(self.work.entries)
        done = filled, filled > 1, attempt.checked, any(attempt.hints.values())
        steps = enumerate((*done, self._has_opened_lesson), 1)
        return max((number for number, is_done in steps if is_done), default=0)
