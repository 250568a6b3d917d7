"""A course to look round: a mock class, with an assignment at each stage of a term."""

from pathlib import Path

import tomlkit

from grader.authoring.simulation.download import MOCK_TEST, mock_download
from grader.authoring.simulation.simulated_class import simulate_class
from grader.course import handed_in
from grader.course.folder import Assignment, add_assignment, editing, open_course
from grader.exams.building import build_exam
from grader.exams.manifest import Manifest
from grader.exams.starter import READY_PAPERS, mock_roster
from grader.files.atomic_write import write_bytes, write_text
from grader.files.removal import remove
from grader.files.workers import Stage, quietly
from grader.intake.attempts import SIMULATED
from grader.render.pdf.typesetting import has_typst
from problems.errors import Fault, InputError

STUDENTS = 12
_MARKER = ".keelmark-demo-course"
_MADE = "This course is Keelmark's demo. The app may delete it, with all that is in it.\n"
_HOMEWORK = {
    "Week 1: Simpson's rules": ("waterplane-area", "section-area"),
    "Week 2: Initial stability": ("box-stability", "weight-shift"),
    "Week 3: Trim": ("trim-from-mctc",),
}
_WEEKS_MARKED = 2


def has_demo(folder: Path) -> bool:
    """A whole one."""
    return (folder / _MARKER).is_file() and (folder / _MARKER).stat().st_size > 0


def remove_demo(folder: Path) -> None:
    if folder.exists() and not (folder / _MARKER).is_file():
        message = "the demo did not make this folder, and will not replace it. Rename it first."
        raise InputError(Fault(str(folder), message))
    if folder.exists():
        write_text(folder / _MARKER, "")
        for path in set(folder.iterdir()) - {folder / _MARKER}:
            remove(path)
        remove(folder)


def make_demo(folder: Path, stage: Stage = quietly) -> None:
    """In place of any earlier one."""
    remove_demo(folder)
    write_text(folder / _MARKER, "")
    with editing(folder) as text:
        text.set("title", "Ship Stability (demo)")
    write_bytes(open_course(folder).roster, mock_roster(STUDENTS, with_addresses=True))
    with stage("Setting, sitting and marking the assignments") as progress:
        for week, (title, problems) in enumerate(_HOMEWORK.items()):
            progress(week, len(_HOMEWORK) + 1)
            homework = _add(folder, title, _homework(title, problems), weight=1)
            _build(homework)
            if week < _WEEKS_MARKED:
                _hand_in(homework, seed=week)
                _mark(homework)
        progress(len(_HOMEWORK), len(_HOMEWORK) + 1)
        test = _add(folder, "Mock test", MOCK_TEST.read_bytes(), weight=3)
        write_bytes(test.handed_in / "moodle-download.zip", mock_download(_build(test)).content)
        _mark(test)
    final = tomlkit.parse((READY_PAPERS / "officer-of-the-watch.toml").read_bytes())
    final["title"] = "Final exam"
    _add(folder, "Final", tomlkit.dumps(final).encode(), weight=5)
    write_text(folder / _MARKER, _MADE)


def _homework(title: str, problems: tuple[str, ...]) -> bytes:
    exam = {"format": 2, "title": title, "secret": f"the demo's own, for {title}"}
    return tomlkit.dumps(exam | {"problem": [{"id": id} for id in problems]}).encode()


def _add(folder: Path, title: str, exam: bytes, weight: float) -> Assignment:
    def fill(assignment: Assignment) -> None:
        write_bytes(assignment.exam_file, exam)

    return add_assignment(open_course(folder), title.partition(":")[0], fill, weight=weight)


def _build(assignment: Assignment) -> Manifest:
    files = assignment.exam_file, assignment.roster, assignment.exam_folder
    return build_exam(*files, pdf=has_typst()).manifest


def _hand_in(assignment: Assignment, seed: int) -> None:
    """Under ordinary names, or each screen of the demo would warn of simulated sheets."""
    simulate_class(assignment.exam_folder, assignment.handed_in, seed=seed)
    for path in handed_in.files_in(assignment.handed_in):
        path.rename(path.with_stem(path.stem.removesuffix(SIMULATED)))


def _mark(assignment: Assignment) -> None:
    handed_in.mark(assignment, quietly, lambda warning: None)
