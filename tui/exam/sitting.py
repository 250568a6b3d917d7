"""One student's sitting of a sheet: the work on each problem, and handing it in."""

from dataclasses import replace
from functools import partial
from itertools import count
from pathlib import Path

from grader.files.atomic_write import write_bytes
from grader.files.safe_names import safe_name
from grader.render.plurals import counted
from grader.sheets import sheet_bytes
from problems.errors import Fault, InputError
from problems.source.decoding import read_bytes
from tui.exam.finding import HAND_IN, Found, find_sheet
from tui.exam.saving import SavedWork, load_work, store_work, work_path
from tui.sheet.work import Texts, Work


class Sitting:
    def __init__(self, path: Path) -> None:
        """Raises KeelmarkError before any work is done if the work could not be saved."""
        found = find_sheet(path)
        self.sheet = sheet = found.sheet
        self.work_path = work_path(found)
        self.hand_in_path = found.path.parent.resolve() / _hand_in_name(found)
        self.notes: list[str] = []
        """What the student should know of how their work was put together."""
        if found.passed_over:
            names = ", ".join(found.passed_over)
            self.notes.append(f"Opened {found.path.name}. Nothing could be taken from {names}.")
        self._saved = self._with_sheet(load_work(self.work_path), found)
        try:
            store_work(self.work_path, self._saved)
        except InputError as error:
            message = "your work could not be saved here. Copy the sheet to a folder of your own."
            raise InputError(Fault(str(found.path.parent), message), *error.faults) from None
        self._stamps: object = None
        self.works = {
            problem.slot: Work(
                problem.question,
                self._saved.texts.get(problem.slot, {}),
                partial(self._save, problem.slot),
            )
            for problem in sheet.problems
        }

    @property
    def is_handed_in(self) -> bool:
        """Whether the file to submit holds the work just as it stands."""
        try:
            return read_bytes(self.hand_in_path) == self._filled_sheet()
        except InputError:
            return False

    def has_changed(self) -> bool:
        """Whether the saved work or the file to submit was written since this was last asked."""
        before, self._stamps = self._stamps, (_stamp(self.work_path), _stamp(self.hand_in_path))
        return before != self._stamps

    def catch_up(self) -> None:
        """Take in what another window has saved."""
        self._saved = load_work(self.work_path) or self._saved
        for slot, work in self.works.items():
            work.catch_up(self._saved.texts.get(slot, {}))

    def hand_in(self) -> Path | None:
        """Writes `hand_in_path`. Gives where its earlier content was kept, if it had other."""
        content, kept = self._filled_sheet(), None
        if self.hand_in_path.exists() and (earlier := read_bytes(self.hand_in_path)) != content:
            names = (f"{self.hand_in_path.name}.{number}.old" for number in count(1))
            paths = (self.work_path.parent / name for name in names)
            kept = next(path for path in paths if not path.exists())
            write_bytes(kept, earlier, fsync=True)
        write_bytes(self.hand_in_path, content, fsync=True)
        return kept

    def _filled_sheet(self) -> bytes:
        problems = (replace(p, entries=self.works[p.slot].entries) for p in self.sheet.problems)
        return sheet_bytes(replace(self.sheet, problems=tuple(problems)), self.hand_in_path.suffix)

    def _save(self, slot: str, changes: Texts) -> None:
        # Read again, so that cells typed in another window are kept.
        self._saved = load_work(self.work_path) or self._saved
        self._saved.texts.setdefault(slot, {}).update(changes)
        store_work(self.work_path, self._saved)

    def _with_sheet(self, saved: SavedWork | None, found: Found) -> SavedWork:
        """The saved work, with what has been written in the sheet itself since it was last seen."""
        if saved and found.is_hand_in:
            return saved
        exam, student = found.sheet.exam, found.sheet.student
        saved = saved or SavedWork(format=1, exam=exam, student=student, texts={}, from_sheet={})
        taken = clashes = 0
        for slot, cells in found.texts.items():
            ours, before = saved.texts.setdefault(slot, {}), saved.from_sheet.setdefault(slot, {})
            for id, text in cells.items():
                if text in (before.get(id), ours.get(id)):
                    before[id] = text
                elif ours.get(id, "") in ("", before.get(id)):
                    ours[id] = before[id] = text
                    taken += 1
                else:
                    clashes += 1
        if taken:
            self.notes.append(f"Took {counted(taken, 'answer')} from {found.path.name}.")
        if clashes:
            self.notes.append(
                f"{found.path.name} differs from your work here in {counted(clashes, 'cell')}. "
                "What you typed here is shown, and is what you will hand in."
            )
        return saved


def _stamp(path: Path) -> tuple[int, ...]:
    try:
        status = path.stat()
    except OSError:
        return ()
    return status.st_ino, status.st_mtime_ns, status.st_size


def _hand_in_name(found: Found) -> str:
    if found.is_hand_in and found.path.suffix == ".csv":
        return found.path.name
    sheet = found.sheet
    whose = f"{sheet.student}-{sheet.exam}" if sheet.exam else found.path.stem
    return f"{HAND_IN}-{safe_name(whose)}.csv"
