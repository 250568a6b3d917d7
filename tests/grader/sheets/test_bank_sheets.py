import pytest

from grader.sheets import EXTENSIONS, Origin, Sheet, SheetProblem, read_sheet, sheet_bytes
from problems.catalogue import bank_ids, open_problem
from problems.generate import draw_variant
from tests.grader.sheets.example import csv_rows, saved_as, tagged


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


@pytest.mark.parametrize("problem", bank_ids())
def test_no_answer_is_read_as_another_rows_when_rows_part_from_their_tags(problem):
    question = draw_variant(open_problem(problem), 3).question
    entries = {box.id: f"{number}.5" for number, box in enumerate(question.boxes)}
    rows = csv_rows(Sheet("Quiz", (SheetProblem("1", question, entries),)))
    for table in question.tables:
        lines = [tagged(rows, f"[1:{table.id}.{row.id}]") for row in table.rows]
        width = 1 + len(table.columns)
        for line, cells in zip(lines, [line[:width] for line in reversed(lines)], strict=True):
            line[:width] = cells
    assert read_sheet(saved_as(rows), "f").answers("1", question).entries == entries
