"""Setting an assignment's paper: what it may read in the course, and the files brought to it."""

from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from pathlib import Path

from grader.authoring.exam_editing.draft import Draft
from grader.authoring.exam_editing.new_exam import (
    OWN_PROBLEMS,
    Files,
    copied_exam,
    copy_file,
    copy_template,
)
from grader.authoring.exam_editing.problem_in_hand import Surroundings
from grader.course.confinement import is_readable, refuse_outside_files
from grader.course.folder import Assignment
from grader.course.kept import stamp
from grader.exams.named_files import named_files
from grader.files.atomic_write import write_bytes
from problems.errors import KeelmarkError
from problems.source.decoding import read_bytes


def surroundings_of(assignment: Assignment, draft: Draft) -> Surroundings:
    folder, home = assignment.course.folder, draft.path.parent
    names = (named.name for named in named_files(draft.document))
    readable = {name: stamp([home / name]) for name in names if is_readable(folder, home, name)}
    return Surroundings(readable, dict(_issued_forms(assignment, draft)))


def _issued_forms(assignment: Assignment, draft: Draft) -> Iterator[tuple[int, str]]:
    """Of problems that name none, where the secret has picked one."""
    with suppress(KeelmarkError):
        if (manifest := assignment.built()) and not manifest.issued.exam.mix_forms:
            for index, problem in enumerate(manifest.issued.exam.problem):
                is_same = problem.id and problem.id == draft.get("problem", index, "id")
                if is_same and not problem.form and (form := manifest.form_names.get((index, 0))):
                    yield index, form


def copy_of_assignment(earlier: Assignment, title: str) -> Files:
    refuse_outside_files(earlier)
    read = partial(_read_inside, earlier.course.folder, earlier.exam_file.parent)
    return copied_exam(Draft.read(earlier.exam_file), title, read)


def bring_template(assignment: Assignment, path: str) -> str:
    """`path` is from the course's folder, and the answer from the exam file's.

    A template of another assignment is copied, so that a change to one paper alters no other.
    """
    folder, home = assignment.course.folder, assignment.exam_file.parent
    template = assignment.course.inside(folder / path)
    if template.resolve().is_relative_to(home.resolve()):
        return template.resolve().relative_to(home.resolve()).as_posix()
    there = _files_in(assignment, (home / OWN_PROBLEMS).rglob("*"))
    name = copy_template(path, partial(_read_inside, folder, folder), files := dict(there))
    write_new(assignment, {name: files[name] for name in files if name not in there})
    return name


def bring_file(assignment: Assignment, name: str, content: bytes) -> str:
    """Beside the exam file, under a name that replaces nothing."""
    name = copy_file(name, content, _files_in(assignment, assignment.exam_file.parent.iterdir()))
    write_new(assignment, {name: content})
    return name


def write_new(assignment: Assignment, files: Files) -> None:
    for name, content in files.items():
        write_bytes(assignment.course.inside(assignment.exam_file.parent / name), content)


def _files_in(assignment: Assignment, paths: Iterator[Path]) -> Files:
    """What cannot be read still keeps its name."""
    home, files = assignment.exam_file.parent, {}
    for name in (path.relative_to(home).as_posix() for path in paths):
        files[name] = b""
        with suppress(KeelmarkError):
            files[name] = _read_inside(assignment.course.folder, home, name) or b""
    return files


def _read_inside(folder: Path, home: Path, name: str) -> bytes | None:
    is_there = is_readable(folder, home, name) and (home / name).is_file()
    return read_bytes(home / name) if is_there else None
