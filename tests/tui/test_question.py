from dataclasses import replace

import pytest

from problems.catalogue import bank_ids, open_problem
from problems.drawing import Drawing, Shape
from problems.generate import draw_variant
from tests.tui.driving import driven, practising
from tui.canvas import is_tick
from tui.palette import _palette
from tui.question_text import statement_lines

# What an 80 × 24 terminal leaves for the question.
WIDTH, HEIGHT = 77, 21


def shown(question, width=WIDTH, height=HEIGHT):
    return [line.plain for line in statement_lines(question, width, height, _palette(0))]


@pytest.mark.parametrize("problem", bank_ids())
def test_the_figure_is_on_the_first_screen_and_no_word_is_lost(problem):
    question = draw_variant(open_problem(problem), 1).question
    lines = shown(question)
    first_screen = " ".join(lines[:HEIGHT])
    labels = [shape.label for shape in question.figure.shapes if not is_tick(shape)]
    wanted = (*labels, *question.figure.caption.split())
    assert [text for text in wanted if text not in first_screen] == []
    assert max(map(len, lines)) <= WIDTH
    rest = " ".join(lines)
    for word in " ".join(question.statement).split():
        _, found, rest = rest.partition(word)
        assert found, word


def test_a_figure_stands_beside_the_words_only_where_it_cannot_stand_under_them():
    question = draw_variant(open_problem("barge-heel"), 1).question
    question = replace(
        question,
        statement=("word " * 200,),
        data=(),
        figure=Drawing((Shape("polygon", ((0, 0), (1, 0), (1, 1), (0, 1))),)),
    )

    def shares_lines(height):
        return any("word" in line and "⡇" in line for line in shown(question, height=height))

    assert [shares_lines(height) for height in (21, 47)] == [True, False]


@driven
async def test_words_of_the_question_are_selected_with_the_mouse():
    async with practising(size=(160, 50)) as student:
        y, line = next((y, line) for y, line in enumerate(student.lines) if "A raft" in line)
        x = line.index("A raft")
        await student.pilot.mouse_down(offset=(x, y))
        await student.pilot.hover(offset=(x + 5, y))
        await student.pilot.mouse_up(offset=(x + 5, y))
        assert student.app.screen.get_selected_text() == "A raft"
