"""What runs on Gradescope: find the student and their sheet, mark it, and write results.json."""

import json
import sys
from collections.abc import Iterator, Sequence
from contextlib import closing
from dataclasses import replace
from pathlib import Path
from typing import Any, Literal

from pydantic import BaseModel, ConfigDict

from grader.exams.hand_overrides import HandOverride
from grader.exams.manifest import Manifest, Student, parse_manifest
from grader.files.atomic_write import write_text
from grader.files.control_characters import printable
from grader.intake.attempts import Attempt, counting_attempt
from grader.intake.gathering import Upload, UploadReader, gather
from grader.intake.owners import Register, Stray
from grader.marking.report import CellReport
from grader.platforms.gradebook.student_lookup import Directory, Person
from grader.render.feedback import feedback_text, problem_text
from grader.render.marked_paper import MarkedPaper
from grader.render.solution_blocks import cell_by_cell
from grader.render.text_drawer import as_message
from grader.results.attention import is_unfollowed
from grader.results.marked_sheet import GradedProblem, MarkedSheet
from grader.results.sheet_marking import mark_sheet
from grader.results.sheet_outputs import marked_paper
from grader.sheets import SavedSheet
from problems.numbers import marks_in_words, show_marks
from problems.source.document import Model

MANIFEST_FILE, SETTINGS_FILE = "exam.jsonl", "settings.json"
Visibility = Literal["visible", "after_due_date", "after_published", "hidden"]
Json = dict[str, Any]

_MOST_LISTED = 20
_UPLOAD = "Upload the answer sheet that you were given, filled in, as .xlsx or .csv."
_UNFOLLOWED = (
    "Some of your working could not be followed, and only the marks that are sure have been given. "
    "Your instructor may give more for:"
)


class Settings(Model):
    format: Literal[1]
    visibility: Visibility
    overrides: dict[str, list[HandOverride]]


class _User(BaseModel):
    model_config = ConfigDict(coerce_numbers_to_str=True)
    sid: str | None = None
    email: str | None = None


class _Metadata(BaseModel):
    users: list[_User] | None = None


class _Refusal(Exception):
    """Why there is no mark, in words for the student."""


def results_for(root: Path) -> Json:
    source = root / "source"
    settings = Settings.model_validate_json((source / SETTINGS_FILE).read_bytes())
    manifest = parse_manifest((source / MANIFEST_FILE).read_text(encoding="utf-8"), MANIFEST_FILE)
    users = _Metadata.model_validate_json((root / "submission_metadata.json").read_bytes()).users
    try:
        senders = _senders(manifest, users or ())
        sheet, remarks = _counting_sheet(manifest, settings, senders, root / "submission")
    except _Refusal as refusal:
        message = printable(f"Nothing was marked. {refusal}")
        return {"score": 0, "output": message, "output_format": "text", "visibility": "visible"}
    # Always shown, so that a student knows that the upload worked while the marks are held back.
    receipt = _test("Sheet received", "\n".join(remarks), "visible", status="passed")
    paper = marked_paper(manifest, sheet)
    tests = [receipt, *_tests(manifest, sheet, paper, settings.visibility)]
    results: Json = {"score": sheet.score, "visibility": settings.visibility, "tests": tests}
    said = []
    unmarked = (cell for problem in sheet.problems for cell in _unmarked(sheet, problem))
    if waiting := sum(cell.out_of for cell in unmarked):
        results["score"] = so_far = sheet.scale.capped(sheet.unrounded, sheet.out_of)
        said.append(
            f"Incomplete: {show_marks(so_far)} so far. Your instructor has yet to mark some parts "
            "by hand, which may change the problems that count."
            if sheet.choice.optional
            else f"Incomplete: {show_marks(so_far)} out of {show_marks(sheet.out_of - waiting)} so "
            f"far. Your instructor has {marks_in_words(waiting)} still to give, by hand."
        )
    elif sheet.score != sheet.before_cap:
        said.append(paper.standing)
    if paper.choice:
        said.append(paper.choice)
    if unfollowed := [problem.heading for problem in sheet.problems if is_unfollowed(problem)]:
        said.append(f"{_UNFOLLOWED} {'; '.join(unfollowed)}.")
    if said:
        results |= {"output_format": "text", "output": printable("\n".join(said))}
    return results


def _unmarked(sheet: MarkedSheet, problem: GradedProblem) -> list[CellReport]:
    return [] if sheet.override else [problem.report.cells[id] for id in sheet.unmarked(problem)]


def _senders(manifest: Manifest, users: Sequence[_User]) -> list[Student]:
    """Several for a group, and none in an instructor's trial run."""
    directory = Directory(Person(student.id, "", student.aliases) for student in manifest.students)
    found = [directory.find((user.sid or "", user.email or "")) for user in users]
    ids = [min(fitting) for fitting in found if len(fitting) == 1]
    if users and not ids:
        known_as = f'the id "{users[0].sid or ""}" and the email "{users[0].email or ""}"'
        raise _Refusal(
            f"Gradescope knows you by {known_as}, which fit "
            f"{'more than one student' if found[0] else 'nobody'} on this exam's roster. "
            "Ask your instructor to put your student id in Gradescope's roster, and upload again."
        )
    return [student for student in manifest.students if student.id in ids]


def _counting_sheet(
    manifest: Manifest, settings: Settings, senders: Sequence[Student], folder: Path
) -> tuple[MarkedSheet, list[str]]:
    register, sheets, passed_over = Register(manifest), {}, []
    for upload, saved in _read(folder):
        owner = saved if isinstance(saved, str) else _owner(register, saved, senders)
        if isinstance(owner, str) or isinstance(saved, str):
            passed_over.append(f"{_name(upload)}: {owner}")
            continue
        sheet = mark_sheet(manifest, owner, saved, settings.overrides.get(owner.id, ()))
        # The files of one upload are one attempt, whatever times they were unpacked at.
        sheets[Attempt(upload._replace(modified=""), sheet.filled, sheet.score, False)] = sheet
    if not sheets:
        raise _Refusal("\n".join((_UPLOAD, *passed_over[:_MOST_LISTED])))
    counted = counting_attempt(list(sheets), "last")
    if not counted.filled:
        raise _Refusal(f"{_name(counted.upload)} is blank. Save your answers in it. {_UPLOAD}")
    sheet = sheets.pop(counted)
    id = manifest.shown(sheet.student)[0]
    remarks = [f"{_name(counted.upload)} was marked, as the sheet of {id}."]
    if not senders:
        remarks.append("This is a trial run: Gradescope named no student.")
    for attempt in sheets:
        passed_over.append(f"{_name(attempt.upload)}: Only one sheet counts, the fullest.")
    return sheet, [*remarks, *(f"Not marked: {line}" for line in passed_over[:_MOST_LISTED])]


def _read(folder: Path) -> Iterator[tuple[Upload, SavedSheet | str]]:
    if not folder.is_dir():
        return
    with closing(UploadReader()) as reader:
        for upload in gather([folder]):
            if not upload.clutter:
                yield upload, reader.sheet(upload)


def _owner(register: Register, saved: SavedSheet, senders: Sequence[Student]) -> Student | str:
    """A sheet that has lost its id is the sender's. Nobody is told whose another sheet is."""
    owner, shown = register.owner(saved, senders), register.manifest.shown
    if isinstance(owner, Stray) and owner.status == "other_exam":
        return "This sheet was not issued for this exam."
    if isinstance(owner, Stray) or (senders and owner.student not in senders):
        yours = f" Yours has the id {shown(senders[0])[0]} in its Student row." if senders else ""
        return f"This is not your sheet, or its student id was changed.{yours}"
    return owner.student


def _name(upload: Upload) -> str:
    return upload.name.partition("/")[2][:200]


def _tests(
    manifest: Manifest, sheet: MarkedSheet, paper: MarkedPaper, visibility: Visibility
) -> Iterator[Json]:
    if paper.notes or paper.overrides:
        yield _test(
            "Notes",
            feedback_text(replace(paper, problems=()), show_solution=False),
            visibility,
            status="passed",
        )
    for graded, problem in zip(sheet.problems, paper.problems, strict=True):
        waiting = _unmarked(sheet, graded)
        most = round(problem.weight - sum(cell.out_of for cell in waiting), 6)
        marks = {"number": problem.number, "score": problem.score, "max_score": most}
        if problem.counts:
            yield _test(problem.heading, problem_text(problem), visibility, **marks)
        else:  # With no score, so that the tests add up to the total.
            name = f"{problem.heading} ({problem.marks('out of')})"
            yield _test(name, problem_text(problem), visibility, number=problem.number)
        for cell in waiting:
            label = problem.report.variant.bare_question.labels[cell.id]
            written = cell.entered.strip() or "Nothing is typed here."
            name = f"{problem.heading}, to be marked by hand ({marks_in_words(cell.out_of)})"
            yield _test(name, f"{label}\n\n{written}", visibility)
            # Only staff see a hidden test.
            yield _test(f"Model answer: {label}", str(cell.expected), "hidden")
    if not manifest.exam.marking.show_solution:
        return
    for problem in paper.problems:
        solution = problem.solution()
        working = as_message(cell_by_cell(solution, solution.lines))
        # Shown at once, it could be copied into another upload.
        later = "after_published" if visibility == "visible" else visibility
        yield _test(f"{problem.heading}, worked solution", working, later, status="passed")


def _test(name: str, output: str, visibility: Visibility, **more: object) -> Json:
    texts = {"name": printable(name), "output": printable(output)}
    formats = {"name_format": "text", "output_format": "text"}
    return {**texts, **formats, "visibility": visibility, **more}


if __name__ == "__main__":
    home = Path(sys.argv[1])
    write_text(home / "results" / "results.json", json.dumps(results_for(home), allow_nan=False))
