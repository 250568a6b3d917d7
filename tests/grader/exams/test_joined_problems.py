"""Problems that share a number, as 1(a) and 1(b)."""

import csv
import json
import math
import re
from pathlib import Path

import pytest
from pypdf import PdfReader

from grader.exams.building import build_exam
from grader.exams.exam_file import open_exam
from grader.exams.handouts import paper_of, sheet_of
from grader.exams.manifest import load_manifest
from grader.exams.overrides_file import OVERRIDES
from grader.sheets import EXTENSIONS, read_sheet, sheet_bytes
from keelmark.cli import main
from problems.errors import InputError
from tests.grader.exams.mock_exam import BOX, box_answers, grade, issue, write_exam
from tests.grader.review.mock_class import desk_of, target

EXAMPLE = Path(__file__).parents[3] / "examples" / "question-in-parts.toml"
HEAD = 'format = 2\ntitle = "Quiz"\nsecret = "mock secret"\n'
ALONE = '[[problem]]\nid = "box.toml"\n'
JOINED = f"{ALONE}join = true\n"
BOX_IN_PARTS = (
    BOX.replace('id = "volume"', 'id = "volume"\npart = "a"')
    .replace('id = "mass"', 'id = "mass"\npart = "b"')
    .replace(
        "[given]", 'part = [{ id = "a", prompt = "V?" }, { id = "b", prompt = "M?" }]\n[given]'
    )
)
WITH_CARGO = BOX_IN_PARTS.replace(
    "[given]", '[given]\ncargo = { range = [100, 200], step = 1, unit = "t" }'
).replace('"volume * 1.025"', '"volume * 1.025 + cargo / 10"')


def text_of(path):
    return " ".join(path.read_text(encoding="utf-8-sig").split())


def printed(path):
    return " ".join(" ".join(page.extract_text() for page in PdfReader(path).pages).split())


def rows_of(path):
    return list(csv.DictReader(path.read_text(encoding="utf-8-sig").splitlines()))


def test_a_wrong_part_a_is_followed_into_part_b_then_overridden_and_regraded(tmp_path):
    text = EXAMPLE.read_text(encoding="utf-8").replace("format = 2", 'format = 2\nsecret = "t"')
    file, exam, out = write_exam(tmp_path, text), tmp_path / "exam", tmp_path / "out"
    manifest = build_exam(file, 1, exam).manifest
    (student,) = manifest.students
    paper = printed(exam / "students/001/001-paper.pdf")
    assert re.findall(r"Problem (\S+):", paper) == ["1(a)", "1(b)", "2"]
    assert re.search(r"use your answer to [^.]*“Final fluid GM”[^.]* in part \(a\)\.", paper)
    assert {row["problem"] for row in rows_of(exam / "instructor/answers.csv")} == {"1a", "1b", "2"}

    # The student forgets the free surfaces, and works (b) rightly from the solid GM.
    loading, shift, inclining = manifest.variants(student)
    gm = loading.key["fluid_gm"] + loading.key["correction"]
    assert abs(gm / shift.carried["gm"].fallback - 1) > 0.05  # It is not the paper's own value.
    moment = shift.givens["mass"] * shift.givens["distance"]
    gg1 = moment / loading.key["final_displacement"]
    heel = math.degrees(math.atan(gg1 / gm))
    entries = [
        {**loading.answers, "fluid_gm": gm},
        {"moment": moment, "gg1": gg1, "tangent": gg1 / gm, "heel": heel},
        inclining.answers,
    ]
    sheet = sheet_bytes(sheet_of(manifest, student, entries), ".csv")
    scores = grade(tmp_path, {"001.csv": sheet}).students[0].problems
    assert scores["1a"] < 12 and (scores["1b"], scores["2"]) == (6, 7)
    cells = json.loads(text_of(out / "records/001.json"))["problems"]["1b"]["cells"]
    assert (cells["gg1"]["verdict"], cells["heel"]["verdict"]) == ("correct", "follow_through")
    assert "“Final fluid GM” in part (a)" in cells["heel"]["feedback"]
    assert "Problem 1(b): List after a weight is shifted" in text_of(out / "feedback/001.html")
    assert "Problem 1(a): Final fluid GM" in text_of(out / "report.html")

    with (exam / OVERRIDES).open("a", encoding="utf-8") as overrides:
        overrides.write("001,Problem 1(a),,50%,Seen\n001,1B,heel,0,No side\n001,2,,1,Late\n")
    scores = grade(tmp_path).students[0].problems
    assert scores == {"1a": 6, "1b": 4.5, "2": 1}  # The heel is one of the template's four marks.

    file.write_text(text.replace("marks = 12", "marks = 20"), encoding="utf-8")
    grade(tmp_path, regrade=file)
    (row,) = rows_of(out / "grades.csv")
    assert [row[f"problem_{number}"] for number in ("1a", "1b", "2")] == ["10", "4.5", "1"]
    file.write_text(text.replace("join = true", "").replace('"1a.', '"1.'), encoding="utf-8")
    with pytest.raises(InputError, match=r'keep "join" as it was .* 1a, 1b, 2\.'):
        grade(tmp_path, regrade=file)


def test_review_and_overrides_reach_the_problem_that_they_name(tmp_path):
    manifest = issue(tmp_path, HEAD + ALONE + JOINED + ALONE + "marks = 10\n", students=1)
    (student,) = manifest.students
    entries = [box_answers(student, position=position) for position in range(3)]
    grade(tmp_path, {"s.csv": sheet_bytes(sheet_of(manifest, student, entries), ".csv")})
    with desk_of(tmp_path) as desk:
        desk.decide([target(desk, student.id, "1b", "mass")], "marks", "0.5", "Why")
        desk.decide([target(desk, student.id, "2")], "marks", "9", "Why")
    assert grade(tmp_path).students[0].problems == {"1a": 4, "1b": 2.5, "2": 9}
    with (tmp_path / "exam" / OVERRIDES).open("a", encoding="utf-8") as overrides:
        overrides.write(f"{student.id},1,,2,Why\n")
    with pytest.raises(InputError, match=r'no problem "1"\. Write one of: 1a, 1b, 2, total'):
        grade(tmp_path)


@pytest.mark.parametrize("extension", EXTENSIONS)
def test_a_sheet_keeps_its_parts_apart(tmp_path, extension):
    manifest = issue(tmp_path, HEAD + ALONE + JOINED + ALONE, students=1)
    entries = [{"volume": text} for text in ("11", "12", "20")]
    content = sheet_bytes(sheet_of(manifest, manifest.students[0], entries), extension)
    problems = read_sheet(content, f"sheet{extension}").to_sheet().problems
    assert {p.slot: float(p.entries["volume"]) for p in problems} == {"1a": 11, "1b": 12, "2": 20}


def test_rows_pasted_into_a_file_of_their_own_are_still_a_sheet():
    assert list(read_sheet(b"Volume;4,5;[1b:volume]\n", "rows.csv").slots) == ["1b"]


def test_a_templates_own_parts_take_roman_numerals_only_where_it_is_joined(tmp_path):
    head = f"{HEAD}[marking]\nshow_solution = true\n"
    carried = 'carry.cargo = "1(a).mass"\n'
    text = head + ALONE + JOINED + carried + ALONE + carried
    manifest = issue(tmp_path, text, students=1, template=WITH_CARGO)
    (student,) = manifest.students
    questions = [problem.question for problem in paper_of(manifest, student).problems]
    assert [[part.id for part in q.parts] for q in questions] == [["i", "ii"]] * 2 + [["a", "b"]]
    assert " in part (a)(ii)." in questions[1].statement[-1]
    assert " in Problem 1(a)(ii)." in questions[2].statement[-1]
    grade(
        tmp_path, {"s.csv": sheet_bytes(sheet_of(manifest, student, [{"mass": "1"}] * 3), ".csv")}
    )
    feedback = text_of(tmp_path / f"out/feedback/{student.folder}.html")
    # In the marked work, and again in the worked solution.
    assert re.findall(r"<b>\((\w+)\)</b>", feedback) == ["i", "ii"] * 4 + ["a", "b"] * 2
    assert main(["exam", "pack", str(tmp_path / "out"), f"--out={tmp_path / 'pack.pdf'}"]) == 0
    # The paper, the scheme and the statistics each have all three in turn.
    pack = printed(tmp_path / "pack.pdf")
    assert re.findall(r"\((\w+)\) ?M\?", pack) == ["ii", "ii", "b"] * 3
    assert re.findall(r"\((\w+)\) [\w ]+, in [Mm]ass", pack) == ["ii", "ii", "b"]  # The script.


def test_a_translated_paper_names_the_earlier_part_in_its_own_words(tmp_path):
    head = f'{HEAD}[words]\nproblem = "Aufgabe {{number}}"\n'
    manifest = issue(tmp_path, f'{head}{ALONE}{JOINED}carry.cargo = "1a.mass"', 1, WITH_CARGO)
    second = paper_of(manifest, manifest.students[0]).problems[1]
    assert second.heading == "Aufgabe 1(b): A box"
    assert "”, Aufgabe 1(a)(ii)." in second.question.statement[-1]


def test_wording_that_names_a_templates_own_letter_is_warned_of(tmp_path):
    template, told = BOX_IN_PARTS.replace("M?", "From (a), M?"), []
    open_exam(write_exam(tmp_path, HEAD + ALONE, template), tell=told.append)
    assert told == []
    text = f'{HEAD}[[problem]]\nid = "buoy"\n{JOINED}'
    open_exam(write_exam(tmp_path, text, template), tell=told.append)
    assert len(told) == 1 and re.search(r'problem 1b .* "box.toml" names \(a\)', told[0])


def test_joining_keeps_the_values_but_replaces_papers_that_were_issued(tmp_path):
    file, exam = write_exam(tmp_path, HEAD + ALONE * 3), tmp_path / "exam"
    apart = build_exam(file, 2, exam, pdf=False).manifest
    write_exam(tmp_path, HEAD + ALONE + JOINED + ALONE)
    with pytest.raises(InputError, match="would be numbered 1a, 1b, 2"):
        build_exam(file, 2, exam, pdf=False)
    build_exam(file, 2, exam, pdf=False, reissue=True)
    joined = load_manifest(exam)
    assert [s.draws for s in joined.students] == [s.draws for s in apart.students]
    # Or else an old sheet's problem 2 would be marked as the new one.
    assert joined.exam_id != apart.exam_id


@pytest.mark.parametrize(
    ("problems", "said"),
    [
        (JOINED + ALONE, "line 6: .*no problem comes before this one"),
        (ALONE + JOINED * 8, "at most 8 problems can share a number"),
        (f'{ALONE}{JOINED}carry.cargo = "1.mass"', 'has the number 1. Write "1a.mass"'),
        (f'{ALONE}{ALONE}carry.cargo = "1a.mass"', 'has the number 1a. Write "1.mass"'),
        (f'{ALONE}{JOINED}carry.cargo = "1b.mass"', "problem 1b does not come before"),
        (f'{ALONE}{JOINED}{ALONE}carry.cargo = "2.mass"', "problem 2 does not come before"),
        (f'{ALONE}{JOINED}carry.cargo = "1a.mast"', 'problem 1a has no step "mast"'),
    ],
)
def test_a_join_or_a_source_that_cannot_be_is_refused(tmp_path, problems, said):
    with pytest.raises(InputError, match=said):
        open_exam(write_exam(tmp_path, HEAD + problems, WITH_CARGO))


def test_the_value_offered_for_a_small_step_is_of_its_size(tmp_path):
    problem = '[[problem]]\nid = "inclining-single"\n'
    text = f'{HEAD}{problem}{problem}join = true\nask = ["kg"]\ncarry.gg1 = "1a.gg1"\n'
    manifest = issue(tmp_path, text)
    for student in manifest.students:
        first, second = manifest.variants(student)
        assert 1.1 < second.carried["gg1"].fallback / first.key["gg1"] < 2
