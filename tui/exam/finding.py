"""From the file or folder that a student names, to the sheet that they were issued."""

from dataclasses import dataclass, replace
from pathlib import Path

from grader.files.entries import Entry, Unreadable, entry_text
from grader.render.plurals import first_few
from grader.sheets import EXTENSIONS, Sheet, open_sheet
from problems.errors import Fault, InputError
from tui.sheet.work import Texts, tidied

HAND_IN = "HAND-IN"
"""Begins the name of the file to submit."""

_READABLE = (*EXTENSIONS, ".ods", ".xls")


@dataclass(frozen=True)
class Found:
    path: Path
    sheet: Sheet
    passed_over: tuple[str, ...] = ()
    """The files of its folder that could not be opened as sheets."""

    @property
    def texts(self) -> dict[str, Texts]:
        """By slot, what the file has in its cells already."""
        return {
            problem.slot: {
                id: text for id, entry in problem.entries.items() if (text := _text(id, entry))
            }
            for problem in self.sheet.problems
        }

    @property
    def is_hand_in(self) -> bool:
        return self.path.name.startswith(HAND_IN)

    @property
    def identity(self) -> tuple[object, ...]:
        """The same for every copy of one student's sheet, whatever its format."""
        sheet = self.sheet
        if sheet.exam:
            return sheet.exam, sheet.student
        origins = (problem.origin for problem in sheet.problems)
        return sheet.title, *((origin.problem, origin.seed) for origin in origins if origin)


def find_sheet(path: Path) -> Found:
    """In a folder, the copy that the student has written in, if there is one."""
    if not path.is_dir():
        return Found(path, open_sheet(path).to_sheet())
    found, faults = [], []
    for file in sorted(path.iterdir()):
        if file.suffix.lower() in _READABLE and not file.name.startswith((".", "~$")):
            try:
                found.append(Found(file, open_sheet(file).to_sheet()))
            except InputError as error:
                faults.append(error.faults[0])
    if not found:
        message = "this folder holds no answer sheet. Name your own folder, or the sheet in it."
        raise InputError(Fault(str(path), message), *faults)
    if len({copy.identity for copy in found}) > 1:
        raise _ambiguous(path, found, "are not all the same sheet")
    filled = [copy for copy in found if any(copy.texts.values())]
    filled = [copy for copy in filled if not copy.is_hand_in] or filled
    if any(copy.texts != filled[0].texts for copy in filled):
        raise _ambiguous(path, filled, "hold different answers")
    return replace((filled or found)[0], passed_over=tuple(Path(f.file).name for f in faults))


def _text(id: str, entry: Entry) -> str:
    """What its file could not give a value for must not pass for an answer here."""
    text = tidied(id, entry_text(entry)).rstrip()
    return f"? {text}" if text and isinstance(entry, Unreadable) else text


def _ambiguous(folder: Path, found: list[Found], why: str) -> InputError:
    names = first_few([copy.path.name for copy in found])
    return InputError(Fault(str(folder), f"{names} {why}. Name the file that you want to open."))
