"""Sheets with free working, as they are written, filled in and marked."""

import json
from dataclasses import replace
from pathlib import Path

import pytest

import keelmark
from grader.sheets import EXTENSIONS, Sheet, SheetProblem, open_sheet, read_sheet, sheet_bytes
from grader.sheets.practice import holds_work
from keelmark.cli import main
from problems.generate import with_free_working
from problems.question import WORKING
from tests.grader.sheets.example import QUESTION

SAMPLES = Path(__file__).with_name("samples")
FREE = replace(QUESTION, free_working=True)
AWKWARD = [
    "Final KG = 68000/10000",
    "= 6.8m",
    "",
    "GM = 7,4 – 6,8; so 0,6",
    '-5 + 3 \\ "t" 9°27\'',
    "1/2",
    "'=3",
    "[1#end]",
    "[keelmark:9]",
    "[Given]",
]
# Seed 1 of list-after-loading, worked by hand.
RESULTS = {"final_displacement": "11740", "final_kg": "7.255", "gm": "1.295", "final_list": "6.4 P"}
LINES = [
    "GM = 8.55 - 7.35 = 1.2",
    "Initial moment = 11250 x 1.2 x tan 2.5 = 589.4 S",
    "W = 11250 - 150 + 300 - 90 + 430 = 11740",
    "Moments = 82687.5 - 960 + 1740 - 225 + 1935 = 85177.5",
    "KG = 85177.5 / 11740 = 7.255",
    "GM = 8.55 - 7.255 = 1.295",
    "Listing moment = -589.4 - 735 + 960 + 135 + 1935 = 1705.6",
    "tan θ = 1705.6 / (11740 x 1.295) = 0.1122",
]
OUT_OF = 10.5


def practice_sheet(path, *options):
    problem = ["sheet", "list-after-loading", "--seed", "1"]
    assert main([*problem, "--out", str(path), *options]) == 0
    return path


def working_in(content, name="sheet"):
    answers = read_sheet(content, name).answers("1", FREE)
    return answers.entries[WORKING], answers.notes


@pytest.mark.parametrize("extension", EXTENSIONS)
@pytest.mark.parametrize("lines", [AWKWARD, ["three ''' quotes"], [str(n) for n in range(60)], []])
def test_each_problems_working_comes_back_as_it_was_written(extension, lines):
    entries = {"area": "980", WORKING: "\n".join(lines)} if lines else {}
    problems = (SheetProblem("1", FREE, entries), SheetProblem("2", FREE, {WORKING: "h = 7"}))
    saved = read_sheet(sheet_bytes(Sheet("Quiz", problems), extension), f"sheet{extension}")
    assert saved.to_sheet().problems == problems
    assert saved.answers("1", FREE).notes == saved.answers("2", FREE).notes == ()


def test_a_booklet_after_the_last_area_is_no_part_of_the_working():
    variant = with_free_working(keelmark.generate("table-draft", 1))
    problem = SheetProblem("1", variant.bare_question, {WORKING: "1 + 1 = 2"})
    content = sheet_bytes(Sheet("Quiz", (problem,), booklet=variant.ship), ".csv")
    assert read_sheet(content, "sheet").to_sheet().problems[0].entries == problem.entries


def test_only_a_sheet_with_free_working_has_format_3():
    tabled, free = SheetProblem("1", QUESTION), SheetProblem("2", FREE)
    assert (Sheet("Quiz", (tabled,)).format, Sheet("Quiz", (tabled, free)).format) == (1, 3)


@pytest.mark.parametrize("extension", [".csv", ".xlsx", ".toml", ".json"])
def test_format_3_opens(extension):
    (problem,) = open_sheet(SAMPLES / f"format-3{extension}").to_sheet().problems
    assert problem.question.free_working
    assert problem.entries == {**RESULTS, WORKING: "\n".join(LINES)}


def test_toml_takes_backslashes_and_quotes_as_they_are_typed():
    typed = "GM = 7.4 \\ 6.8 \"m\"\nlist = 9°27'30'' # C:\\new"
    blank = sheet_bytes(Sheet("Quiz", (SheetProblem("1", FREE),)), ".toml").decode()
    filled = blank.replace("'''\n\n'''", f"'''\n{typed}\n'''")
    assert working_in(filled.encode(), "sheet.toml") == (typed, ())


@pytest.mark.parametrize(
    ("keys", "working"),
    [
        ('"working": "a = 1\\nb = 2"', "a = 1\nb = 2"),
        ('"Working": ["a = 1", null, 2.5, ["Cargo", 200, "5"]]', "a = 1\n\n2.5\nCargo | 200 | 5"),
        ('"working": {"GM": 0.6}', "GM = 0.6"),
        ('"working": ["a = 1"], "working": "b = 2"', "a = 1\nb = 2"),
        ('"answers": {"working": "a = 1"}', "a = 1"),
        ('"working": ["", " "]', None),
    ],
)
def test_json_takes_working_in_any_likely_shape(keys, working):
    content = f'{{"format": 3, "problems": [{{"slot": "1", {keys}}}]}}'
    assert working_in(content.encode())[0] == working


def test_working_for_a_problem_of_tables_is_not_dropped_in_silence():
    content = b'{"format": 1, "problems": [{"slot": "1", "working": "h = 60"}]}'
    answers = read_sheet(content, "sheet").answers("1", QUESTION)
    assert WORKING not in answers.entries
    assert 'Problem 1 is marked by its boxes alone, so "working" was ignored.' in answers.notes


@pytest.mark.parametrize("extension", [".csv", ".toml"])
def test_a_solved_sheet_earns_full_marks_and_may_be_written_over(extension, tmp_path):
    path = practice_sheet(tmp_path / f"sheet{extension}", "--working", "free")
    assert keelmark.mark_file(path).score == 0
    practice_sheet(path, "--working", "free", "--solved")
    report = keelmark.mark_file(path)
    assert (report.score, report.notes, holds_work(path)) == (OUT_OF, (), False)
    assert any("85178 / 11740" in line.text for line in report.lines)


@pytest.mark.parametrize("solved", [[], ["--solved"]])
def test_working_alone_is_work_that_is_not_written_over(solved, tmp_path, capsys):
    path = practice_sheet(tmp_path / "sheet.toml", "--working", "free", *solved)
    text = path.read_text(encoding="utf-8").replace("= '''\n", "= '''\nGM = KM - KG\n")
    path.write_text(text, encoding="utf-8")
    assert main(["sheet", "waterplane", "--seed", "1", "--out", str(path)]) == 2
    assert "holds work" in capsys.readouterr().err
    assert path.read_text(encoding="utf-8") == text


def test_a_free_sheet_is_marked_against_the_variant_with_tables():
    variant = keelmark.generate("list-after-loading", 1)
    report = keelmark.mark_file(SAMPLES / "format-3.xlsx", variant=variant)
    assert (report.score, report.notes) == (OUT_OF, ())
    assert [line.text for line in report.lines] == LINES


@pytest.mark.parametrize("is_issued", [True, False])
def test_a_working_key_may_be_added_to_any_practice_sheet(is_issued, tmp_path):
    path = tmp_path / "sheet.json"
    sheet = {"format": 1, "problems": [{"slot": "1", "problem": "list-after-loading", "seed": 1}]}
    if is_issued:
        sheet = json.loads(practice_sheet(path).read_bytes())
    sheet["problems"][0].setdefault("answers", {}).update(RESULTS)
    sheet["problems"][0]["working"] = LINES
    path.write_text(json.dumps(sheet), encoding="utf-8")
    report = keelmark.mark_file(path)
    assert (report.score, report.notes, len(report.lines)) == (OUT_OF, (), len(LINES))


def test_show_prints_no_step_of_a_free_question(capsys):
    assert main(["show", "list-after-loading", "--working", "free"]) == 0
    shown = capsys.readouterr().out
    assert "Final KG" in shown and "6 marks for the working" in shown
    assert "Keel moment" not in shown
