import json
import re
import shutil
from contextlib import suppress
from itertools import count
from pathlib import Path

import jsonschema
import pytest

from grader.authoring.simulation.cohort import sit
from grader.exams.handouts import sheet_of
from grader.exams.manifest import load_manifest
from grader.exams.overrides_file import OVERRIDES
from grader.results.folder import finished, load_results
from grader.results.sheet_record import SheetRecord
from grader.review.pages import Pages
from grader.sheets import sheet_bytes
from keelmark.cli import main
from problems.errors import KeelmarkError
from tests.grader.exams.mock_exam import (
    BOX_EXAM,
    box_answers,
    box_sheet,
    contents,
    exam_text,
    grade,
    issue,
    standing,
    write_exam,
)
from tests.grader.review.mock_class import (
    cases,
    desk_of,
    essay_class,
    sheet,
    target,
    troubled_class,
    undo_last,
)

SAMPLES = Path(__file__).parents[1] / "exams" / "samples"


def scores(folder):
    return [one.score for one in load_results(folder / "out").students]


def test_decisions_move_the_results_at_once_to_what_grading_afresh_gives(tmp_path):
    manifest = troubled_class(tmp_path)
    # Half the problem is the most that one stray value costs.
    assert scores(tmp_path) == [4, 2, 2, 2]
    with desk_of(tmp_path) as desk:
        mass = box_answers(manifest.students[3])["mass"]
        desk.decide(cases(desk, "unreadable_cells"), "read", mass, "")
        desk.decide(cases(desk, "unexplained"), "marks", "0,5", '=1+1, "as agreed"')
        assert not desk.cases
    assert scores(tmp_path) == [4, 2.5, 2.5, 4]
    assert '=1+1, "as agreed"' in (tmp_path / "out/feedback/s2.txt").read_text(encoding="utf-8")
    assert grade(tmp_path, out="afresh").review == ()
    reviewed, afresh = contents(tmp_path / "out"), contents(tmp_path / "afresh")
    assert reviewed == afresh


def test_decisions_survive_a_regrade(tmp_path):
    manifest = troubled_class(tmp_path)
    with desk_of(tmp_path) as desk:
        mass = box_answers(manifest.students[3])["mass"]
        desk.decide(cases(desk, "unreadable_cells"), "read", mass, "")
        desk.decide(cases(desk, "unexplained"), "keep", "", "")
    results = grade(tmp_path, regrade=write_exam(tmp_path, BOX_EXAM + "marks = 8"))
    assert (scores(tmp_path), results.review) == ([8, 4, 4, 8], ())


def test_a_value_that_is_called_a_slip_costs_a_slips_price(tmp_path):
    manifest = issue(tmp_path, exam_text("waterplane-area") + "marks = 10", 1)
    (student,) = manifest.students
    (variant,) = manifest.variants(student)
    answers = {id: f"{value:.5g}" for id, value in variant.answers.items()}
    answers["area"] = f"{variant.answers['area'] * 1.37:.5g}"
    grade(tmp_path, {"a.csv": sheet_bytes(sheet_of(manifest, student, [answers]), ".csv")})
    assert scores(tmp_path)[0] < 9
    with desk_of(tmp_path) as desk:
        desk.decide(cases(desk, "unexplained"), "slip", "", "")
    assert scores(tmp_path) == [9]


def test_undoing_restores_the_marks_and_keeps_the_instructors_own_rows(tmp_path):
    troubled_class(tmp_path)
    path = tmp_path / "exam" / OVERRIDES
    path.write_text("id;problem;marks;reason;by\ns1;1;3,5;Late;me\n", encoding="utf-8")
    grade(tmp_path)
    with desk_of(tmp_path) as desk:
        alike = cases(desk, "unexplained")
        desk.decide(alike, "marks", "1", "")
        desk.decide(cases(desk, "unreadable_cells"), "upheld", "", "")
        assert scores(tmp_path) == [3.5, 3, 3, 4]
        assert undo_last(desk).student == "s4"
        desk.decide([target(desk, "s1", "1")], "marks", "1", "Why not")
        assert scores(tmp_path)[0] == 1
        undo_last(desk)
    with desk_of(tmp_path) as desk:
        assert desk.undo(next(desk.decided()).key) == alike[0]
    assert scores(tmp_path) == [3.5, 2, 3, 2]
    assert "s1;;1;3,5;Late;me" in path.read_text(encoding="utf-8")


def test_a_decision_lapses_when_the_answer_is_sent_again_changed(tmp_path):
    manifest = troubled_class(tmp_path)
    with desk_of(tmp_path) as desk:
        desk.decide(cases(desk, "unreadable_cells"), "upheld", "", "")
    results = grade(tmp_path, {"3.csv": sheet(manifest, 3, mass="see overleaf")})
    assert results.students[3].score == 2
    assert {i.kind for i in results.review if i.student == "s4"} == {"override", "unreadable_cells"}


@pytest.mark.parametrize(
    ("kind", "action", "typed", "said"),
    [
        ("unexplained", "marks", "2.5", "from 0 to 2"),
        ("unexplained", "marks", "nan", "from 0 to 2"),
        ("unexplained", "restore", "", "not open"),
        ("unreadable_cells", "read", "1 or 2", "cannot be read either"),
    ],
)
def test_a_decision_that_does_not_fit_changes_nothing(tmp_path, kind, action, typed, said):
    troubled_class(tmp_path)
    before = contents(tmp_path)
    with desk_of(tmp_path) as desk, pytest.raises(KeelmarkError, match=said):
        desk.decide(cases(desk, kind), action, typed, "")
    assert contents(tmp_path) == before


def test_a_mark_near_the_pass_line_is_raised_or_accepted(tmp_path):
    troubled_class(tmp_path, BOX_EXAM + "[grades]\npass_mark = 2.25\nborderline = 0.5")
    with desk_of(tmp_path) as desk:
        first, *others = cases(desk, "borderline")
        desk.decide([first], "pass", "", "")
        desk.decide(others, "keep", "", "")
        assert not cases(desk, "borderline")
    students = load_results(tmp_path / "out").students
    assert [(one.score, one.passed) for one in students[1:3]] == [(2.25, True), (2, False)]


def test_copied_working_is_shown_with_its_source_and_can_be_restored(tmp_path):
    manifest = issue(tmp_path, exam_text("barge-heel") + '\n[marking]\nscheme = "cells"', 3)
    copied = sheet_of(manifest, manifest.students[0], sit(manifest, 1, habit="careful").entries)
    (withheld, *_) = grade(tmp_path, {"a.csv": sheet_bytes(copied, ".csv")}).students
    with desk_of(tmp_path) as desk:
        assert "The paper of s002" in Pages(desk).case("")
        desk.decide(cases(desk, "copying"), "restore", "", "")
        assert not cases(desk, "copying")
    assert scores(tmp_path)[0] > withheld.score


def test_a_part_for_a_person_holds_the_total_back_from_every_export(tmp_path, capsys, monkeypatch):
    _, results = essay_class(tmp_path, pdf=True)
    assert standing(results) == [("incomplete", None)] * 3 + [("missing", None)]
    assert not any((tmp_path / "out/feedback").iterdir())
    with desk_of(tmp_path) as desk:
        desk.decide(cases(desk, "person_marked")[:1], "marks", "2.5", "Name the principle")
    assert scores(tmp_path) == [6.5, None, None, None]
    text = (tmp_path / "out/feedback/s1.txt").read_text(encoding="utf-8")
    assert "Why does it float? [2.5 / 3] Name the principle" in text
    assert all(b"Archimedes" not in one for one in contents(tmp_path / "out/feedback").values())
    record = json.loads((tmp_path / "out/records/s1.json").read_bytes())
    jsonschema.validate(record, SheetRecord.model_json_schema())

    monkeypatch.chdir(tmp_path)
    Path("ws.csv").write_text(
        "Identifier,Full name,Email address,Status,Grade,Maximum Grade\n"
        "Participant 11,Annika,annika@example.org,-,,7\n"
        "Participant 12,Bohdan,bohdan@example.org,-,,7\n",
        encoding="utf-8",
    )
    for command in (
        "export gradebook out ws.csv --out filled.csv",
        "export moodle-files out --worksheet ws.csv --out back.zip",
        "exam mail out --from me@example.org",
    ):
        assert main(command.split()) == 0, capsys.readouterr().err
        assert "Incomplete, and so left out until reviewed: s2, s3." in capsys.readouterr().err
    _, annika, bohdan = Path("filled.csv").read_text(encoding="utf-8").splitlines()
    assert (float(annika.split(",")[4]), bohdan.split(",")[4]) == (6.5, "")
    assert b"s1.pdf" in Path("back.zip").read_bytes()
    assert b"_12_" not in Path("back.zip").read_bytes()
    assert len(list(Path("out/mail").rglob("*.eml"))) == 1


def test_undoing_a_persons_mark_takes_the_feedback_back(tmp_path):
    essay_class(tmp_path, pdf=True)
    with desk_of(tmp_path) as desk:
        desk.decide(cases(desk, "person_marked"), "zero", "", "")
        assert scores(tmp_path) == [4, 4, 4, None]
        undo_last(desk)
    assert scores(tmp_path) == [None] * 4
    assert not any((tmp_path / "out/feedback").iterdir())


def test_candidate_numbers_keep_names_and_ids_off_every_page(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_exam(tmp_path, "candidate_numbers = true\n" + BOX_EXAM)
    Path("r.csv").write_text("id,name\nzq1,Annika\nzq2,Bohdan\nzq3,Cyprian\n", encoding="utf-8")
    assert (
        main(["exam", "build", "exam.toml", "--roster", "r.csv", "--out", "exam", "--no-pdf"]) == 0
    )
    manifest = load_manifest(Path("exam"))
    files = {
        "Bohdan_12_assignsubmission_file/zq2.csv": sheet(manifest, 0, 1.37),
        "Cyprian_13_assignsubmission_file/zq3.csv": b"no sheet",
        "b.csv": box_sheet(manifest, 1, student="zq22", name="Bohdan B"),
        "Annika.txt": b"no sheet",
    }
    grade(tmp_path, files)
    with desk_of(tmp_path) as desk:
        pages = Pages(desk)
        shown = [*map(pages.case, desk.cases), *map(pages.script, desk.ids), pages.scripts()]
        assert len(desk.cases) > 2
        while desk.cases:
            desk.decide([*desk.cases.values()][:1], "keep", "", "")
        shown += [pages.decided(), pages.case("")]
    assert manifest.students[0].folder in shown[-2]
    assert not re.findall("Annika|Bohdan|Cyprian|zq[123]", "".join(shown))


def test_results_that_grading_would_change_are_not_opened(tmp_path, capsys):
    manifest = troubled_class(tmp_path)
    (tmp_path / "in/1.csv").write_bytes(sheet(manifest, 1))
    shutil.copytree(SAMPLES / "format-1", tmp_path / "old")
    with (tmp_path / "old/exam" / OVERRIDES).open("a", encoding="utf-8") as overrides:
        overrides.write("0429,total,1,Late\n")
    for folder in (tmp_path / "out", tmp_path / "old/results"):
        before = contents(folder)
        assert main(["exam", "pack", str(folder), "--out", str(tmp_path / "pack.pdf")]) == 2
        assert 'Run "keelmark exam grade" again first' in capsys.readouterr().err
        assert contents(folder) == before


def test_the_sample_overrides_of_format_2_keep_their_meaning(tmp_path):
    troubled_class(tmp_path)
    shutil.copy(SAMPLES / "overrides-format-2.csv", tmp_path / "exam" / OVERRIDES)
    results = grade(tmp_path)
    rulings = [(o.ruling, o.reading, o.review) for one in results.students for o in one.overrides]
    assert rulings == [
        ("keep", None, "unexplained"),
        ("slip", None, None),
        ("read", "12.5", "unreadable_cells"),
    ]
    assert [item.student for item in results.review] == ["s4"]


class Killed(BaseException):
    pass


def test_a_review_that_is_killed_at_any_write_is_finished_by_the_next(tmp_path, monkeypatch):
    (tmp_path / "start").mkdir()
    troubled_class(tmp_path / "start")
    replace, outcomes = Path.replace, []
    for point in count():
        home, writes = shutil.copytree(tmp_path / "start", tmp_path / str(point)), count()

        def replace_or_die(source, target, point=point, writes=writes):
            if next(writes) == point:
                raise Killed
            return replace(source, target)

        with suppress(Killed), desk_of(home) as desk, monkeypatch.context() as patch:
            patch.setattr(Path, "replace", replace_or_die)
            desk.decide(cases(desk, "unexplained")[:1], "marks", "0.5", "")
            break
        if point:
            with pytest.raises(KeelmarkError, match="review was stopped midway"):
                finished(home / "out")
        with desk_of(home):
            outcomes.append(scores(home))
        grade(home, out="afresh")
        assert contents(home / "out") == contents(home / "afresh")
    # The second write stores the decision.
    assert outcomes == [[4, 2, 2, 2]] * 2 + [[4, 2.5, 2, 2]] * 19


def test_a_refused_decision_leaves_the_results_usable(tmp_path):
    troubled_class(tmp_path)
    with desk_of(tmp_path) as desk, pytest.raises(KeelmarkError, match="from 0 to"):
        desk.decide(cases(desk, "unexplained"), "marks", "99", "")
    assert finished(tmp_path / "out").students[1].score == 2
