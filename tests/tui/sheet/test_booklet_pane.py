import pytest

from grader.authoring.simulation.student import work
from grader.practice.records import Stage
from grader.sheets import Sheet, SheetProblem, write_sheet
from problems.catalogue import open_problem
from problems.generate import draw_variant
from tests.tui.driving import driven, practising, using
from tui.exam.app import ExamApp
from tui.exam.sitting import Sitting
from tui.practice.attempt import Attempt
from tui.practice.history import History


def first_row(ship):
    table = ship.hydrostatics
    return f"{table.drafts[0]:.2f} {table.displacements[0]:.0f} {table.tpc[0]:.2f}"


@driven
async def test_the_booklet_stands_beside_the_worksheet_of_resumed_work():
    ship = draw_variant(open_problem("table-trim"), 3).ship
    async with practising("table-trim", seed=3) as student:
        await student.enter("1")
    async with practising("table-trim", size=(160, 50)) as student:
        await student.press("ctrl+b")
        await student.enter("2")
        assert first_row(ship) in student.sees
        assert "2 of" in student.lines[0]


@driven
async def test_an_exam_shows_the_booklet_that_its_sheet_holds(tmp_path):
    variant = draw_variant(open_problem("table-trim"), 3)
    sheet = Sheet("Quiz", (SheetProblem("1", variant.question),), "3f", "1", booklet=variant.ship)
    write_sheet(sheet, tmp_path / "sheet.csv")
    async with using(ExamApp(Sitting(tmp_path))) as student:
        await student.press("enter")
        await student.press("ctrl+b")
        await student.press("right")
        assert first_row(variant.ship) in student.sees
        await student.press("escape")
        assert "Cross curves" not in student.sees and "problem 1 of 1" in student.sees


@driven
async def test_a_problem_is_worked_in_feet_and_long_tons():
    variant = draw_variant(open_problem("trim-from-mctc"), 4, units="imperial")
    answers = work(variant)
    async with practising(None, seed=4) as student:
        await student.choose("Switch between metres and feet")
        await student.press("enter")
        await student.press(*"trim-from-mctc", "enter")
        assert " LT" in student.sees
        await student.fill(variant, answers)
        await student.press("ctrl+k")
        assert "Full marks, unaided" in student.sees


@pytest.mark.parametrize("stage", [Stage.BLANK, Stage.FREE])
def test_resumed_work_follows_a_look_up_through_the_whole_booklet(stage):
    history = History(None)
    ship = Attempt.start(history, "table-trim", 3, stage).variant.ship
    attempt = Attempt.resume(history, history.records()[0])
    table = ship.hydrostatics
    assert table.displacements[0] < attempt.variant.givens["table_displacements"][0]
    typed = {"final_displacement": table.displacements[0], "true_mean_draft": table.drafts[0]}
    attempt.work.edit({id: str(value) for id, value in typed.items()})
    assert attempt.report.cells["true_mean_draft"].verdict == "follow_through"
