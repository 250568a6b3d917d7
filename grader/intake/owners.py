"""Whose a file is: by the ids inside it, and by its name."""

import re
import unicodedata
from collections.abc import Sequence
from typing import Literal, NamedTuple

from grader.exams.manifest import Manifest, Student, loose_id
from grader.intake.download_names import Sender, sender_of
from grader.sheets import SavedSheet

_OUR_ENDINGS = re.compile(r"(-(sheet|paper|simulated))?( ?\(\d+\))?\.\w+$", re.IGNORECASE)


class Owner(NamedTuple):
    student: Student
    notes: tuple[str, ...] = ()
    """Whatever leaves it in doubt."""
    sent_by: str = ""
    """The id of another student, to whom the file's name points."""


class Stray(NamedTuple):
    status: Literal["other_exam", "unknown_student", "ignored"]
    reason: str


class Register:
    """The class, by everything that a file's name may call a student."""

    def __init__(self, manifest: Manifest) -> None:
        self.manifest = manifest
        self._by_alias: dict[str, list[Student]] = {}
        self._by_letters: dict[str, list[Student]] = {}
        self._by_folder = {student.folder: student for student in manifest.students}
        for student in manifest.students:
            known_as = (*student.aliases, *(alias.partition("@")[0] for alias in student.aliases))
            for alias in set(map(loose_id, known_as)):
                self._by_alias.setdefault(alias, []).append(student)
            if letters := _letters(student.name):
                self._by_letters.setdefault(letters, []).append(student)

    def named_by(self, path: str) -> Sequence[Student]:
        """All to whom a file's name may point."""
        if (sender := sender_of(path)) and (students := self._senders(sender)):
            return students
        *folders, name = path.split("/")
        words = () if sender else (_OUR_ENDINGS.sub("", name), *folders[:0:-1])
        return [self._by_folder[word] for word in words if word in self._by_folder][:1]

    def owner(self, saved: SavedSheet, named: Sequence[Student]) -> Owner | Stray:
        """The sheet decides. The file's name stands in only where the sheet has lost its id."""
        if stray := self._other_exam(saved):
            return stray
        students = self._claimed(saved, named)
        if len(students) != 1:
            return Stray("unknown_student", _unknown(self.manifest, saved, named))
        (student,) = students
        notes, whose = [], who(self.manifest, student)
        if not saved.exam:
            notes.append("The sheet has lost its exam id, and was taken for this one.")
        if not saved.student:
            notes.append(f"The sheet has lost its student id. The file's name gave {whose}.")
        notes += self._name_against_id(saved, student)
        if not named or student in named:
            return Owner(student, tuple(notes))
        other = who(self.manifest, named[0])
        notes.append(f"The file's name points to {other}, but the sheet is that of {whose}.")
        return Owner(student, tuple(notes), named[0].id)

    def _claimed(self, saved: SavedSheet, named: Sequence[Student]) -> Sequence[Student]:
        """0429, retyped, becomes 429, so between such ids the name on the sheet comes first."""
        alike = self.manifest.students_like(saved.student) if saved.student else named
        if len(alike) < 2:
            return alike
        namesakes = [student for student in alike if _letters(student.name) == _letters(saved.name)]
        exact = [student for student in alike if student.id == saved.student]
        return namesakes if len(namesakes) == 1 else exact

    def _name_against_id(self, saved: SavedSheet, student: Student) -> list[str]:
        by_id = self.manifest.find_student(saved.student) or student
        namesakes = self._by_letters.get(_letters(saved.name), [])
        if not namesakes or by_id in namesakes:
            return []
        return [
            f"The sheet has the id of {who(self.manifest, by_id)}, "
            f"but the name of {who(self.manifest, namesakes[0])}. "
            f"It was taken for that of {self.manifest.shown(student)[0]}."
        ]

    def _other_exam(self, saved: SavedSheet) -> Stray | None:
        if any(saved.slots.values()) and not saved.exam:
            return Stray("other_exam", "This is a practice sheet, not one issued for this exam.")
        is_titled_alike = _letters(saved.title) in ("", _letters(self.manifest.issued.exam.title))
        if saved.exam.lower() == self.manifest.exam_id or (not saved.exam and is_titled_alike):
            return None
        reason = (
            f'This sheet is from another exam, or another build of it: "{saved.title[:100]}" with '
            f"the id {saved.exam[:40] or 'missing'}, not {self.manifest.exam_id}."
        )
        return Stray("other_exam", reason)

    def _senders(self, sender: Sender) -> Sequence[Student]:
        for id in sender.ids:
            if found := self.manifest.students_with_id(id) or self._by_alias.get(loose_id(id)):
                return found
        numbered = self._by_alias.get(loose_id(sender.platform_number), [])
        namesakes = self._by_letters.get(_letters(sender.name), [])
        return [student for student in namesakes if student in numbered] or namesakes or numbered


def who(manifest: Manifest, student: Student) -> str:
    id, name = manifest.shown(student)
    return f"{id} ({name})" if name else id


def _unknown(manifest: Manifest, saved: SavedSheet, named: Sequence[Student]) -> str:
    found = f'the id "{saved.student[:100]}"' if saved.student else "no student id"
    hint = f" The file's name points to {who(manifest, named[0])}." if len(named) == 1 else ""
    fix = (
        "Put the right id in the sheet's Student row"
        if saved.student
        else "Name the file as the student's folder is named"
    )
    return f"The sheet has {found}, so it fits no one student here.{hint} {fix}, and grade again."


def _letters(name: str) -> str:
    """Alike whatever the order of the names, their accents and the signs between them."""
    return "".join(sorted(c for c in unicodedata.normalize("NFKD", name).casefold() if c.isalnum()))
