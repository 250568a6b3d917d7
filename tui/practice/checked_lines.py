"""The marks that a check gave to the student's own lines, kept while the lines are edited."""

from difflib import SequenceMatcher

from grader.practice.attempt import PracticeAttempt
from grader.practice.messages import line_message
from tui.sheet.pad import LineMark
from tui.sheet.work import Work


class CheckedLines:
    def __init__(self, attempt: PracticeAttempt, work: Work) -> None:
        self._work, self._entries = work, work.entries
        self._lines = attempt.report.lines or ()
        self._messages = [line_message(attempt, line.number) for line in self._lines]

    def marks(self) -> dict[int, LineMark]:
        """By row as it now stands. A line keeps its mark when it moves, but not when it changes."""
        is_stale = self._work.entries != self._entries
        then = [line.text.rstrip() for line in self._lines]
        now = [text.rstrip() for text in self._work.working.split("\n")]
        runs = SequenceMatcher(None, then, now, autojunk=False).get_matching_blocks()
        return {
            row + step: LineMark(self._lines[was + step], self._messages[was + step], is_stale)
            for was, row, length in runs
            for step in range(length)
        }
