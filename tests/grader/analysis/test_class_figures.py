"""The class report and the pack give the same figures."""

import re

import pytest

from grader.exams.handouts import sheet_of
from grader.exams.overrides_file import OVERRIDES
from grader.sheets import sheet_bytes
from keelmark.cli import main
from tests.grader.analysis.test_examiner_pack import sections_of
from tests.grader.exams.mock_exam import BOX_EXAM, box_answers, box_sheet, exam_text, grade, issue


def both_views(folder, files):
    """The report's text, and that of each section of the pack."""
    grade(folder, files)
    assert main(["exam", "pack", str(folder / "out"), "--out", str(folder / "pack.pdf")]) == 0
    body = (folder / "out/report.html").read_text(encoding="utf-8").partition("<body>")[2]
    pack = {title: text for title, (_, text) in sections_of(folder / "pack.pdf").items()}
    return " ".join(re.sub("<[^>]*>", " ", body).split()), pack


@pytest.fixture(scope="module")
def views(tmp_path_factory):
    """Two are right, one makes a mistake that is accepted, and one has 1 mark and no sheet."""
    folder = tmp_path_factory.mktemp("class")
    manifest = issue(folder, BOX_EXAM + 'accept = ["halved"]\n[grades]\npass_mark = 2\n')
    rows = "id,problem,marks,reason\ns004,total,1,Oral\n"
    (folder / "exam" / OVERRIDES).write_text(rows, encoding="utf-8")
    sheets = {f"{n}.csv": box_sheet(manifest, n, factor) for n, factor in enumerate((1, 1, 0.5))}
    return both_views(folder, sheets)


def test_a_total_given_by_hand_without_a_sheet_counts_in_the_spread(views):
    report, pack = views
    assert "4 marked 1 of them by hand 3 pass 1 fail" in report
    for text in (report, pack["Spread of marks"]):
        assert "3.25 mean 4 median 1 lowest 4 highest 1.5 standard deviation" in text
        assert "Fail under 2 1 25 %" in text


def test_a_mistake_that_the_course_accepts_is_counted(views):
    report, pack = views
    for text in (report, pack["Commonest mistakes"]):
        assert "A box is no wedge. Problem 1: A box · volume · accepted 1 of 3" in text
    assert "accepted, and costs nothing: “A box is no wedge.”" in pack["Mark scheme"]


def test_two_alternatives_of_one_template_are_counted_apart(tmp_path):
    exam = exam_text() + (
        '[[problem]]\none_of = [{ id = "box.toml" }, { id = "box.toml", tolerance = "2%" }]\n'
    )
    manifest, files = issue(tmp_path, exam, 6), {}
    alternatives = [student.draws[0].alternative for student in manifest.students]
    for student, alternative in zip(manifest.students, alternatives, strict=True):
        entries = box_answers(student) | ({"mass": ""} if alternative else {})
        files[f"{student.id}.csv"] = sheet_bytes(sheet_of(manifest, student, [entries]), ".csv")
    report, pack = both_views(tmp_path, files)
    for text in (report, pack["Facility and discrimination"]):
        assert f"A box (alternative 1) {alternatives.count(0)} 100 %" in text
        assert f"A box (alternative 2) {alternatives.count(1)} 50 %" in text
