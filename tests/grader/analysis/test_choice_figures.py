"""The report, the pack and the grades, where the paper has a choice and a cap."""

import csv
import re

import openpyxl
import pytest
from scipy.stats import pearsonr

from grader.analysis.class_report import class_report
from grader.analysis.class_tally import tally_class
from grader.analysis.draws_section import draws_section
from grader.analysis.set_forms import set_forms
from grader.exams.handouts import sheet_of
from grader.results.record import Evidence, ReviewItem
from grader.sheets import sheet_bytes
from tests.grader.analysis.marked_class import marked_class
from tests.grader.analysis.test_class_figures import both_views
from tests.grader.exams.mock_exam import box_answers, exam_text, issue

BOX = '[[problem]]\nid = "box.toml"\n'
EXAM = f"choose = 1\n{exam_text()}{BOX}compulsory = true\n{BOX * 2}"
# How many of each problem's two cells are filled in. Each is worth 2.
FILLED = [(2, 2, 0), (2, 1, 2), (1, 0, 1), (0, 0, 1)]


@pytest.fixture(scope="module")
def views(tmp_path_factory):
    folder = tmp_path_factory.mktemp("choice")
    manifest, files = issue(folder, EXAM + "[grades]\npass_mark = 4\ncap = 5\nborderline = 0\n"), {}
    for student, counts in zip(manifest.students, FILLED, strict=True):
        entries = [
            dict([*box_answers(student, position=n).items()][:count])
            for n, count in enumerate(counts)
        ]
        files[f"{student.id}.csv"] = sheet_bytes(sheet_of(manifest, student, entries), ".csv")
    return folder / "out", *both_views(folder, files)


def test_only_those_who_chose_a_problem_count_in_its_facility(views):
    _, report, pack = views
    for text in (report, " ".join(pack.values())):
        assert "Problem 2: A box 2 1 1 Problem 3: A box 3 3 0" in text
        for row in ("1: A box 4 62 %", "2: A box 2 75 %", "3: A box 3 67 %"):
            assert row in text
        assert "5.5 mean" in text and "before the cap of 5" in text


def test_the_pack_states_the_choice_and_the_cap_and_what_counted(views):
    *_, pack = views
    assert "any one of problems 2 and 3" in pack["Cover"] and "above 5" in pack["Cover"]
    assert "s002 4 (2) 4 8 5 s003 2 – 2 4 4" in pack["Each candidate's marks"]
    assert "Your total is from" not in pack["Marked script: top"]
    assert "Problems 1 and 2 count." in pack["Marked script: top"]


def test_the_csv_keeps_its_names_and_the_workbook_has_words(views):
    with (views[0] / "grades.csv").open(encoding="utf-8") as file:
        rows = [*csv.DictReader(file)]
    assert [*rows[0]] == [
        *("id", "name", "status", "score", "out_of", "problem_1", "problem_2", "problem_3"),
        *("review", "result", "counted", "before_cap"),
    ]
    assert [row["counted"] for row in rows] == ["1 2", "1 3", "1 3", "1 3"]
    assert [row["before_cap"] for row in rows] == ["8", "8", "4", "2"]
    headings, _, second, *_ = openpyxl.load_workbook(views[0] / "grades.xlsx")["Grades"].rows
    own = {heading.value: cell for heading, cell in zip(headings, second, strict=True)}
    assert (own["Total"].value, own["Problems that count"].value) == (5, "1, 3")
    marks = [own[f"{number}. A box\n(4 marks)"] for number in (2, 3)]
    assert [(cell.value, bool(cell.font.strike)) for cell in marks] == [(2, True), (4, False)]


def test_discrimination_is_against_the_share_of_the_other_problems_that_count(tmp_path):
    firsts, seconds = [1, 2, 2, 4, 3, 1, 4, 3, 0, 2], [1, 1, 3, 4, 2, 2, 3, 4, 1, 1]
    thirds = [0] * 8 + [3, 4]
    marked = marked_class(issue(tmp_path, EXAM, 10), zip(firsts, seconds, thirds, strict=True))
    rest = [first / 4 for first in firsts[:8]] + [(0 + 3) / 8, (2 + 4) / 8]
    assert tally_class(*marked)[1].marks.discrimination == pytest.approx(pearsonr(seconds, rest)[0])


def test_draws_are_compared_only_in_a_class_of_thirty(tmp_path):
    manifest = issue(tmp_path, exam_text("box.toml"), 30)
    marks = [[3 if student.draws[0].givens["length"] > 55 else 1] for student in manifest.students]

    def section(count):
        (problem,) = tally_class(*marked_class(manifest, marks[:count]))
        return [*draws_section(problem.forms(set_forms(manifest)))]

    assert section(29) == []
    assert section(30)[0].lead == "Some draws were harder than chance explains:"


def test_the_evidence_of_copying_is_a_table(tmp_path):
    evidence = [Evidence(cell="volume", label="Volume", entered="<i>7", own="12", other="7")]
    item = ReviewItem(kind="copying", detail="It fits.", student="s001", evidence=evidence)
    page = class_report(*marked_class(issue(tmp_path, students=1), [[2]], review=[item]))
    table = re.search("It fits.*?(<table.*?</table>)", page, re.DOTALL)[1]
    cells = re.findall(r"<t[dh][^>]*>([^<]+)", table)
    assert cells[1:3] + cells[4:] == ["Written", "Own key", "Volume", "&lt;i&gt;7", "12", "7"]
