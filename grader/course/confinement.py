"""An exam file names other files by their paths. In a course, all must lie inside its folder."""

from collections.abc import Iterator
from pathlib import Path

from grader.course.folder import Assignment, Course
from grader.exams.exam_file import MAX_EXAM_BYTES
from grader.exams.named_files import named_files
from problems.errors import Fault, InputError
from problems.source.decoding import read_text
from problems.source.document import Document


def refuse_outside_files(course: Course, assignment: Assignment) -> None:
    """Call it before the exam file is opened, as by a build or a regrade."""
    path = assignment.exam_file
    document = Document.from_toml(read_text(path, MAX_EXAM_BYTES), str(path))
    if faults := list(outside_faults(course.folder, document)):
        raise InputError(*faults)


def outside_faults(folder: Path, document: Document) -> Iterator[Fault]:
    home = Path(document.file).parent
    for named in named_files(document):
        # Following a path to another computer would already contact that computer.
        is_remote = named.name.startswith("//")
        if is_remote or not lies_inside(folder, home / named.name):
            message = (
                f'"{named.name[:100]}" lies outside the course\'s folder, so it is not read. '
                "Use a copy that is inside the assignment's folder."
            )
            yield document.fault(named.key, message)


def lies_inside(folder: Path, path: Path) -> bool:
    """With links followed. So must its own folder, from which a template's pictures are read."""
    try:
        return all(each.resolve().is_relative_to(folder.resolve()) for each in (path, path.parent))
    except (OSError, ValueError, RuntimeError):
        return False
