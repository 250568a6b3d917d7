"""A simulated class's work as a learning platform would zip it, with the troubles of a real one."""

import io
import re
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Literal

from grader.authoring.simulation.cohort import Sitting, sit
from grader.exams.handouts import sheet_of
from grader.exams.manifest import Manifest, Student
from grader.sheets import Sheet, sheet_bytes

Platform = Literal["moodle", "canvas", "blackboard"]
Trouble = Literal[
    "copy", "two attempts", "blank beside", "photo", "other exam", "sent another's", "edited given"
]

_TROUBLES: dict[int, Trouble] = {
    8: "copy",
    10: "two attempts",
    12: "blank beside",
    16: "photo",
    18: "edited given",
    20: "other exam",
    24: "sent another's",
}
"""By a student's place in each run of students."""
_RUN = 50
MOCK_TEST = Path(__file__).with_name("mock_test.toml")
"""The exam file of the demos."""
_EXTENSIONS = (".xlsx", ".csv", ".csv", ".json", ".csv", ".tsv", ".toml")


@dataclass
class Download:
    content: bytes = b""
    sittings: list[Sitting] = field(default_factory=list)
    troubles: dict[str, Trouble] = field(default_factory=dict)
    """By student id. Whoever copies, or sends another's sheet, takes the previous student's."""


def mock_download(manifest: Manifest, platform: Platform = "moodle") -> Download:
    download, output = Download(), io.BytesIO()
    with zipfile.ZipFile(output, "w") as archive:
        for number, student in enumerate(manifest.students):
            trouble = _TROUBLES.get(number % _RUN)
            sitting = sit(manifest, number, habit="careful" if trouble else None)
            download.sittings.append(sitting)
            if trouble:
                download.troubles[student.id] = trouble
            for attempt, (name, content) in enumerate(_files(manifest, number, sitting, trouble)):
                name = _entry_name(platform, student, number, attempt, name)
                entry = zipfile.ZipInfo(name, (2025, 3, 1, 10 + attempt, 0, 0))
                archive.writestr(entry, content, zipfile.ZIP_DEFLATED)
        archive.writestr(zipfile.ZipInfo("__MACOSX/._sheet.xlsx"), b"\0\x05\x16\x07")
    download.content = output.getvalue()
    return download


def _entry_name(platform: Platform, student: Student, number: int, attempt: int, file: str) -> str:
    if platform == "moodle":
        return f"{student.name}_{4000 + number}_assignsubmission_file/{file}"
    if platform == "canvas":
        name = re.sub(r"\W", "", "".join(reversed(student.name.lower().split())))
        return f"{name}_{4000 + number}_{90000 + 10 * number + attempt}_{file}"
    return f"Test 1_{student.id}_attempt_2025-03-01-{10 + attempt}-00-00_{file}"


def _files(
    manifest: Manifest, number: int, sitting: Sitting, trouble: Trouble | None
) -> Iterator[tuple[str, bytes]]:
    if sitting.habit == "absent":
        return
    student, extension = sitting.student, _EXTENSIONS[number % len(_EXTENSIONS)]
    sheet = sheet_of(manifest, student, sitting.entries)
    if trouble == "photo":
        yield "IMG_2041.jpg", b"\xff\xd8\xff\xe0 a mock photograph"
        return
    if trouble == "two attempts":
        draft = sheet_of(manifest, student, sit(manifest, number, habit="one slip").entries)
        yield "draft.csv", sheet_bytes(draft, ".csv")
    elif trouble == "other exam":
        sheet = replace(sheet, title="Last term's test", exam="k00000000")
    elif trouble == "edited given":
        sheet, extension = _with_edited_given(sheet), ".csv"
    elif trouble in ("copy", "sent another's"):
        neighbour = sit(manifest, number - 1, habit="careful")
        owner = student if trouble == "copy" else neighbour.student
        sheet = sheet_of(manifest, owner, neighbour.entries)
    yield f"answers{extension}", sheet_bytes(sheet, extension)
    if trouble == "blank beside":
        yield "issued.csv", sheet_bytes(sheet_of(manifest, student), ".csv")


def _with_edited_given(sheet: Sheet) -> Sheet:
    first, *others = sheet.problems
    data = first.question.data
    edited = tuple(replace(datum, text="999", value=999) for datum in data[:1]) + data[1:]
    question = replace(first.question, data=edited)
    return replace(sheet, problems=(replace(first, question=question), *others))
