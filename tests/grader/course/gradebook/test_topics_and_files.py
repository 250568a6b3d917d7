import csv
import re
import shutil
from pathlib import Path

import openpyxl
import pytest
from bs4 import BeautifulSoup

from grader.course.folder import open_course
from grader.course.gradebook.practice import add_practice, weaknesses
from grader.course.gradebook.topics import topics_of
from grader.course.gradebook.words import story
from grader.exams.building import build_exam
from keelmark.cli import main
from problems.errors import KeelmarkError
from tests.grader.course.gradebook import mock_term
from tests.grader.course.gradebook.mock_term import SAY, book_of, totals, write_course

ROOT = Path(__file__).parents[4]


def test_mastery_is_by_the_latest_work_and_an_error_that_comes_back_is_named(term):
    topics = topics_of(book_of(term))
    own = {student.row.student.id: student for student in topics.students}
    assert topics.names == ["Areas"]
    assert [own[id].grasp["Areas"].level == "mastered" for id in ("ann", "bo", "cy")] == [
        True,
        True,
        False,
    ]
    (again,) = own["bo"].recurring
    assert (again.sentence, again.times, again.assignments) == (SAY, 2, ("Week-1", "Test"))
    assert own["cy"].recurring == []
    (error,) = topics.errors
    assert (error.students, [row.student.id for row in error.repeated_by]) == (2, ["bo"])


def test_mastery_looks_past_a_cap_and_a_spare_answer_but_not_past_an_error(tmp_path):
    more = '[[problem]]\nid = "deck.toml"\n[grades]\ncap = "40%"'
    papers = mock_term.set_assignment(tmp_path, "test", ["ann", "bo"], more, head="choose = 1")
    (work := tmp_path / "test/handed-in").mkdir()
    for student, factors in zip(papers.students, ([6, 3], [3, 3]), strict=True):
        lengths = (draw.givens["length"] for draw in student.draws)
        entries = [{"area": f"{a * b:g}"} for a, b in zip(factors, lengths, strict=True)]
        sheet = mock_term.sheet_of(papers, student, entries)
        (work / f"{student.id}.csv").write_bytes(mock_term.sheet_bytes(sheet, ".csv"))
    with (tmp_path / "test/exam/instructor/overrides.csv").open("a") as file:
        file.write("bo,1,,9,Nearly right\n")
    mock_term.grade_exam(tmp_path / "test/exam", [work], tmp_path / "test/results")
    (tmp_path / "course.toml").write_text('[[assignment]]\nfolder = "test"')
    topics = topics_of(book := book_of(tmp_path))
    assert [own.grasp["Areas"] for own in topics.students] == [(100, "mastered"), (90, "partly")]
    assert totals(book) == {"ann": 40, "bo": 40}
    assert next(story(book.rows[0].marks[0])) == "Its 10 marks are capped at 4."


def test_an_error_that_the_instructor_rules_a_slip_does_not_recur(term):
    topics_of(book_of(term))
    with (term / "test/exam/instructor/overrides.csv").open("a") as file:
        file.write("bo,1,area,slip,Only careless\n")
    mock_term.grade_exam(term / "test/exam", [], term / "test/results")
    assert topics_of(book_of(term)).errors == []


def test_a_damaged_record_is_named_and_changes_no_total(term):
    before = totals(book_of(term))
    (term / "test/results/records/ann.json").write_text("{")
    topics = topics_of(book := book_of(term))
    assert totals(book) == before
    assert [note.partition(":")[0] for note in topics.notes] == ["Test"]
    assert topics.students[0].grasp["Areas"].percent == 100


def test_practice_is_made_from_the_frozen_papers_and_does_not_count(term):
    for template in term.glob("*/deck.toml"):
        template.unlink()
    before = totals(book := book_of(term))
    chosen = weaknesses(topics_of(book))
    first, second = (add_practice(open_course(term), chosen) for _ in range(2))
    assert [(a.title, a.entry.weight) for a in (first, second)] == [
        ("Practice 1", 0),
        ("Practice 2", 0),
    ]
    papers = build_exam(first.exam_file, term / "roster.csv", first.exam_folder, pdf=False).manifest
    assert [slot.title for slot in papers.slots] == ["Area of a deck"]
    mock_term.hand_in(term, first.name, papers, "ann", "ann.csv", "blank")
    mock_term.hand_in(term, first.name, papers, "cy", "cy.csv")
    mock_term.hand_in(term, first.name, papers, "bo", "bo.csv")
    mock_term.mark(term, first.name)
    book = book_of(term)
    assert totals(book) == before
    assert topics_of(book, [book.row_of("cy")]).students[0].grasp["Areas"].level == "mastered"


def test_with_no_marks_lost_there_is_no_practice(term):
    mock_term.write_roster(term, ["ann"])
    with pytest.raises(KeelmarkError, match="nothing to practise"):
        add_practice(open_course(term), weaknesses(topics_of(book_of(term))))


def test_the_three_files_tell_excused_missing_and_zero_apart_and_no_result_is_touched(term, capsys):
    write_course(
        term,
        "late_penalty = 10",
        week_1="due = 2025-03-07",
        week_2='excused = ["cy"]',
        test="weight = 2",
    )
    roster = (term / "roster.csv").read_text().replace("Ann Lee", "=Ann <b>Lee</b>")
    (term / "roster.csv").write_text(roster)
    before = {path: path.read_bytes() for path in term.glob("*/**/*") if path.is_file()}
    for _ in range(2):
        assert main(["course", str(term)]) == 0
    assert before == {path: path.read_bytes() for path in term.glob("*/**/*") if path.is_file()}
    said = capsys.readouterr()
    assert "4 students, and 1 withdrawn" in said.out
    assert "Week-2: The work of Ed Gray has no mark yet" in said.err

    lines = (term / "gradebook.csv").read_text("utf-8-sig").splitlines()
    ann, bo, cy, _, di = csv.DictReader(lines)
    assert [cy[f"{name}:mark"] for name in ("week-1", "week-2", "test")] == [
        "0",
        "excused",
        "missing",
    ]
    assert [bo[f"week-1:{key}"] for key in ("mark", "before_penalty", "days_late")] == [
        "6",
        "8",
        "2",
    ]
    # Bo: (60 + 0 + 2·60)/4.
    assert (bo["total_percent"], bo["test:counts"], bo["resit:counts"]) == ("45", "replaced", "yes")
    assert (ann["name"], di["on_class_list"]) == ("'=Ann <b>Lee</b>", "no")

    workbook = openpyxl.load_workbook(term / "gradebook.xlsx")
    assert workbook["Gradebook"].freeze_panes == "C2"
    _, ann, bo, cy, *_ = workbook["Gradebook"].rows
    assert [cell.value for cell in cy[2:6]] == [0, 0, "excused", "missing"]
    assert (ann[1].data_type, bo[2].value, bo[5].font.strike, bool(bo[6].font.strike)) == (
        "s",
        45,
        True,
        False,
    )
    assert [*workbook["Late work"].values][1][-3:] == (2, 8, 6)
    assert [*workbook["Recurring errors"].values][1][:5] == ("bo", "Bo Diaz", "Areas", SAY, 2)

    page = BeautifulSoup((term / "gradebook.html").read_bytes(), "html.parser")
    ann, bo, cy = ([c.get_text(" ") for c in row] for row in page.table.tbody.find_all("tr")[:3])
    assert cy[2:5] == ["0 1 day late", "excused was 5", "missing"]
    assert (ann[0], bo[1], bo[2]) == ("=Ann <b>Lee</b> ann", "45.0 %", "6 2 days late was 8")


@pytest.mark.parametrize("name", ["gradebook.csv", "gradebook.xlsx", "gradebook.html"])
def test_someone_else_s_file_of_the_same_name_is_not_replaced(term, name, capsys):
    shutil.copy(own := term / "test/results/grades.xlsx", term / name)
    assert main(["course", str(term)]) == 2
    assert "which it did not make" in capsys.readouterr().err
    assert [path.read_bytes() for path in term.glob("gradebook.*")] == [own.read_bytes()]


def test_a_folder_with_no_course_file_is_refused_and_an_empty_course_is_not(tmp_path, capsys):
    assert main(["course", str(tmp_path)]) == 2
    assert "has no course.toml" in capsys.readouterr().err
    (tmp_path / "course.toml").touch()
    assert main(["course", str(tmp_path / "course.toml")]) == 0
    assert "0 assignments" in capsys.readouterr().out


def test_the_manual_s_course_file_is_sound_and_it_lists_every_key(tmp_path):
    from grader.course.course_file import AssignmentEntry, CourseFile, Mail

    page = (ROOT / "docs/course.md").read_text("utf-8")
    (tmp_path / "course.toml").write_text(re.findall(r"```toml\n(.*?)```", page, re.DOTALL)[0])
    assert len(open_course(tmp_path).assignments) == 3
    keys = {*CourseFile.model_fields, *AssignmentEntry.model_fields, *Mail.model_fields}
    assert keys <= set(re.findall(r"`\[*(\w+)\]*`", page))


@pytest.mark.parametrize("release", ["format-1", "format-2"])
def test_the_results_of_earlier_releases_are_added_up(tmp_path, release):
    home = shutil.copytree(ROOT / "tests/grader/grading/samples" / release, tmp_path / "old")
    (home / "out").rename(home / "results")
    (tmp_path / "course.toml").write_text('[[assignment]]\nfolder = "old"')
    given = csv.DictReader((home / "results/grades.csv").read_text("utf-8-sig").splitlines())
    shares = {r["id"]: float(r["score"]) / float(r["out_of"]) for r in given if r["score"]}
    topics = topics_of(book := book_of(tmp_path))
    assert shares
    for id, share in shares.items():
        assert book.row_of(id).total == pytest.approx(100 * share, abs=0.051)
    assert (bool(topics.names), topics.notes) == (True, [])
    assert not [note for note in book.notes if "marked again" in note or "cannot" in note]
