import shutil
from pathlib import Path

import pytest

from grader.exams import building
from grader.exams.building import build_exam
from grader.render.pdf.typesetting import page_count
from keelmark.cli import main
from tests.grader.exams.mock_exam import contents
from tests.grader.teach.handing.box_course import (
    OUT,
    WORKSHEET,
    BoxCourse,
    unzipped,
    write_course,
)

LATE = "s3,Cy Diaz,\n", "s3,Cy Diaz,\ns4,Di Roy,d@example.org\n"
OTHER_NUMBERS = "quiz/box.toml", "[20, 90]", "[100, 190]"
COMPARE, REISSUE = "See what a reissue would do", "Reissue the papers"


def stop_at(monkeypatch, module, name):
    def stop(*arguments, **more):
        raise KeyboardInterrupt

    monkeypatch.setattr(module, name, stop)


def test_one_button_makes_papers_that_the_command_then_leaves_alone(tmp_path):
    course = BoxCourse(write_course(tmp_path))
    page = course.get(OUT).press("Make the papers")
    own = [course.papers[f"s{n}/s{n}-paper.pdf"] for n in (1, 2, 3)]
    leaves = sum(-(-page_count(pdf) // 2) for pdf in own)
    assert page_count(page.follow("Print all papers").content) == 2 * leaves
    assert page.press("Open the paper", id="s2").content == own[1]
    solutions = (course.exam / "instructor/solutions/s3-solutions.pdf").read_bytes()
    assert page.press("Open the solutions", id="s3").content == solutions
    assert "s2" in page.press("Open the paper", id="s2").url
    assert page.press("Open the paper", id="../s2").status == 404
    assert "Bo <b>Ng (s2)" in page.all("option")
    copy = page.press("Make the moderator's copy").follow("Open quiz-moderators-copy.pdf")
    assert copy.content.startswith(b"%PDF")
    before = course.papers
    files = course.quiz / "exam.toml", "--roster", tmp_path / "roster.csv", "--out", course.exam
    assert main(["exam", "build", *map(str, files)]) == 0
    assert course.papers == before


def test_what_stands_in_the_way_of_papers_is_pointed_to(tmp_path):
    course = BoxCourse(write_course(tmp_path / "course"))
    ready = course.get(OUT)
    shutil.copy(course.quiz / "box.toml", tmp_path)
    course.edit("quiz/exam.toml", "box.toml", "../../box.toml")
    assert "outside the course's folder" in ready.press("Make the papers").text
    assert not course.exam.exists()
    assert course.get(OUT).follow("Go to Set").url.endswith("/set")
    course.edit("quiz/exam.toml", "../../box.toml", "box.toml")
    (course.folder / "roster.csv").unlink()
    assert "There is no class list yet" in course.get(OUT).text


def test_a_fault_that_only_making_the_papers_finds_points_to_set(course):
    shutil.rmtree(course.exam)
    with (course.quiz / "exam.toml").open("a") as file:
        file.write('\n[ship]\nkind = "tanker"\n')
    (fault,) = course.get(OUT).press("Make the papers").all(".notice.fault")
    assert fault.startswith("No paper can be made until you mend this on Set.")
    assert "no problem of this exam is worked from a booklet" in fault


def test_a_late_student_gets_the_paper_that_the_others_have(course):
    before = course.papers
    course.edit("roster.csv", *LATE)
    course.edit("roster.csv", "Ann Lee", "Ann Leigh")
    course.edit("quiz/exam.toml", "Quiz", "Other title")
    page = course.get(OUT)
    assert "have no paper: Di Roy (s4)" in page.text
    assert "The setting “title” has changed. Ann Lee (s1) is now named Ann Leigh" in page.text
    page = page.press("Make these papers")
    assert "Made 1 new paper." in page.text
    assert "Make these papers" not in page.text
    assert course.papers.items() > before.items()
    assert course.papers["s4/s4-paper.txt"].startswith(b"Quiz\n")


def test_a_stopped_build_offers_nothing_until_it_is_finished(course, monkeypatch):
    course.edit(
        "roster.csv", "email\ns1,Ann Lee,a@example.org", "email,extra time\ns1,Ann Lee,,10%"
    )
    with monkeypatch.context() as patch:
        stop_at(
            patch, building, "remove"
        )  # Every student has files again, but the build is not done.
        page = course.get(OUT).press("Make these papers")
    assert page.all("main button") == ["Finish the papers", *page.all("main button")[1:]]
    assert "Make the zip" not in page.text
    assert "Ann Lee (s1) : 10% extra time" in page.press("Finish the papers").text
    (course.exam / "students/s2/s2-sheet.csv").unlink()
    course.get(OUT).press("Finish the papers")
    assert "s2/s2-sheet.csv" in course.papers


def test_a_file_is_offered_only_while_its_papers_stand(course):
    page = course.get(OUT).press("Make the zip")
    assert unzipped(page.follow("Download quiz-papers.zip").content) == course.papers
    course.edit("roster.csv", *LATE)
    now = course.get(OUT).press("Make these papers")
    assert "is out of date. Make it again." in now.all("#papers_zip")[0]
    assert "out of date, so it was not opened" in page.follow("Download quiz-papers.zip").text


def test_the_moodle_zip_follows_an_address_that_was_added_since(course):
    course.edit("roster.csv", "Cy Diaz,", "Cy Diaz,c@example.org")
    rows = b"Participant 13,Cy Diaz,c@example.org,-,,100\nParticipant 14,Ed,e@example.org,-,,100\n"
    page = course.get(OUT).drop("papers_moodle", ("sheet.csv", WORKSHEET + rows))
    files = unzipped(page.follow("Download quiz-papers-for-moodle").content)
    assert len(files) == 3 * 3
    sheet = files["Cy Diaz_13_assignsubmission_file/s3-sheet.csv"]
    assert sheet == course.papers["s3/s3-sheet.csv"]
    assert "Row 5, Ed e@example.org: no student of this exam." in course.get(OUT).text


@pytest.mark.parametrize(
    ("content", "said"),
    [
        (b"", "x.csv"),
        (b"%PDF-1.7", "x.csv"),
        (b"Email,Name\na@example.org,Ann Lee\n", "this is no grading worksheet"),
        (WORKSHEET.replace(b"example", b"other"), "No row fits a student of this exam"),
    ],
)
def test_a_wrong_worksheet_is_explained_with_no_option_named(course, content, said):
    page = course.get(OUT).drop("papers_moodle", ("x.csv", content))
    assert said in page.text
    assert "--" not in page.text
    assert not list(course.quiz.glob("outbox/*.zip"))


def test_the_scorm_file_gets_its_checks_and_hints(course, monkeypatch):
    monkeypatch.setattr("grader.platforms.web.static_site.runtime_files", lambda *_: {})
    monkeypatch.setattr("grader.course.handing.exports.SCORM_VARIANTS", 2)
    page = course.get(OUT).press("Make the SCORM file", checks="two", hints=[])
    assert page.soup.select_one("#checks[aria-invalid]")["value"] == "two"
    page = page.press("Make the SCORM file", checks="2")
    index = unzipped(page.follow("Download quiz-scorm.zip").content)["index.html"]
    assert b'"homework": {"checks": 2, "hints": false}' in index
    course.edit(*OTHER_NUMBERS)
    assert "out of date" in course.get(OUT).all("#scorm")[0]


def test_the_quizzes_and_the_autograder_are_made(course, monkeypatch):
    monkeypatch.setattr("grader.course.handing.exports.QUIZ_VARIANTS", 2)
    page = course.get(OUT).press("Make the Moodle quiz").press("Make the Canvas quiz")
    assert page.follow("Download quiz-moodle-quiz").content.count(b'type="cloze"') == 2
    assert "imsmanifest.xml" in unzipped(page.follow("Download quiz-canvas-quiz").content)
    page = page.press("Make the autograder")
    assert "run_autograder" in unzipped(page.follow("Download quiz-gradescope").content)


def test_a_mended_name_is_reissued_and_a_withdrawn_students_mark_stays(course):
    marks, before = course.mark(s1=1, s2=1), course.papers
    course.edit("roster.csv", "s2,Bo <b>Ng,b@example.org\n", "")
    course.edit("roster.csv", "Ann Lee", "Ann Leigh")
    asked, other_tab = (course.get(OUT).press(COMPARE) for _ in range(2))
    assert course.papers == before
    assert "Everyone keeps their numbers" in asked.text
    assert "They keep their papers and any marks: Bo <b>Ng (s2)" in asked.text
    assert "Already marked: Ann Lee (s1) , Bo <b>Ng (s2)" in asked.text
    assert "Reissued 3 papers" in asked.press(REISSUE).text
    assert "no paper was reissued" in other_tab.press(REISSUE).text
    assert b"Ann Leigh" in course.papers["s1/s1-paper.txt"]
    assert course.papers["s3/s3-sheet.xlsx"] == before["s3/s3-sheet.xlsx"]
    assert course.mark() == marks == {"s1": 4, "s2": 4, "s3": None}
    assert "Ann Leigh" in (course.quiz / "results/feedback/s1.txt").read_text("utf-8")


def test_a_mended_name_moves_no_mark_though_the_marking_has_been_edited(course):
    marks = course.mark(s1=0.5)
    course.edit("quiz/exam.toml", "[[problem]]", '[marking]\nscheme = "cells"\n[[problem]]')
    course.edit("quiz/box.toml", "right / 2", "right / 3")
    assert "nothing to reissue" in course.get(OUT).press("Check whether any paper").text
    course.edit("roster.csv", "Ann Lee", "Ann Leigh")
    asked, issued = course.get(OUT).press(COMPARE), course.manifest.edition
    assert "No mark changes" in asked.text
    asked.press(REISSUE)
    assert (course.manifest.edition, course.mark()) == (issued, marks)


def test_a_mended_candidate_number_is_offered_and_named_in_the_reissue(course):
    shutil.rmtree(course.exam)
    course.edit("quiz/exam.toml", "title =", "candidate_numbers = true\ntitle =")
    (course.folder / "roster.csv").write_text("id,name,candidate\ns1,Ann Lee,X17\n")
    course.get(OUT).press("Make the papers")
    course.edit("roster.csv", "X17", "X71")
    page, change = course.get(OUT), 's1 was candidate "X17" and is now "X71".'
    asked = page.press(COMPARE)
    assert change in page.text
    assert change in asked.text
    assert change not in asked.press(REISSUE).text
    assert "X71/X71-paper.txt" in course.papers


def test_other_numbers_set_the_marks_and_the_decisions_aside(course):
    with (course.exam / "instructor/overrides.csv").open("a") as file:
        file.write("s3,total,,3,Sat it on paper\n")
    assert course.mark(s1=1)["s3"] == 3
    grades = (course.quiz / "results/grades.xlsx").read_bytes()
    course.edit(*OTHER_NUMBERS)
    asked = course.get(OUT).press(COMPARE)
    assert "other numbers: Ann Lee (s1) , Bo <b>Ng (s2) , Cy Diaz (s3)" in asked.text
    assert "No longer count" in asked.text
    asked = asked.press(REISSUE)
    assert "Tick the box first" in asked.text
    page = asked.press(REISSUE, understood="yes")
    assert page.follow("Download the earlier marks").content == grades
    assert course.mark(s2=1) == {"s1": None, "s2": 4, "s3": None}
    earlier = course.exam / "instructor/replaced/1"
    assert main(["exam", "grade", str(earlier), "--out", str(earlier / "results"), "--no-pdf"]) == 0
    assert b"s3,Cy Diaz,by_hand,3" in (earlier / "results/grades.csv").read_bytes()


def test_no_reissue_takes_a_withdrawn_students_mark_away(course):
    course.mark(s2=1)
    course.edit("roster.csv", "s2,Bo <b>Ng,b@example.org\n", "")
    course.edit(*OTHER_NUMBERS)
    asked = course.get(OUT).press(COMPARE)
    assert "would lose their marks: Bo <b>Ng (s2)" in asked.text
    assert REISSUE not in asked.all("button")
    form = {"confirmed": asked.soup.select_one("[name=confirmed]")["value"], "understood": "yes"}
    assert "no paper was reissued" in asked.tab.post(asked.url, form).text


def test_no_reissue_leaves_a_decision_that_marking_would_refuse(course):
    with (course.exam / "instructor/overrides.csv").open("a") as file:
        file.write("s1,1,mass,upheld,Typed beside the box\n")
    course.edit("quiz/box.toml", 'id = "mass"', 'id = "weight"')
    asked = course.get(OUT).press(COMPARE)
    assert 'No one cell of problem 1 is "mass"' in asked.text
    assert REISSUE not in asked.all("button")


def test_only_the_reissue_that_was_shown_is_made(course):
    course.edit("quiz/exam.toml", "Quiz", "Test")
    asked, before = course.get(OUT).press(COMPARE), course.papers
    course.edit(*OTHER_NUMBERS)
    assert "no paper was reissued" in asked.press(REISSUE).text
    assert course.papers == before


def test_marks_that_a_reissue_by_the_command_left_behind_are_set_aside(course):
    course.mark(s1=1)
    marking = course.get("assignments/quiz/mark")
    course.edit(*OTHER_NUMBERS)
    roster = course.folder / "roster.csv"
    build_exam(course.quiz / "exam.toml", roster, course.exam, pdf=False, reissue=True)
    course.hand_in(s2=1)
    assert course.get("assignments/quiz/mark").all(".usual") == ["Go to Hand out"]
    assert "Make the papers first" in marking.press("Mark every sheet again").text
    assert "have been set aside" in course.get(OUT).press("Finish the papers").text
    assert list(contents(course.quiz / "handed-in")) == ["s2.csv"]
    assert course.mark() == {"s1": None, "s2": 4, "s3": None}


def test_numbered_copies_gain_no_students_unasked(course):
    shutil.rmtree(course.exam)
    build_exam(course.quiz / "exam.toml", 2, course.exam, pdf=False)
    page = course.get(OUT).press("Make the PDFs")
    assert [student.id for student in course.manifest.students] == ["001", "002"]
    page.press(COMPARE).press(REISSUE)
    assert [student.id for student in course.manifest.students] == ["s1", "s2", "s3"]


@pytest.mark.parametrize("sample", ["format-1", "format-2"])
def test_an_earlier_releases_folders_open(course, sample):
    shutil.rmtree(course.quiz)
    shutil.copytree(Path(__file__).parents[2] / "platforms/samples" / sample, course.quiz)
    issued = course.manifest.students
    (course.folder / "roster.csv").unlink()
    page = course.get(OUT).press("Finish the papers")  # The samples keep no papers.
    assert [option["value"] for option in page.soup.select("#one option")] == [s.id for s in issued]
    assert [s.draws for s in course.manifest.students] == [s.draws for s in issued]
