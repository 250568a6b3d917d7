"""A mark stands until its sheet changes, a person rules on it, or the instructor regrades.

The samples have two boxes of 4 marks each. Halving a volume is an error of principle, which cost
four tenths when they were graded. 001 is right at the second attempt. 002 halved both volumes, and
has 1 mark by hand for the second. 003 has a volume that nothing explains, and halved the other.
004 has a mass that a person read, and halved the second volume. 005 is missing.
"""

import json
import os
import shutil
from pathlib import Path

import pytest
from pypdf import PdfReader

from grader.exams.building import build_exam
from grader.exams.manifest import load_manifest
from grader.grading import file_job
from grader.marking import rules
from grader.results import code_version, sheet_marking
from grader.results.folder import load_results
from grader.review.pages import Pages
from keelmark.cli import main
from tests.grader.exams.mock_exam import BOX, box_answers, contents, put, write_exam
from tests.grader.review.mock_class import cases, desk_of

SAMPLES = Path(__file__).with_name("samples")
EXAM = 'title = "Quiz"\nsecret = "mock secret"\n' + '[[problem]]\nid = "box.toml"\n' * 2
GIVEN = [8, 2.4 + 3, 2 + 2.4, 4 + 2.4, None]
# At two tenths, the halved volume keeps 1.2 of its 2 marks, and the mass all of its own.
# A stray value still loses its own marks.
REGRADED = [8, 3.2 + 3, 2 + 3.2, 4 + 3.2, None]
GRADE = "exam grade exam in --out out --no-pdf"


@pytest.fixture(autouse=True, params=["format-1", "format-2"])
def course(request, tmp_path, monkeypatch):
    """With a marker that charges two tenths for an error of principle, and all later work earns."""
    shutil.copytree(SAMPLES / request.param, tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    os.utime("in/a1.json", (1e9, 1e9))
    os.utime("out/results.json", (1e9, 1e9))
    prices = rules.Prices(
        principle_least=0.2, principle_most=0.2, after_principle=1, after_unexplained=1
    )
    monkeypatch.setitem(rules.PRESETS, "examiner", prices)
    monkeypatch.setattr(code_version, "_source_digest", lambda *_: "newer")


@pytest.fixture
def marked(monkeypatch):
    """The entries of every problem that the marker is given."""
    given, mark = [], sheet_marking.mark_chained

    def noting(variant, entries, *rest):
        given.append(entries)
        return mark(variant, entries, *rest)

    monkeypatch.setattr(sheet_marking, "mark_chained", noting)
    return given


def run(command):
    assert main(command.split()) == 0


def scores():
    found = [student.score for student in load_results(Path("out")).students]
    return pytest.approx(found)


def sheet(number, *factors):
    manifest = load_manifest(Path("exam"))
    student = manifest.students[number]
    problems = [
        {"slot": str(at + 1), "answers": box_answers(student, factor, at)}
        for at, factor in enumerate(factors)
    ]
    data = {"format": 1, "exam": manifest.exam_id, "student": student.id, "problems": problems}
    return json.dumps(data).encode()


def feedback():
    return {name: text for name, text in contents(Path("out/feedback")).items() if ".txt" in name}


def test_marks_stand_and_the_regrade_is_offered_until_it_is_taken(capsys):
    sent = feedback()
    for _ in range(2):
        run(GRADE)
        said = capsys.readouterr().err
        assert "would give other marks to 3 students: 002, 003, 004" in said
        assert "--regrade" in said and "newer marker" not in said
        assert (scores(), feedback()) == (GIVEN, sent)
    run(f"{GRADE} --regrade")
    assert "Marks moved for 3 students" in capsys.readouterr().out
    run(GRADE)
    assert (scores(), capsys.readouterr().err) == (REGRADED, "")


def test_a_regrade_needs_no_submissions():
    shutil.rmtree("in")
    run("exam grade exam --out out --no-pdf --regrade")
    assert scores() == REGRADED


@pytest.mark.parametrize("folder", ["in", "late"])
def test_only_a_late_sheet_is_marked_and_its_newer_marker_is_told_of(capsys, marked, folder):
    run(GRADE)
    written = {path: path.stat().st_mtime_ns for path in Path("out").glob("[fr]*/*")}
    marked.clear()
    put(Path(folder), {"e.json": sheet(4, 0.5, 1)})
    capsys.readouterr()
    run(f"exam grade exam {folder} --out out --no-pdf")
    assert (scores(), len(marked)) == ([*GIVEN[:4], 7.2], 2)
    assert written == {path: path.stat().st_mtime_ns for path in written}
    said = capsys.readouterr().err
    assert "A newer marker has marked 1 sheet (005), and an earlier one marked the other 4" in said
    assert ("not named this time: in." in said) == (folder == "late")


def test_a_marker_that_gives_the_same_marks_offers_no_regrade(monkeypatch, capsys):
    monkeypatch.setitem(rules.PRESETS, "examiner", rules.Prices())
    run(GRADE)
    assert (scores(), capsys.readouterr().err) == (GIVEN, "")
    put(Path("in"), {"e.json": sheet(4, 1, 1)})
    run(GRADE)
    said = capsys.readouterr().err
    assert "would give those the same marks" in said and "--regrade" not in said


def test_a_changed_sheet_is_marked_whole_by_todays_marker():
    put(Path("in"), {"c.json": sheet(2, 1, 0.5)})
    run(GRADE)
    assert scores() == [*GIVEN[:2], 7.2, *GIVEN[3:]]


def test_a_change_to_a_cell_that_a_person_read_is_marked():
    answers = Path("in/d.json").read_text("utf-8")
    Path("in/d.json").write_text(answers.replace("see the margin", ""), "utf-8")
    run(GRADE)
    assert scores() == [*GIVEN[:3], 2 + 3.2, None]


@pytest.mark.parametrize("is_graded_first", [False, True])
def test_sheets_that_are_moved_renamed_and_saved_again_have_not_changed(is_graded_first):
    if is_graded_first:
        run(GRADE)
    for path in Path("in").iterdir():
        again = json.dumps(json.loads(path.read_bytes()), indent=2).encode()
        put(Path("download"), {f"new-{path.name}": again})
    os.utime("download/new-a1.json", (1e9, 1e9))
    run("exam grade exam download --out out --no-pdf")
    assert scores() == GIVEN
    assert {file.file[:13] for file in load_results(Path("out")).files} == {"download/new-"}


@pytest.mark.parametrize("command", [GRADE, "exam grade exam --out out --no-pdf"])
def test_marks_outlast_the_loss_of_every_hidden_file(command):
    run(GRADE)
    for path in Path("out").glob(".*"):
        (shutil.rmtree if path.is_dir() else Path.unlink)(path)
    run(command)
    assert scores() == GIVEN


def test_a_late_student_moves_no_mark_but_a_reissue_with_another_key_does():
    exam = write_exam(Path(), EXAM)
    build_exam(exam, 6, Path("exam"), pdf=False)
    run(GRADE)
    assert scores() == [*GIVEN, None]
    write_exam(Path(), EXAM, BOX.replace("A box is no wedge.", "It has no slope."))
    build_exam(exam, 6, Path("exam"), pdf=False, reissue=True)
    run(GRADE)
    # It is now a new exam, so the two tenths of four marks are rounded to a whole mark.
    assert scores() == [8, 3 + 3, 2 + 3, 4 + 3, None, None]


def test_review_and_the_pack_need_neither_the_sheets_nor_a_marker(marked):
    shutil.rmtree("in")
    with desk_of(Path()) as desk:
        page = Pages(desk).script("002")
        assert "A box is no wedge." in page and "2.4 / 4" in page
        desk.decide(cases(desk, "unexplained"), "marks", "0.5", "Seen")
    run("exam pack out --out pack.pdf")
    assert "A box is no wedge." in "".join(p.extract_text() for p in PdfReader("pack.pdf").pages)
    assert (scores(), marked) == ([*GIVEN[:2], 2.5 + 2.4, *GIVEN[3:]], [])


def test_a_ruling_marks_its_own_problem_again_and_undoing_it_brings_the_old_marks_back():
    shutil.rmtree("in")
    with desk_of(Path()) as desk:
        desk.decide(cases(desk, "unexplained"), "slip", "", "")
    assert scores() == [*GIVEN[:2], 3.6 + 2.4, *GIVEN[3:]]
    with desk_of(Path()) as desk:
        (ruling,) = (found for found in desk.decided() if found.case.student == "003")
        desk.undo(ruling.key)
        assert len(cases(desk, "unexplained")) == 1
    assert scores() == GIVEN


def test_a_mark_by_hand_can_be_added_and_taken_away_without_the_sheets():
    shutil.rmtree("in")
    rows = (path := Path("exam/instructor/overrides.csv")).read_bytes()
    path.write_bytes(rows.replace(b"002,2,volume,1,", b"002,1,,4,"))
    run("exam grade exam --out out --no-pdf")
    assert scores() == [8, 4 + 2.4, *GIVEN[2:]]


def test_pdfs_come_and_go_with_their_setting_and_move_nothing():
    sent = feedback()
    run("exam grade exam in --out out --pdf")
    assert "2.4 / 4" in PdfReader("out/feedback/002.pdf").pages[0].extract_text()
    run(GRADE)
    assert (scores(), feedback(), [*Path("out").rglob("*.pdf")]) == (GIVEN, sent, [])


def test_a_withdrawn_attempt_gives_way_to_the_one_before():
    run(GRADE)
    Path("in/a2.json").unlink()
    run(GRADE)
    score = load_results(Path("out")).students[0].score
    assert score in (2.4 + 4, 3.2 + 4)  # The release kept no record of a superseded attempt.
    assert f"{score:g} out of 8" in Path("out/feedback/001.txt").read_text("utf-8")


@pytest.mark.parametrize("name", ["late.json", "a2.json"])
def test_another_folder_of_the_same_name_withdraws_nothing(name, capsys):
    put(Path("late/in"), {name: sheet(4, 1, 1)})
    for _ in range(2):
        run("exam grade exam late/in --out out --no-pdf")
        assert scores() == [*GIVEN[:4], 8]
        assert "not named this time: in." in capsys.readouterr().err
    run("exam pack out --out pack.pdf")
    run(GRADE)
    assert scores() == [*GIVEN[:4], 8]
    put(Path("late/in"), {"notes.txt": b"Sent by mistake."})
    Path("late/in", name).unlink()
    run("exam grade exam late/in --out out --no-pdf")
    assert scores() == GIVEN


def test_simulated_sheets_stand_only_while_they_are_named():
    put(Path("trial"), {"005-simulated.json": sheet(4, 1, 1)})
    run("exam grade exam in trial --out out --no-pdf")
    assert scores() == [*GIVEN[:4], 8]
    run(GRADE)
    assert scores() == GIVEN


@pytest.mark.parametrize("submissions", ["in", "late", ""])
def test_marks_come_back_after_a_run_in_which_keelmark_failed_on_them(monkeypatch, submissions):
    run(GRADE)
    Path("out/feedback/002.html").unlink()
    with monkeypatch.context() as patch:
        patch.setattr(file_job, "feedback_page", None)
        main(GRADE.split())
    assert load_results(Path("out")).students[1].status == "error"
    put(Path("late"), {"notes.txt": b"None came."})
    if submissions != "in":
        shutil.rmtree("in")
    run(f"exam grade exam {submissions} --out out --no-pdf")
    assert scores() == GIVEN


def test_a_record_from_a_newer_keelmark_stops_the_run(capsys):
    run(GRADE)
    record = Path("out/records/002.json")
    record.write_bytes(record.read_bytes().replace(b'"format":2', b'"format":3'))
    before = contents(Path("out"))
    assert main(f"{GRADE} --regrade".split()) == 2
    assert "Upgrade Keelmark" in capsys.readouterr().err
    assert contents(Path("out")) == before
