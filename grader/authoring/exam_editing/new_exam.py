"""The exam file of a new assignment: an empty one, or a copy with the files that it needs."""

from collections.abc import Mapping
from pathlib import Path

from grader.authoring.exam_editing.draft import Draft
from grader.exams.schema import FORMAT
from grader.exams.starter import EXAM_FILE
from grader.files.atomic_write import write_bytes

Files = dict[str, bytes]
"""By their paths from the assignment's folder."""

_EMPTY = f"""\
# An exam for Keelmark. "keelmark teach" and a text editor can both change this file.
format = {FORMAT}
"""


def empty_exam(title: str) -> Files:
    draft = Draft(Path(EXAM_FILE), _EMPTY.encode())
    draft.set(("title",), title)
    return {EXAM_FILE: draft.new_content}


def write_files(folder: Path, files: Mapping[str, bytes]) -> None:
    for name, content in files.items():
        write_bytes(folder / name, content)
