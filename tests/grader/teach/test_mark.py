import io
import os
import sys
import time
import zipfile

import pytest

from grader.files import limits
from grader.results.folder import UNFINISHED, finished
from keelmark.cli import main
from tests.grader.teach.running_app import QuickApp
from tests.grader.teach.small_course import EXAM, MARK, ROSTER, build, sheet


@pytest.fixture
def app(quiz_course):
    return QuickApp(quiz_course)


def scores(course):
    return [student.score for student in finished(course / "quiz/results").students]


def names_in(folder):
    return sorted(path.name for path in folder.iterdir())


def zipped(files):
    with zipfile.ZipFile(content := io.BytesIO(), "w") as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return content.getvalue()


def test_a_zip_is_marked_as_the_command_marks_it(app, quiz_course, tmp_path):
    work = {"a.csv": sheet(quiz_course, "s1", right=True), "photo <u>.jpg": b"\xff\xd8\xff"}
    work["b.csv"] = sheet(quiz_course, "s2", right=False)
    page = app.get(MARK).drop("work", ("class.zip", zipped(work)))
    assert scores(quiz_course) == [10, 0, None]
    assert page.all(".tiles div")[:2] == ["2 of 3 marked", "5 mean, out of 10"]
    assert "Nothing was handed in (1) s3 Cy Diaz" in page.text
    assert "class.zip/photo <u>.jpg" in page.text
    assert "Quiz <i>1" in page.follow("Class report").text

    quiz = quiz_course / "quiz"
    words = quiz / "exam", quiz / "handed-in", "--out", tmp_path / "again"
    assert main(["exam", "grade", *map(str, words), "--no-pdf"]) == 0
    assert (tmp_path / "again/grades.csv").read_bytes() == (
        quiz / "results/grades.csv"
    ).read_bytes()


def test_files_of_one_name_are_all_kept_and_a_second_drop_adds_nothing(app, quiz_course):
    first, second = (("answers.csv", sheet(quiz_course, id, right=True)) for id in ("s1", "s2"))
    app.get(MARK).drop("work", first, second)
    # Dates decide which attempt is the last, and these came together.
    assert len({path.stat().st_mtime_ns for path in quiz_course.glob("quiz/handed-in/*")}) == 1
    page = app.get(MARK).drop("work", second)
    assert "Dropped in before, and not added again: answers.csv." in page.text
    assert names_in(quiz_course / "quiz/handed-in") == ["answers (2).csv", "answers.csv"]
    assert scores(quiz_course) == [10, 10, None]


@pytest.mark.parametrize(
    ("sent", "kept"),
    [
        ("../../roster.csv", "roster.csv"),
        ("CON.csv", "CON_.csv"),
        (".keelmark-lock", "keelmark-lock"),
        ("what?.csv", "what_.csv"),
        ("Ann Lee_7_assignsubmission_file_Ü.csv", "Ann Lee_7_assignsubmission_file_Ü.csv"),
    ],
)
def test_an_upload_keeps_as_much_of_its_name_as_is_safe(app, quiz_course, sent, kept):
    app.get(MARK).drop("work", (sent, b"words"))
    assert names_in(quiz_course / "quiz/handed-in") == [kept]
    assert (quiz_course / "roster.csv").read_text("utf-8") == ROSTER


def test_a_file_is_taken_out_and_put_back_with_its_mark(app, quiz_course):
    files = [(f"{id}.csv", sheet(quiz_course, id, right=True)) for id in ("s1", "s2")]
    page = other_tab = app.get(MARK).drop("work", *files)
    page = page.press("Take out s1.csv")
    assert scores(quiz_course) == [None, 10, None]
    assert (
        "s1.csv is no longer there" in app.get(other_tab.url).press("Take out", file="s1.csv").text
    )
    page = page.press("Take out s2.csv")
    assert not page.all(".tiles")
    page.press("Put back s1.csv").press("Put back s2.csv")
    assert scores(quiz_course) == [10, 10, None]


def test_a_wrong_download_is_named_and_stops_nothing_later(app, quiz_course):
    assert (
        "There is no file in empty.zip"
        in app.get(MARK).drop("work", ("empty.zip", zipped({}))).text
    )
    whole = zipped({"a.csv": sheet(quiz_course, "s1", right=True)})
    page = app.get(MARK).drop("work", ("class.zip", whole[:-30]))
    assert "class.zip" in page.all(".notice.fault")[0]
    assert "1 of 3 marked" in page.drop("work", ("class.zip", whole)).text


def test_a_file_past_the_limit_is_refused_and_not_kept(app, quiz_course, monkeypatch):
    monkeypatch.setattr(limits, "ARCHIVE_BYTES", limits.ARCHIVE_BYTES._replace(most=1000))
    page = app.get(MARK).drop("work", ("big.zip", b"x" * 1001))
    assert "big.zip: the file has more bytes than the limit of 1,000" in page.text
    assert "Up to 1 kB" in page.text
    assert not (quiz_course / "quiz/handed-in").exists()


def test_marks_follow_a_change_on_set_only_when_asked(app, quiz_course):
    app.get(MARK).drop("work", ("a.csv", sheet(quiz_course, "s1", right=True)))
    (quiz_course / "quiz/exam.toml").write_text(EXAM.replace("= 10", "= 6"), encoding="utf-8")
    page = app.get(MARK).drop("work", ("b.csv", sheet(quiz_course, "s2", right=True)))
    assert scores(quiz_course) == [10, 10, None]
    assert "these marks take no account of it" in page.follow("Hand back").text
    page = page.press("Mark by the changes")
    assert scores(quiz_course) == [6, 6, None]
    assert "Marks moved for 2 students" in page.text
    assert "s2 Bo <b>Chen 10 6" in page.text
    assert "Mark by the changes" not in page.text


def stop_midway(course):
    (course / "quiz/results" / UNFINISHED).write_text("Grading was stopped.\n", encoding="utf-8")


def copy_in(course):
    (course / "quiz/handed-in/late.csv").write_bytes(sheet(course, "s3", right=True))


def save_over(course):
    (path := course / "quiz/handed-in/a.csv").write_bytes(sheet(course, "s1", right=False))
    os.utime(path, (later := time.time() + 5, later))


def add_student(course):
    (course / "roster.csv").write_text(ROSTER + "s4,Di Eze\n", encoding="utf-8")
    build(course)


def mark_by_hand(course):
    with (course / "quiz/exam/instructor/overrides.csv").open("a", encoding="utf-8") as file:
        file.write("s2,total,,4,Sat it on paper\n")


@pytest.mark.parametrize(
    ("change", "why", "after"),
    [
        (stop_midway, "stopped midway", [10, None, None]),
        (copy_in, "Files have been added", [10, None, 10]),
        (save_over, "a.csv has changed", [0, None, None]),
        (add_student, "The papers have changed", [10, None, None, None]),
        (mark_by_hand, "marks by hand have changed", [10, 4, None]),
    ],
)
def test_what_happens_outside_the_app_is_noticed(app, quiz_course, change, why, after):
    app.get(MARK).drop("work", ("a.csv", sheet(quiz_course, "s1", right=True)))
    change(quiz_course)
    page = app.get().follow("Mark the work")
    assert why in page.text
    assert why in page.follow("Hand back").text
    assert why not in page.press("Mark now").text
    assert scores(quiz_course) == after


def test_marks_from_outside_the_course_stand_and_their_files_are_not_read(
    app, quiz_course, tmp_path
):
    (outside := tmp_path / "a.csv").write_bytes(sheet(quiz_course, "s1", right=True))
    words = quiz_course / "quiz/exam", outside, "--out", quiz_course / "quiz/results"
    assert main(["exam", "grade", *map(str, words), "--no-pdf"]) == 0
    outside.write_bytes(sheet(quiz_course, "s1", right=False))
    app.get(MARK).press("Mark every sheet again")
    assert scores(quiz_course) == [10, None, None]
    app.get(MARK).drop("work", ("b.csv", sheet(quiz_course, "s2", right=True)))
    assert scores(quiz_course) == [10, 10, None]
    app.get(MARK).press("Take out b.csv")
    assert scores(quiz_course) == [10, None, None]


def test_marks_by_hand_stay_when_the_only_file_is_taken_out(app, quiz_course):
    mark_by_hand(quiz_course)
    page = app.get(MARK).drop("work", ("a.csv", sheet(quiz_course, "s1", right=True)))
    assert not page.press("Take out").all(".notice.fault")
    assert scores(quiz_course) == [None, 4, None]
    assert "Marked Hand back" in app.get().text


@pytest.mark.skipif(sys.platform == "win32", reason="making a link needs a privilege")
def test_no_work_is_read_through_a_link_out_of_the_course(app, quiz_course, tmp_path):
    (tmp_path / "a.csv").write_bytes(sheet(quiz_course, "s1", right=True))
    (quiz_course / "quiz/handed-in").mkdir()
    (quiz_course / "quiz/handed-in/a.csv").symlink_to(tmp_path / "a.csv")
    assert "a.csv: this is a link that leads outside" in app.get(MARK).press("Mark now").text
    assert not (quiz_course / "quiz/results").exists()


def test_a_class_with_no_files_can_be_opened_for_marks_by_hand(app):
    page = app.get(MARK).press("Enter marks by hand")
    assert "0 of 3 marked" in page.text
    assert "s3 Cy Diaz" in page.follow("All scripts").text


def test_files_that_the_command_was_given_one_by_one_count_as_marked(app, quiz_course):
    (quiz := quiz_course / "quiz").joinpath("handed-in").mkdir()
    download = quiz / "handed-in/class.zip"
    download.write_bytes(zipped({"a.csv": sheet(quiz_course, "s1", right=True)}))
    words = quiz / "exam", download, "--out", quiz / "results"
    assert main(["exam", "grade", *map(str, words), "--no-pdf"]) == 0
    assert "Marked Hand back" in app.get().text

    download.write_bytes(zipped({"a.csv": sheet(quiz_course, "s2", right=True)}))
    app.get(MARK).press("Mark now")
    assert scores(quiz_course) == [None, 10, None]
