"""The cursor, and what each key does to the work, as in a spreadsheet."""

import csv
import io

from grader.render.plurals import counted
from grader.sheets.grid.tags import EMPTY_BOX
from problems.question import Box
from tui.sheet.calculator import can_calculate
from tui.sheet.draft import Draft
from tui.sheet.work import Work
from tui.text_fitting import one_line

_PAGE = 10


class Editor:
    def __init__(self, work: Work) -> None:
        self.work, self.places = work, work.places
        self.cursor = (work.blank or self.places.working_order or list(self.places) or [""])[0]
        self.draft: Draft | None = None
        self.is_in_pad = work.has_pad
        """Keys go to the free working, and the cursor waits on its cell."""
        self.notice = ""
        """What the last key did, or why it did nothing."""

    @property
    def box(self) -> Box | None:
        cell = self.places[self.cursor].cell if self.cursor else None
        return cell if isinstance(cell, Box) and cell.id not in self.places.worked else None

    @property
    def is_prose(self) -> bool:
        return self.box is not None and self.box.kind.by_hand

    @property
    def text(self) -> str:
        return self.draft.text if self.draft else self.work.texts.get(self.cursor, "")

    def press(self, key: str, character: str | None = None) -> bool:
        """Whether the key was the editor's. `character` is what it prints, if anything."""
        self.notice = ""
        if self.cursor and self.work.has_pad and key in ("tab", "shift+tab"):
            self.commit()
            self.is_in_pad = not self.is_in_pad
            return True
        if not self.cursor or self.is_in_pad:
            return False
        if self.draft and self.draft.press(key):
            return True
        if self.draft and key == "escape":
            if self.is_prose:
                self.commit()
            self.draft = None
        elif character and (self.draft or character != "?"):
            self._type(character)
        elif key == "f2":
            self._open(is_revision=True)
        elif key == "backspace" and self.is_prose:
            self._type("")
            self.press(key)
        elif key in ("delete", "backspace"):
            if self._is_open_to_typing():
                self.work.edit({self.cursor: ""})
        elif key in ("ctrl+z", "ctrl+y"):
            self._go_back(key == "ctrl+z")
        elif key == "ctrl+d":
            self._fill_down()
        elif target := self._target(key):
            self.move(target)
        else:
            return False
        return True

    def commit(self) -> None:
        if self.draft:
            text, self.draft = self.draft.text, None
            self.work.edit({self.cursor: text})

    def move(self, id: str) -> None:
        self.commit()
        self.cursor, self.is_in_pad = id, False

    def enter_pad(self) -> None:
        self.commit()
        self.is_in_pad = True

    def click(self, id: str, is_double: bool) -> None:
        self.notice = ""
        if self.draft and self.draft.wants_operand and id != self.cursor:
            self.draft.insert(self.work.calculator.names.name_from(self.cursor, id))
        elif is_double and id == self.cursor:
            self.press("f2")
        else:
            self.move(id)

    def pick(self, id: str, letter: str) -> None:
        """An option of a multiple choice."""
        self.notice = ""
        self.move(id)
        if self._is_open_to_typing():
            self.work.edit({id: letter})

    def paste(self, text: str) -> None:
        """Rows and tabs, as a spreadsheet copies them."""
        self.notice = ""
        if self.is_prose:
            self._type(one_line(text))
            return
        try:
            rows = list(csv.reader(io.StringIO(text, newline=None), delimiter="\t"))
        except csv.Error:
            self.notice = "That is too much to paste. Copy only the cells that you need."
            return
        grid = [["" if cell == EMPTY_BOX else cell for cell in row or [""]] for row in rows]
        if not grid or not self.cursor:
            return
        if self.draft and len(grid) == len(grid[0]) == 1:
            self._type(one_line(text))
            return
        self.draft = None
        texts, left_out = self.places.spread(self.cursor, grid)
        self.work.edit(texts)
        self.notice = f"Pasted {counted(len(texts), 'cell')}."
        if left_out:
            self.notice += f" Left out {left_out} that fell on a given or outside the table."

    def _target(self, key: str) -> str | None:
        places, id = self.places, self.cursor
        if key == "enter":
            return places.after_enter(id)
        if key in ("tab", "shift+tab"):
            return places.after_tab(id, 1 if key == "tab" else -1)
        if key in ("ctrl+home", "ctrl+end"):
            return (places.working_order or [id])[0 if key == "ctrl+home" else -1]
        if step := {"left": -1, "right": 1, "home": -len(places), "end": len(places)}.get(key):
            return places.sideways(id, step)
        if step := {"up": -1, "down": 1, "pageup": -_PAGE, "pagedown": _PAGE}.get(key):
            return places.vertically(id, step)
        return None

    def _type(self, text: str) -> None:
        """It replaces a number, but adds to a written answer, which is saved word by word."""
        if draft := self.draft or self._open(is_revision=self.is_prose):
            if len(text) > draft.room:
                self.notice = "The cell is full, and the rest was left out."
            draft.insert(text)
            if self.is_prose and " " in text:
                self.work.edit({self.cursor: draft.text})

    def _open(self, is_revision: bool) -> Draft | None:
        if self._is_open_to_typing() and self.box:
            text = self.text if is_revision else ""
            self.draft = Draft(text, len(text), is_revision, not can_calculate(self.box.kind))
        return self.draft

    def _is_open_to_typing(self) -> bool:
        if self.box is None:
            is_worked = self.cursor in self.places.worked
            lead = "This one is worked for you" if is_worked else "The question gives this number"
            self.notice = f"{lead}. Enter goes on to a cell of yours."
        return self.box is not None

    def _go_back(self, is_undo: bool) -> None:
        if self.is_prose:
            self.commit()
        if self.draft:
            self.draft = None
        elif changed := self.work.go_back(is_undo):
            self.cursor = changed[0]
        else:
            self.notice = f"There is nothing to {'undo' if is_undo else 'redo'}."

    def _fill_down(self) -> None:
        self.commit()
        below = self.places.below(self.cursor)
        if not below or not self.text:
            self.notice = "Ctrl+D copies a filled cell of a table to the rest of its column."
            return
        self.work.edit(dict.fromkeys(below, self.text))
        self.notice = f"Filled {counted(len(below), 'cell')} down. Ctrl+Z undoes it."
        self.cursor = self.places.after_enter(below[-1])
