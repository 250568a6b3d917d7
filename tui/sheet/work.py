"""What a student has typed for one question, with undo. Every change is saved as it is made."""

from collections.abc import Callable, Mapping

from grader.marking.own_lines.limits import refusal
from grader.render.plurals import counted
from problems.errors import KeelmarkError
from problems.question import WORKING, Question
from tui.sheet.calculator import Calculator
from tui.sheet.places import Places
from tui.text_fitting import one_line, plain_lines

Texts = dict[str, str]
"""By cell id, as typed. An empty text is a cell that was cleared. Free working is under
`WORKING`."""


def tidied(id: str, text: str) -> str:
    return plain_lines(text) if id == WORKING else one_line(text)


class Work:
    def __init__(
        self,
        question: Question,
        texts: Mapping[str, str],
        save: Callable[[Texts], None],
        worked: Mapping[str, str] | None = None,
        on_change: Callable[[list[str]], None] = lambda cells: None,
    ) -> None:
        """`save` gets the cells that changed, and raises KeelmarkError if it cannot keep them.

        The cells in `worked` are filled in for the student, and cannot be changed.
        """
        self.question = question
        self.places = Places(question, worked or {})
        self.sketches = [box.id for box in question.boxes if box.kind.sketch]
        """They are drawn on paper, so their cells are for a note and are never missed."""
        self._to_fill = [id for id in self.places.working_order if id not in self.sketches]
        self.has_pad = question.has_pad
        self.calculator = Calculator(question, self.places)
        self.save_error = ""
        self._save, self._on_change = save, on_change
        self._unsaved: Texts = {}
        self._undo: list[Texts] = []
        self._redo: list[Texts] = []
        self.texts: Texts = dict(worked or {})
        self.catch_up(texts)

    @property
    def entries(self) -> dict[str, str | float]:
        boxes = {id: outcome.entry for id, outcome in self.outcomes.items() if not outcome.is_blank}
        return boxes | ({WORKING: self.working.rstrip()} if self.working.strip() else {})

    @property
    def working(self) -> str:
        return self.texts.get(WORKING, "")

    @property
    def line_count(self) -> int:
        """Of the working, up to the last line that has anything on it."""
        return len(self.working.rstrip().splitlines())

    @property
    def lacks_working(self) -> bool:
        return not self.line_count and any(part.working_marks for part in self.question.parts)

    @property
    def blank(self) -> list[str]:
        return [id for id in self._to_fill if self.outcomes[id].is_blank]

    @property
    def unreadable(self) -> list[str]:
        return [id for id, outcome in self.outcomes.items() if outcome.is_unreadable]

    @property
    def has_gaps(self) -> bool:
        """Something is missing, or cannot be read."""
        return bool(self.blank or self.unreadable or self.lacks_working or refusal(self.working))

    @property
    def is_untouched(self) -> bool:
        return len(self.blank) == len(self._to_fill) and not self.line_count

    @property
    def progress(self) -> str:
        asked = len(self._to_fill)
        return f"{asked - len(self.blank)} of {asked} filled"

    @property
    def progress_with_lines(self) -> str:
        lines = f"{counted(self.line_count, 'line')}, " if self.has_pad else ""
        return lines + self.progress

    def catch_up(self, saved: Mapping[str, str]) -> None:
        """Take in saved work, which another window may have added to."""
        boxes, before = self.places.working_order, dict(self.texts)
        ids = [*boxes, WORKING] if self.has_pad else boxes
        self.texts |= {id: tidied(id, saved[id]) for id in ids if id in saved} | self._unsaved
        self.outcomes = self.calculator.outcomes(self.texts)
        if changed := [id for id in ids if self.texts.get(id, "") != before.get(id, "")]:
            self._on_change(changed)

    def edit(self, texts: Mapping[str, str]) -> None:
        """One step of undo."""
        typed = {id: tidied(id, text) for id, text in texts.items()}
        changes = {id: text for id, text in typed.items() if text != self.texts.get(id, "")}
        if changes:
            self._redo.clear()
            self._undo.append(self._apply(changes))

    def write_working(self, text: str) -> None:
        """The pad has its own undo, and calls `save` soon afterwards."""
        self.texts[WORKING] = self._unsaved[WORKING] = text
        self._on_change([WORKING])

    def go_back(self, is_undo: bool) -> list[str]:
        """Undo or redo one step. Gives the cells that changed."""
        source, other = (self._undo, self._redo) if is_undo else (self._redo, self._undo)
        if not source:
            return []
        other.append(self._apply(source.pop()))
        return list(other[-1])

    def save(self) -> None:
        """What cannot be saved now is tried again with the next change."""
        try:
            if self._unsaved:
                self._save(self._unsaved)
        except KeelmarkError as error:
            self.save_error = str(error)
        else:
            self._unsaved, self.save_error = {}, ""

    def _apply(self, changes: Texts) -> Texts:
        before = {id: self.texts.get(id, "") for id in changes}
        self.texts |= changes
        self._unsaved |= changes
        self.save()
        self.outcomes = self.calculator.outcomes(self.texts)
        self._on_change(list(changes))
        return before
