"""An exam file names other files by their paths. In a course, all must lie inside its folder."""

from pathlib import Path

from grader.course.folder import Assignment, Course
from grader.exams.exam_file import MAX_EXAM_BYTES
from grader.exams.named_files import named_files
from problems.errors import InputError
from problems.source.decoding import read_text
from problems.source.document import Document


def refuse_outside_files(course: Course, assignment: Assignment) -> None:
    """Call it before the exam file is opened, as by a build or a regrade."""
    path = assignment.exam_file
    document = Document.from_toml(read_text(path, MAX_EXAM_BYTES), str(path))
    faults = [
        document.fault(named.key, named.why_not_read)
        for named in named_files(document)
        if not is_readable(course.folder, path.parent, named.name)
    ]
    if faults:
        raise InputError(*faults)


def is_readable(folder: Path, home: Path, name: str) -> bool:
    """Of a file that is named from `home`."""
    # Following a path to another computer would already contact that computer.
    return not name.startswith("//") and lies_inside(folder, home / name)


def lies_inside(folder: Path, path: Path) -> bool:
    """With links followed. So must its own folder, from which a template's pictures are read."""
    try:
        return all(each.resolve().is_relative_to(folder.resolve()) for each in (path, path.parent))
    except (OSError, ValueError, RuntimeError):
        return False
