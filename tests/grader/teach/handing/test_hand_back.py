import pytest

from grader.exams.manifest import load_manifest
from grader.render.pdf.typesetting import page_count
from keelmark.cli import main
from tests.grader.exams.mock_exam import contents
from tests.grader.teach.handing.box_course import BACK, OUT, WORKSHEET, unzipped

CANVAS = (
    b"Student,ID,SIS User ID,Essay (1),Quiz (2)\n"
    b"    Points Possible,,,5,10\n"
    b'"Lee, Ann",71,s1,3,\n'
    b'"Diaz, Cy",73,s3,2,\n'
)


def filled(page):
    return page.follow("Download quiz-marks-to-upload.csv").content


def test_the_feedback_is_taken_in_each_way(course):
    course.mark(s1=1, s2=None, pdf=True)
    own = contents(course.quiz / "results/feedback")
    page = course.get(BACK)
    assert "ready for 2 of 3 students" in page.text
    assert page.press("Open the feedback", id="s2").content == own["s2.html"]
    page = page.press("Make the zip")
    assert unzipped(page.follow("Download quiz-feedback.zip").content) == own
    assert "s3 Cy Diaz: no sheet was marked" in page.text
    first, second = (page_count(own[name]) for name in ("s1.pdf", "s2.pdf"))
    joined = page.press("Make the PDF").follow("Open quiz-feedback.pdf").content
    assert page_count(joined) == first + first % 2 + second
    page = page.drop("feedback_moodle", ("sheet.csv", WORKSHEET))
    files = unzipped(page.follow("Download quiz-feedback-for-moodle").content)
    assert files["Ann Lee_11_assignsubmission_file/s1.pdf"] == own["s1.pdf"]
    page = page.drop("gradebook", ("sheet.csv", WORKSHEET))
    assert filled(page) == WORKSHEET.replace(b",,", b",100,", 1).replace(b",,", b",0,")
    assert "Moodle skips its marks" in page.text
    assert page.press("Make the pack").follow("Open quiz-examiners").content.startswith(b"%PDF")


def test_results_that_are_overtaken_lead_to_mark(course):
    assert "nothing to hand back yet" in course.get(BACK).text
    course.mark(s1=1)
    page = course.get(BACK).press("Make the zip")
    course.hand_in(s2=1)
    for late in (
        course.get(BACK),
        page.follow("Download quiz-feedback.zip"),
        page.drop("gradebook", ("sheet.csv", WORKSHEET)),
    ):
        assert "The marks are not up to date" in late.text
        assert "keelmark exam" not in late.text
    course.get(BACK).press("Mark now")
    assert "is out of date" in course.get(BACK).all("#feedback_zip")[0]
    (course.quiz / "results/UNFINISHED.txt").write_text("Grading was stopped midway.\n")
    assert course.get(BACK).follow("Go to Mark").url.endswith("/mark")


def test_a_script_that_awaits_review_is_named_and_left_out(course):
    theory = '[[problem]]\npart = [{ prompt = "Why?", model_answer = "Buoyancy.", marks = 2 }]\n'
    course.edit("quiz/exam.toml", '"box.toml"\n', f'"box.toml"\n{theory}')
    course.get(OUT).press("See what a reissue").press("Reissue the papers")
    assert (
        main(["exam", "simulate", str(course.exam), "--out", str(course.quiz / "handed-in")]) == 0
    )
    course.mark()
    page = course.get(BACK)
    assert "await your review. Until then they get no feedback and no mark: s1 Ann Lee" in page.text
    assert "3 sheets here are simulated" in page.text
    page = page.drop("gradebook", ("sheet.csv", WORKSHEET))
    assert filled(page) == WORKSHEET
    assert "a@example.org: the script still awaits your review." in page.text


def test_the_column_is_picked_from_a_list(course):
    course.mark(s1=1)
    page = course.get(BACK).drop("gradebook", ("canvas.csv", CANVAS))
    assert page.all("#column option") == ["Choose a column", "Essay (1)", "Quiz (2)"]
    assert page.press("Fill in").soup.select("#column[aria-invalid]")
    page = course.get(page.url).press("Fill in", column="Quiz (2)", out_of="20")
    assert "out of 10. Leave this empty." in page.all("#out_of-words")[0]
    page = page.press("Fill in", out_of="")
    assert filled(page) == CANVAS.replace(b"s1,3,", b"s1,3,10")
    assert "scaled from 4 to the column's maximum of 10" in page.text


@pytest.mark.parametrize(("out_of", "mark"), [("", b"4"), ("12,5", b"12.5")])
def test_a_file_in_unknown_words_is_filled_once_its_columns_are_named(course, out_of, mark):
    course.mark(s1=1)
    page = course.get(BACK).drop("gradebook", ("x.csv", b"Nambari,Alama\ns1,\n"))
    page = page.press("Fill in", column="Alama", id_column="Nambari", out_of="1,000")
    assert page.soup.select("#out_of[aria-invalid]")
    assert filled(page.press("Fill in", out_of=out_of)) == b"Nambari,Alama\ns1," + mark + b"\n"


def test_a_resit_says_who_sits_it_and_gains_those_who_fail_later(course):
    course.mark(s1=1, s2=None)
    page = course.get(BACK).follow("See who would sit it")
    assert page.press("See who failed", pass_mark="half").soup.select("#pass_mark[aria-invalid]")
    page, other_tab = (page.press("See who failed", pass_mark="50%") for _ in range(2))
    assert page.all(".tick") == ["s2 Bo <b>Ng 0 of 4", "s3 Cy Diaz absent"]
    page = page.press("Make the resit", cap="1", date="9 August", sits=["s2"])
    assert "below the pass mark" in page.all("#cap-words")[0]
    page = page.press("Make the resit", cap="50%")
    assert "has a resit already" in other_tab.press("Make the resit").text
    folder = course.folder / "quiz-resit/exam"
    resit = load_manifest(folder)
    assert [student.id for student in resit.students] == ["s2"]
    assert (resit.exam.date, resit.exam.grades.cap_line(4)) == ("9 August", 2)
    assert resit.students[0].draws != course.manifest.students[1].draws
    first_paper = contents(folder / "students")

    course.mark(s1=None, s2=1)
    page = course.get(BACK).follow("Open the resit")
    assert "now due to sit the resit: s1 Ann Lee: 0 of 4" in page.text
    assert "need not sit the resit: s2 Bo <b>Ng" in page.text
    page.press("Make these papers").press("Enter them", sits=["s3"])
    again = ["exam", "resit", str(course.quiz / "results"), "--out", str(folder), "--no-pdf"]
    assert main([*again, "--pass-mark", "50%"]) == 0
    assert [student.id for student in load_manifest(folder).students] == ["s2", "s1", "s3"]
    assert contents(folder / "students").items() > first_paper.items()

    course.edit("roster.csv", "email\ns1,Ann Lee,a@example.org", "extra time\ns1,Ann Lee,25%")
    course.edit("roster.csv", "b@example.org", "")
    page = course.get(BACK).follow("Open the resit").press("Make these papers")
    assert "1 student with arrangements Ann Lee (s1) : 25% extra time" in page.text
    assert "s1,Ann Lee,a@example.org,,25%" in (folder / "instructor/roster.csv").read_text("utf-8")
