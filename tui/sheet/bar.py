"""The lines under the worksheet: the cell's name and text, what it is, and what is said of it."""

from collections.abc import Sequence

from rich.cells import cell_len
from rich.text import Text
from textual.widget import Widget

from problems.numbers import show
from problems.question import Printed
from tui.palette import palette_of
from tui.sheet.calculator import Outcome
from tui.sheet.editor import Editor
from tui.sheet.read_as import read_as
from tui.text_fitting import cut, wrap

Note = tuple[str, str]
"""A paragraph, and its role in the palette."""

_LEAST_HEIGHT, _LEAST_UNDER_THE_PAD = 4, 2
_TIP = "Type a number, or = to calculate (=2*20/3). Enter moves down and Tab right."
_RESULT_TIP = "Type the result, or = to calculate. Enter moves down, and Tab to the working."
_FILL_TIP = "F2 edits the expression. Ctrl+D fills it down the column."


class CellBar(Widget):
    DEFAULT_CSS = "CellBar { height: 4; padding: 0 1; background: $surface; }"

    def __init__(self, editor: Editor, filled_tip: str) -> None:
        super().__init__()
        self.editor, self.filled_tip = editor, filled_tip
        self._notes: Sequence[Note] = ()
        self._lines: list[Text] = []

    def on_resize(self) -> None:
        self.redraw(self._notes)

    def redraw(self, notes: Sequence[Note]) -> None:
        self._notes = notes
        width, editor = max(20, self.size.width), self.editor
        if not (editor.cursor or editor.is_in_pad) or not self.size.width:
            return
        outcome = None if editor.is_in_pad else self._outcome()
        if editor.draft:
            notes = self._while_typing(outcome, width)
        elif outcome:
            notes = [*self._stood_for(outcome), *(notes or self._trouble(outcome) or self._tip())]
        if editor.notice:
            notes = [(editor.notice, "accent"), *(note for note in notes if note[1] != "muted")]
        if editor.work.save_error:
            notes = [(f"NOT SAVED. {editor.work.save_error}", "wrong"), *notes]
        self._lines, least = self._said(notes, width), _LEAST_UNDER_THE_PAD
        if not editor.is_in_pad:
            entry = self._entry(width)
            entry.pad_right(width - entry.cell_len)
            entry.style = palette_of(self.app)["entry"]
            self._lines, least = [entry, self._status(outcome, width), *self._lines], _LEAST_HEIGHT
        self.styles.height = max(least, len(self._lines))
        self.refresh()

    def render(self) -> Text:
        return Text("\n", no_wrap=True).join(self._lines)

    def _outcome(self) -> Outcome | None:
        editor, work = self.editor, self.editor.work
        if editor.draft:
            texts = {**work.texts, editor.cursor: editor.text.strip()}
            return work.calculator.outcome(editor.cursor, texts)
        return work.outcomes.get(editor.cursor)

    def _entry(self, width: int) -> Text:
        editor, palette = self.editor, palette_of(self.app)
        cell = editor.places[editor.cursor].cell
        line = Text.assemble((f" {cut(cell.id, width // 2)} ", palette["name_tag"]), " ")
        room = width - line.cell_len
        if editor.draft is None:
            return line.append(cut(cell.text if isinstance(cell, Printed) else editor.text, room))
        text, caret = editor.draft.text + " ", editor.draft.caret
        before = text[:caret][-room:]
        while cell_len(before) > room - 2:
            before = before[1:]
        line.append(before).append(text[caret], palette["caret"]).append(text[caret + 1 :])
        line.truncate(width)
        return line

    def _status(self, outcome: Outcome | None, width: int) -> Text:
        box, palette = self.editor.box, palette_of(self.app)
        facts = "" if outcome else " · given"
        if box and box.kind.by_hand:
            facts = " · a person marks this"
        elif box:
            facts = f" · {box.kind.wanted if box.kind.is_worded else box.tolerance}"
        read = ""
        if box and outcome and outcome.reading.state == "number" and not box.kind.by_hand:
            read = "" if outcome.reading.is_wrong_unit else read_as(outcome.reading, box.kind)
        read = cut(f" · read as {read}", width // 2) if read else ""
        label = self.editor.places[self.editor.cursor].label
        label = cut(label, max(12, width - cell_len(facts + read)))
        return Text.assemble((label, palette["title"]), (cut(facts, width), palette["muted"]), read)

    def _while_typing(self, outcome: Outcome | None, width: int) -> list[Note]:
        draft = self.editor.draft
        if self.editor.is_prose:
            return [("It is saved as you type. Enter moves on.", "muted")]
        if draft is None or outcome is None or not draft.is_expression:
            return [("Enter keeps it, and Esc drops it.", "muted")]
        names = self.editor.work.calculator.names.offered(self.editor.cursor)
        near = [name for name in names if name.lower().startswith(draft.word)]
        is_unfinished = draft.wants_operand or (draft.word and near and draft.word not in near)
        offer = (cut(f"Names: {'  '.join(near or names)}", width), "muted")
        if outcome.used:
            return [*self._stood_for(outcome), offer]
        if outcome.error and (outcome.is_ambiguous or not is_unfinished):
            return [offer, (outcome.error, "unreadable")]
        return [offer]

    def _stood_for(self, outcome: Outcome) -> list[Note]:
        if not outcome.used:
            return []
        labels = self.editor.work.calculator.names.labels
        meanings = (
            f"{name} is the column {labels[target]}"
            if isinstance(value, tuple)
            else f"{name} = {show(value, 7)} ({labels[target]})"
            for name, target, value in outcome.used
        )
        return [(" · ".join(meanings), "name")]

    def _trouble(self, outcome: Outcome) -> list[Note]:
        box = self.editor.box
        if box is None or not (outcome.is_unreadable or outcome.reading.is_wrong_unit):
            return []
        has_operator = any(sign in self.editor.text[1:] for sign in "*+^(")
        is_calculation = box.kind.is_number and not outcome.error and has_operator
        advice = " To calculate, start with =." if is_calculation else ""
        return [(read_as(outcome.reading, box.kind) + advice, "unreadable")]

    def _tip(self) -> list[Note]:
        editor = self.editor
        if editor.box is None:
            return []
        kind = editor.box.kind
        if kind.by_hand:
            return [("Typing adds to it, Delete clears it, and Enter moves on.", "muted")]
        if not editor.text:
            click = ", or click an option" if kind.options else ""
            tip = _RESULT_TIP if editor.work.has_pad else _TIP
            return [(f"Type {kind.wanted}{click}." if kind.wanted else tip, "muted")]
        can_fill = editor.text.startswith("=") and editor.places.below(editor.cursor)
        tips = (_FILL_TIP, self.filled_tip) if can_fill else (self.filled_tip,)
        return [(tip, "muted") for tip in tips]

    def _said(self, notes: Sequence[Note], width: int) -> list[Text]:
        palette = palette_of(self.app)
        lines = [Text(line, palette[role]) for text, role in notes for line in wrap(text, width)]
        return lines[-max(2, self.app.size.height // 2 - 2) :]
