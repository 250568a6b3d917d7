import pytest

from grader.sheets import EXTENSIONS, Origin, Sheet, SheetProblem, read_sheet, sheet_bytes
from problems.catalogue import bank_ids, open_problem
from problems.generate import draw_variant


@pytest.mark.parametrize("problem", bank_ids())
def test_every_problem_of_the_bank_survives_every_format(problem):
    question = draw_variant(open_problem(problem), 3).question
    entries = {box.id: f"{number}.5" for number, box in enumerate(question.boxes)}
    sheet = Sheet("Practice", (SheetProblem("1", question, entries, Origin(problem, 3)),))
    for extension in EXTENSIONS:
        saved = read_sheet(sheet_bytes(sheet, extension), extension)
        answers = saved.answers("1", question)
        assert (answers.entries, answers.edited_givens, answers.notes) == (entries, (), ())
        assert saved.to_sheet() == sheet
