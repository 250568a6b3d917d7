"""An exam file names other files by their paths. In a course, all must lie inside its folder."""

from pathlib import Path

from grader.course.folder import Assignment
from grader.exams.exam_file import read_exam
from grader.exams.named_files import named_files
from grader.files.reach import lies_inside
from problems.errors import InputError


def exam_sources(assignment: Assignment) -> list[Path]:
    """The exam file, and the files that it names. Refuses any that lies outside the course."""
    document, home = read_exam(path := assignment.exam_file), path.parent
    files = named_files(document)
    faults = [
        document.fault(named.key, named.why_not_read)
        for named in files
        if not is_readable(assignment.course.folder, home, named.name)
    ]
    if faults:
        raise InputError(*faults)
    return [path, *(home / named.name for named in files)]


def refuse_outside_files(assignment: Assignment) -> None:
    """Call it before the exam file is opened, as by a build or a regrade."""
    exam_sources(assignment)


def is_readable(folder: Path, home: Path, name: str) -> bool:
    """Of a file that is named from `home`."""
    # Following a path to another computer would already contact that computer.
    if name.startswith("//"):
        return False
    # A template's pictures are read from its own folder.
    return all(lies_inside(folder, path) for path in (home / name, (home / name).parent))
