"""A class sits one form of each problem. Exams from earlier releases keep their papers."""

import json
import re
import shutil
from pathlib import Path

import pytest
from pypdf import PdfReader

from grader.exams.manifest import MANIFEST, load_manifest
from grader.exams.starter import READY_PAPERS
from grader.platforms.question_pool import open_pool
from grader.sheets import open_sheet
from keelmark.cli import main
from tests.grader.exams.mock_exam import contents
from tests.problems.test_named_forms import TANK

SAMPLES = Path(__file__).parent / "samples"
# As a released template could have it: a hidden given picks the form, and none has a name.
UNNAMED = (SAMPLES / "format-2-mixed" / "tank.toml").read_text(encoding="utf-8")
HEAD = 'format = 2\ntitle = "Quiz"\nsecret = "mock secret"\n'
PROBLEM = '[[problem]]\nid = "tank.toml"\n'
MIXED = "Students get different questions in problem"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("tank.toml").write_text(TANK, encoding="utf-8")


def build(text=None, copies=12, *flags, out="exam"):
    if text:
        Path("exam.toml").write_text(text, encoding="utf-8")
    return main(
        ["exam", "build", "exam.toml", f"--copies={copies}", "--out", out, "--no-pdf", *flags]
    )


def questions(out="exam"):
    """For each student, the question of each problem, as their own sheet has it."""
    sheets = (open_sheet(path).to_sheet() for path in sorted(Path(out).glob("students/*/*.csv")))
    return [[problem.question for problem in sheet.problems] for sheet in sheets]


def asked(out="exam"):
    return {tuple(tuple(box.id for box in q.boxes) for q in paper) for paper in questions(out)}


def test_the_chief_mates_paper_asks_everyone_the_same():
    assert main(["exam", "init", ".", "--like", "chief-mate"]) == 0
    assert build('secret = "s"\n' + Path("exam.toml").read_text(encoding="utf-8"), 8) == 0
    (boxes,) = asked()
    assert "mass" in boxes[2]  # The ballast.
    assert len({student.ship for student in load_manifest(Path("exam")).students}) == 8


def test_no_ready_paper_leaves_a_problem_to_chance():
    assert not any("one_of" in path.read_text("utf-8") for path in READY_PAPERS.glob("*.toml"))


@pytest.mark.parametrize("template", [TANK, UNNAMED], ids=["named", "unnamed"])
def test_the_secret_picks_one_form_for_the_class_and_for_a_late_student(template):
    Path("tank.toml").write_text(template, encoding="utf-8")
    seen = set()
    for secret in "abcdef":
        text = HEAD.replace("mock secret", secret) + PROBLEM
        assert build(text, 5, out=secret) == build(text, 8, out=secret) == 0
        (boxes,) = asked(secret)
        assert len({paper[0].statement for paper in questions(secret)}) == 8
        seen.add(boxes)
    assert seen == {(("area", "volume"),), (("area", "volume", "mass"),)}


@pytest.mark.parametrize("template", [TANK, UNNAMED], ids=["named", "unnamed"])
def test_spare_papers_have_the_form_of_the_class(template):
    Path("tank.toml").write_text(template, encoding="utf-8")
    assert build("handwritten = true\nspares = 6\n" + HEAD + PROBLEM, 2) == 0
    manifest = load_manifest(Path("exam"))
    papers = [manifest.variants(one) for one in (*manifest.students, *manifest.spares)]
    assert len(papers) == 8 and len({tuple(variant.answers) for (variant,) in papers}) == 1


def test_a_students_paper_does_not_depend_on_who_else_sits():
    text = HEAD + '[[problem]]\nid = "table-draft"\n'
    assert (
        build(text, 2, out="few") == build(text, 1, out="more") == build(text, 4, out="more") == 0
    )
    assert questions("few") == questions("more")[:2]


def test_form_picks_the_form_and_the_build_names_it(capsys):
    assert (
        build(HEAD + PROBLEM + 'form = "volume and MASS"\n' + PROBLEM + 'form = "Volume only"') == 0
    )
    assert asked() == {(("area", "volume", "mass"), ("area", "volume"))}
    assert 'Problem 1, tank: form = "Volume and mass"' in capsys.readouterr().out


def test_another_form_needs_a_reissue(capsys):
    assert build(HEAD + PROBLEM + 'form = "Volume only"') == 0
    assert build(HEAD + PROBLEM + 'form = "Volume and mass"') == 2
    assert "--reissue" in capsys.readouterr().err and asked() == {(("area", "volume"),)}
    assert build(None, 12, "--reissue") == 0
    assert asked() == {(("area", "volume", "mass"),)}


def test_each_alternative_has_one_form():
    assert build(HEAD + '[[problem]]\none_of = ["tank.toml", "trapezoid-ordinates"]', 24) == 0
    assert len(asked()) == 2


@pytest.mark.parametrize(
    "line",
    ['parts = ["b", "c"]', "given.density = { options = [0.9] }", "given.with_oil.formula = 1"],
)
def test_the_secret_picks_a_form_that_has_what_the_exam_asks_for(line):
    for secret in "abcd":
        assert build(HEAD.replace("mock secret", secret) + PROBLEM + line, 3, out=secret) == 0
        assert [boxes[0][-1] for boxes in asked(secret)] == ["mass"]


@pytest.mark.parametrize(
    ("lines", "said"),
    [
        ('form = "Mass"', 'line 6: problem "tank.toml", form: tank has no form "Mass". Its forms'),
        ('form = "Volume only"\nparts = ["b", "c"]', 'this form has no part "c"'),
        ('form = "Volume only"\ngiven.density.options = [0.9]', 'this form is without "density"'),
        ('form = "Volume only"\ngiven.with_oil.formula = 1', "undo the change to with_oil"),
        ("given.breadth.options = [30]", "or change length too"),
    ],
)
def test_a_form_that_cannot_be_set_is_refused(lines, said, capsys):
    assert build(HEAD + PROBLEM + lines) == 2
    assert said in capsys.readouterr().err and not Path("exam").exists()


@pytest.mark.parametrize("line", ['parts = ["a", "b"]', 'parts = ["a", "b"]\nmarks = 7'])
def test_every_form_has_the_same_total(line):
    assert build("mix_forms = true\n" + HEAD + PROBLEM + line) == 0
    papers = [path.read_text("utf-8") for path in Path("exam").glob("students/*/*.txt")]
    assert {"oil" in paper for paper in papers} == {True, False}
    (total,) = {re.search(r"A tank +\[(.+) marks\]", paper)[1] for paper in papers}
    assert float(total) == load_manifest(Path("exam")).out_of


def test_where_forms_are_mixed_the_pack_shows_each(capsys):
    assert build("mix_forms = true\n" + HEAD + PROBLEM) == 0
    assert MIXED not in capsys.readouterr().err and len(asked()) == 2
    assert main(["exam", "simulate", "exam", "--out", "in"]) == 0
    assert main(["exam", "grade", "exam", "in", "--out", "results"]) == 0
    assert main(["exam", "pack", "results", "--out", "pack.pdf"]) == 0
    text = " ".join(" ".join(page.extract_text() for page in PdfReader("pack.pdf").pages).split())
    # In the scheme and the statistics.
    assert sorted(text.count(f"A tank (form {n} of 2)") for n in (1, 2)) == [2, 2]
    assert text.count("in place of the specimen's problem") == 1
    counts = re.findall(r"It is on (\d+) papers?", text)
    results = json.loads(Path("results", "results.json").read_bytes())["students"]
    assert len(counts) == 2 and sum(map(int, counts)) == len(results)


def test_an_export_of_an_exam_file_has_one_form_too():
    Path("exam.toml").write_text(HEAD + '[[problem]]\nid = "grain-heel"\n', encoding="utf-8")
    pool = open_pool(["exam.toml"])
    (slot,) = pool.slots
    variants = pool.different_variants(slot, slot.templates[0], 1)
    assert len({tuple(next(variants).answers) for _ in range(12)}) == 1
    assert pool.quiz_warnings == []
    assert "these variants mix them" in open_pool(["grain-heel"]).quiz_warnings[0]


def test_a_released_exam_file_with_a_secret_keeps_its_papers_and_is_warned_of(capsys):
    sample = SAMPLES / "format-1-with-secret"
    text = (sample / "exam.toml").read_text(encoding="utf-8")
    released = json.loads((sample / "givens.json").read_bytes())
    Path("exam.toml").write_text(text, encoding="utf-8")
    Path("roster.csv").write_text("id,name\n0,A\n1,B\n2,C\n", encoding="utf-8")
    command = ["exam", "build", "exam.toml", "--roster", "roster.csv", "--out", "exam", "--no-pdf"]
    assert main(command) == 0
    students = load_manifest(Path("exam")).students
    assert {one.id: [draw.givens for draw in one.draws] for one in students} == released
    assert MIXED in capsys.readouterr().err
    Path("exam.toml").write_text("mix_forms = true\n" + text, encoding="utf-8")
    assert main(command) == 0 and MIXED not in capsys.readouterr().err
    Path("exam.toml").write_text(text.replace("format = 1", "format = 2"), encoding="utf-8")
    assert main(command) == 2 and "--reissue" in capsys.readouterr().err
    assert main([*command, "--reissue"]) == 0 and len(asked()) == 1


def test_a_released_exam_file_without_a_secret_has_no_papers_to_keep(capsys):
    assert build('format = 1\ntitle = "Quiz"\n' + PROBLEM) == 0
    assert len(asked()) == 1 and MIXED not in capsys.readouterr().err


def test_a_released_exam_keeps_its_papers_takes_a_late_student_and_is_warned_of(capsys):
    shutil.copytree(SAMPLES / "format-2-mixed", ".", dirs_exist_ok=True)
    released = load_manifest(Path("exam")).students
    assert build(None, 5) == 0
    said = capsys.readouterr().err
    assert MIXED in said and "Problem 2 stays as it was issued" in said and "Change tpc" in said
    manifest = load_manifest(Path("exam"))
    assert (manifest.students[:4], len(manifest.students)) == (released, 5)
    # As the release printed them.
    assert [paper[0].marks for paper in questions()[:4]] == [10, 4, 4, 4]
    assert main(["exam", "simulate", "exam", "--out", "in"]) == 0
    grading = ["exam", "grade", "exam", "in", "--out", "results"]
    assert main(grading) == 0 and "--regrade" not in capsys.readouterr().err
    assert main([*grading, "--regrade", "exam.toml"]) == 0


def test_a_reissue_for_another_reason_keeps_a_released_exams_numbers():
    shutil.copytree(SAMPLES / "format-2-mixed", ".", dirs_exist_ok=True)
    released = [student.draws[0] for student in load_manifest(Path("exam")).students]
    text = Path("exam.toml").read_text(encoding="utf-8").partition("given.summer_draft")[0]
    assert build(text, 4, "--reissue") == 0
    assert [student.draws[0] for student in load_manifest(Path("exam")).students] == released


def test_a_stored_exam_of_format_3_keeps_its_form_for_a_late_student():
    shutil.copytree(SAMPLES / "format-3", ".", dirs_exist_ok=True)
    stored = contents(Path("exam"))[MANIFEST.as_posix()].splitlines()[1:]
    assert build(None, 6) == 0
    assert asked() == {(("area", "volume", "mass"),)}
    assert Path("exam", MANIFEST).read_bytes().splitlines()[1:3] == stored
