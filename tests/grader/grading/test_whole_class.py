"""Large simulated classes, in which everything that was planted must be found, and no more."""

from dataclasses import replace

import pytest

from grader.authoring.simulation.cohort import sit
from grader.authoring.simulation.download import mock_download
from grader.authoring.simulation.student import slip_from, work
from grader.exams.handouts import sheet_of
from grader.exams.manifest import Draw, Student
from grader.exams.overrides_file import RESTORE, read_overrides
from grader.grading.run import grade_exam
from grader.results.sheet_marking import mark_sheet
from grader.results.sheet_record import SheetRecord
from grader.sheets import Answers, SavedSheet, read_sheet, sheet_bytes
from problems.formula.dice import Dice
from problems.generate import frozen_variant
from tests.grader.exams.mock_exam import exam_text, issue

EXAM = exam_text("waterplane-area", "barge-heel")
REVIEWED = {
    "copy": "copying",
    "photo": "unreadable",
    "other exam": "other_exam",
    "edited given": "edited_givens",
}
WITHOUT_A_MARK = {"photo": "unreadable", "other exam": "missing", "sent another's": "missing"}


def typed(*entries):
    """A sheet that holds these entries, without the cost of a file."""

    def answers(slot, question):
        return Answers({box.id: entries[int(slot) - 1].get(box.id) for box in question.boxes})

    return SavedSheet("mock", "", "", "", "", {}, answers, ())


@pytest.mark.parametrize(
    ("platform", "size"), [("moodle", 200), ("canvas", 26), ("blackboard", 26)]
)
def test_a_mock_class_in_a_platforms_zip_is_reported_as_planted(tmp_path, platform, size):
    manifest = issue(tmp_path, EXAM, size)
    download = mock_download(manifest, platform)
    (tmp_path / "all.zip").write_bytes(download.content)
    results = grade_exam(tmp_path / "exam", [tmp_path / "all.zip"], tmp_path / "out", workers=1)
    ids = [student.id for student in manifest.students]
    previous = dict(zip(ids[1:], ids, strict=False))
    expected, superseded = set(), []
    for id, trouble in download.troubles.items():
        if trouble == "sent another's":
            expected.add(("name_mismatch", previous[id], id))
            superseded.append(previous[id])
        elif trouble in REVIEWED:
            expected.add((REVIEWED[trouble], id, previous[id] if trouble == "copy" else None))
        else:
            superseded.append(id)
    assert len(set(download.troubles.values())) == 7
    found = {(i.kind, i.student, i.other_student) for i in results.review}
    assert {item for item in found if item[0] not in ("blank_sheet", "unexplained")} == expected
    assert sorted(f.student for f in results.files if f.status == "superseded") == sorted(
        superseded
    )
    assert [f.file for f in results.files if f.status == "ignored"] == [
        "all.zip/__MACOSX/._sheet.xlsx"
    ]
    for sitting, student in zip(download.sittings, results.students, strict=True):
        trouble = download.troubles.get(student.id)
        if sitting.habit == "absent" or trouble in WITHOUT_A_MARK:
            assert (student.status, student.score) == (WITHOUT_A_MARK.get(trouble, "missing"), None)
        elif trouble == "copy":
            assert student.score < student.out_of / 3
        else:
            record = SheetRecord.model_validate_json(
                (tmp_path / "out" / student.record).read_bytes()
            )
            for problem, entries, planted in zip(
                record.problems.values(), sitting.entries, sitting.planted, strict=True
            ):
                assert_marked_as_planted(problem, entries, planted)


def assert_marked_as_planted(problem, entries, planted):
    cells = problem.cells
    wrong = [id for id, cell in cells.items() if cell.verdict == "wrong"]
    assert {id for id, cell in cells.items() if cell.verdict == "blank"} == cells.keys() - entries
    if planted in cells:
        assert wrong == [planted]
    elif planted:
        assert cells[wrong[0]].mistake == planted
    else:
        assert not wrong
        assert problem.score == problem.out_of or len(entries) < len(cells)


def careless(variant, dice):
    """Honest and weak: three slips, or a misread given, or guesses near the mark."""
    if (kind := dice.below(3)) == 0:
        cells = dice.shuffled(list(variant.answers))[:3]
        slips = {id: slip_from(variant, id, dice.uniform(0.02, 0.3)) for id in cells}
        return work(variant, figures=3, slips=slips)
    if kind == 1:
        givens = variant.givens
        name = dice.pick([name for name, value in givens.items() if isinstance(value, float)])
        return work(frozen_variant(variant.template, givens | {name: givens[name] + 1}))
    return {id: f"{v * dice.uniform(0.85, 1.15):.3g}" for id, v in variant.answers.items()}


def test_a_thousand_simulated_honest_students_are_accused_of_nothing(tmp_path):
    manifest = issue(tmp_path, exam_text("cone-vertex-down", "waterplane-area"), 1000)
    accused, with_many_slips = [], 0
    for number, student in enumerate(manifest.students):
        dice = Dice(b"honest", "", student.id, 0)
        entries = (
            sit(manifest, number).entries
            if number % 3
            else [careless(variant, dice) for variant in manifest.variants(student)]
        )
        problems = mark_sheet(manifest, student, typed(*entries)).problems
        accused += [student.id for problem in problems if problem.resemblance]
        with_many_slips += any(len(problem.report.slips) >= 3 for problem in problems)
    assert with_many_slips > 250
    assert not accused


@pytest.mark.parametrize("habit", ["careful", "rounder", "conventions", "one slip"])
def test_copied_working_is_traced_however_its_source_worked(tmp_path, habit):
    manifest = issue(tmp_path, exam_text("waterplane", "barge-heel"), 60)
    for number in range(1, 9):
        copy = typed(*sit(manifest, number, habit=habit).entries)
        problems = mark_sheet(manifest, manifest.students[0], copy).problems
        sources = {problem.resemblance and problem.resemblance.source for problem in problems}
        assert manifest.students[number].id in sources
        assert sources <= {manifest.students[number].id, None}


def test_working_that_fits_two_papers_names_both_and_the_closer_first(tmp_path):
    manifest = issue(tmp_path, exam_text("barge-heel"), 4)
    copier, near, source, other = manifest.students
    givens = source.draws[0].givens
    twin = Draw(givens=givens | {"beam": givens["beam"] * 1.0003})
    near = Student.of(near.id, near.name, near.folder, (), [twin])
    manifest = replace(manifest, students=(copier, near, source, other))
    copy = typed(*sit(manifest, 2, habit="careful").entries)
    found = mark_sheet(manifest, copier, copy).problems[0].resemblance
    assert (found.source, found.others) == (source.id, (near.id,))


def test_copied_working_earns_no_follow_through_until_it_is_restored_by_hand(tmp_path):
    manifest = issue(tmp_path, exam_text("barge-heel") + '\n[marking]\nscheme = "cells"', 5)
    copier, source = manifest.students[:2]
    # The source's whole file, with only the id changed.
    theirs = sheet_of(manifest, source, sit(manifest, 1, habit="careful").entries)
    saved = read_sheet(sheet_bytes(replace(theirs, student=copier.id), ".csv"), "copy.csv")
    (withheld,) = mark_sheet(manifest, copier, saved).problems
    cells = withheld.report.cells.values()
    following = [cell for cell in cells if cell.verdict == "follow_through"]
    assert following
    assert all(cell.score == 0 for cell in following)
    assert any("a given" in evidence.label for evidence in withheld.resemblance.evidence)
    assert source.id not in " ".join(withheld.notes)
    row = f"id,problem,marks,reason\n{copier.id},1,{RESTORE},Papers were swapped"
    rows = read_overrides(row.encode(), "overrides.csv", manifest)
    overrides = [row.override for row in rows if row.student_id == copier.id]
    (restored,) = mark_sheet(manifest, copier, saved, overrides).problems
    regained = sum(cell.out_of for cell in following)
    assert restored.score == pytest.approx(withheld.score + regained, abs=0.011)
