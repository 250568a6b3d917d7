"""Sitting a paper that has a choice, a formula sheet and questions of theory."""

from dataclasses import replace

from grader.exams.handouts import sheet_of
from grader.sheets import open_sheet, write_sheet
from problems.seeded_booklet import ship_of
from tests.grader.exams.mock_exam import issue
from tests.grader.sheets.test_cover_and_theory import EXAM
from tests.tui.driving import driven, using
from tui.exam.app import ExamApp
from tui.exam.sitting import Sitting


def sitting(folder, **changes):
    (folder / "formulas.md").write_text("# Boxes\n[b]V = L × B × T\n", encoding="utf-8")
    manifest = issue(folder, EXAM, students=1)
    sheet = replace(sheet_of(manifest, manifest.students[0]), **changes)
    write_sheet(sheet, folder / "sheet.csv")
    return Sitting(folder / "sheet.csv")


@driven
async def test_only_the_problems_that_were_chosen_are_missed(tmp_path):
    paper = sitting(tmp_path)
    async with using(ExamApp(paper)) as student:
        for words in "Time allowed: 40 minutes.", "Total: 9 marks.", "A box compulsory", "Choose 1":
            assert words in student.sees
        assert "No notes." in student.sees and "to whole units." in student.sees
        await student.press("down", "enter")
        assert student.sees.count("Define LCF.") == 1
        await student.enter("Tonnes")
        await student.press("ctrl+s")
        assert "1 problem of your choice, as asked." in student.sees
        assert "1 blank cell: Define LCF." in student.sees and "loll" not in student.sees
        await student.press("escape")
        assert "3. Theory not chosen" in student.sees
        await student.press("end", "enter")
        await student.enter("GM < 0")
        await student.press("ctrl+s")
        assert "Only the best one counts." in student.sees
        await student.press("enter")
    handed_in = open_sheet(paper.hand_in_path).to_sheet()
    entries = [problem.entries for problem in handed_in.problems]
    assert entries == [{}, {"theory_1": "Tonnes"}, {"theory_1": "GM < 0"}]


@driven
async def test_the_formula_sheet_and_the_booklet_take_turns(tmp_path):
    async with using(ExamApp(sitting(tmp_path, booklet=ship_of(1, "metric", None)))) as student:
        await student.press("enter")
        await student.press("ctrl+e")
        assert "Boxes [b]V = L × B × T" in student.sees
        await student.press("ctrl+b")
        assert "Stability booklet" in student.sees and "Boxes" not in student.sees
        await student.press("ctrl+e")
        assert "Boxes" in student.sees and "Stability booklet" not in student.sees
        await student.press("ctrl+e")
        assert "Boxes" not in student.sees and "Working" in student.sees
