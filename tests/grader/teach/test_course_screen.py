import os

import pytest

from grader.course import demo_course
from grader.teach import web
from keelmark.cli import main
from tests.grader.teach.running_app import QuickApp
from tests.grader.teach.small_course import EXAM, MARK, ROSTER, build, sheet


def next_thing(app):
    (row,) = app.get().all(".assignments .next")
    return row


def test_it_names_the_next_thing_at_each_stage(tmp_path, monkeypatch):
    monkeypatch.setattr("grader.grading.run.MOST_PDFS", 0)
    app, exam_file = QuickApp(tmp_path), tmp_path / "quiz/exam.toml"
    assert app.get().all(".usual") == ["Add your class"]
    assert list(tmp_path.iterdir()) == []

    exam_file.parent.mkdir()
    exam_file.write_text('title = "Quiz"', encoding="utf-8")
    app.get().press("Add to the course")
    assert "Choose the problems" in next_thing(app)
    exam_file.write_text(EXAM, encoding="utf-8")
    assert "1 problem Draft Add your class" in next_thing(app)
    (tmp_path / "roster.csv").write_text(ROSTER, encoding="utf-8")
    assert "Make the papers" in next_thing(app)
    build(tmp_path)
    assert "3 papers Papers made Drop in the work" in next_thing(app)
    (tmp_path / "roster.csv").write_text(ROSTER + "s4,Di Eze\n", encoding="utf-8")
    assert "No paper yet for 1 student" in next_thing(app)
    (tmp_path / "roster.csv").write_text("not a roster", encoding="utf-8")
    app.get(MARK).drop("work", ("notes.txt", b"No student's work"))
    assert "Drop in the work" in next_thing(app)

    app.get(MARK).drop("work", ("a.csv", sheet(tmp_path, "s1", right=True)))
    assert "1 of 3 marked, mean 100 % Marked Hand back" in next_thing(app)
    app.get(MARK).drop("work", ("b.csv", sheet(tmp_path, "s2", right=False)))
    assert "mean 50 %, 1 case for you to decide To review Review" in next_thing(app)


def test_work_that_is_running_is_told_from_work_that_was_stopped(quiz_course):
    app = QuickApp(quiz_course)
    app.app.extensions[web.STATE].jobs._launch = lambda job, work: None
    app.get(MARK).drop("work", ("a.csv", sheet(quiz_course, "s1", right=True)))
    assert "At work See its progress" in next_thing(app)
    for screen in (MARK, "assignments/quiz/hand-back"):
        assert app.get(screen).all(".usual") == ["See its progress"]

    app = QuickApp(quiz_course)
    app.get().follow("Mark the work").press("Mark now")
    (quiz_course / "quiz/exam/instructor/answers.csv").unlink()  # As a stopped regrade leaves it.
    assert "Finish the papers" in next_thing(app)
    assert "Finish them on Hand out" in app.get(MARK).text
    (quiz_course / "quiz/exam/instructor/manifest.jsonl").write_bytes(b"{")
    assert "manifest.jsonl" in app.get().follow("See why").all(".notice.fault")[0]


def test_an_assignment_that_cannot_be_read_hides_no_other(quiz_course):
    (quiz_course / "next").mkdir()
    (quiz_course / "next/exam.toml").write_text('title = "Next', encoding="utf-8")
    quiz, broken = QuickApp(quiz_course).get().press("Add to the course").all(".assignments li")
    assert quiz.startswith("Quiz <i>1 3 papers")
    assert f"next{os.sep}exam.toml, line 1" in broken


@pytest.mark.parametrize("line_end", [b"\n", b"\r\n"])
def test_taking_out_and_putting_back_leaves_the_course_file_as_it_was(quiz_course, line_end):
    before = line_end.join([*(quiz_course / "course.toml").read_bytes().splitlines(), b""])
    (quiz_course / "course.toml").write_bytes(before)
    page = QuickApp(quiz_course).get().press("Take out")
    assert not page.all(".assignments li")
    assert page.press("Put back").all(".assignments h2") == ["Quiz <i>1"]
    assert (quiz_course / "course.toml").read_bytes() == before


def test_renaming_keeps_the_comments_and_the_name_stays_text(quiz_course):
    name = '<script>"A" & B'
    assert QuickApp(quiz_course).get().press("Rename", title=name).all("h1") == [name]
    assert (quiz_course / "course.toml").read_text("utf-8").startswith("# Autumn\n")


def test_a_faulty_course_file_is_named_with_its_line(quiz_course):
    (quiz_course / "course.toml").write_text('title = "A"\ntitel = 3\n', encoding="utf-8")
    page = QuickApp(quiz_course).get()
    assert page.status == 409
    assert page.all(".notice.fault")[0].startswith("course.toml, line 2")


def test_the_demo_is_a_course_apart_that_the_commands_open_too(tmp_path, monkeypatch):
    monkeypatch.setattr(demo_course, "STUDENTS", 2)
    monkeypatch.setattr(demo_course, "has_typst", lambda: False)
    monkeypatch.setattr("grader.grading.run.MOST_PDFS", 0)
    app = QuickApp(tmp_path)
    demo = app.get().press("Try the demo")
    assert "Its class is a mock one" in demo.text
    assert ["2 of 2 marked" in row for row in demo.all(".assignments li")] == [1, 1, 0, 1, 0]
    assert "Week 1" in demo.follow("Term").text
    assert main(["course", str(tmp_path / "demo")]) == 0
    own = demo.follow("Back to your own course")
    assert "Welcome" in own.text
    own.press("Delete the demo")
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize("address", ["start-demo", "delete-demo"])
def test_a_folder_of_the_instructors_called_demo_is_left_alone(tmp_path, address):
    (tmp_path / "demo").mkdir()
    (tmp_path / "demo/notes.txt").write_bytes(b"mine")
    assert "did not make this folder" in QuickApp(tmp_path).post(address, {}).text
    assert [path.name for path in (tmp_path / "demo").iterdir()] == ["notes.txt"]
