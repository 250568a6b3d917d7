"""An exam file names other files by their paths. In a course, all must lie inside its folder."""

from pathlib import Path

from grader.course.folder import Assignment, Course
from grader.exams.exam_file import MAX_EXAM_BYTES
from grader.exams.named_files import named_files
from grader.files.reach import lies_inside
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
    if name.startswith("//"):
        return False
    # A template's pictures are read from its own folder.
    return all(lies_inside(folder, path) for path in (home / name, (home / name).parent))
