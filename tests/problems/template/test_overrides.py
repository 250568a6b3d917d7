import pytest

from grader.exams.schema import Marking
from problems.errors import InputError
from problems.generate import draw_variant
from problems.source.document import Document
from problems.template.overrides import Overrides, adapt
from problems.tolerance import Tolerance
from tests.problems.template.sample import template


def adapted(text, original=None, **settings):
    document = Document.from_toml(text, "exam.toml")
    return adapt(original or template(), document.validate(Overrides), document.fault, **settings)


def boxes(text, *arguments, **settings):
    variant = draw_variant(adapted(text, *arguments, **settings), 1)
    return {box.id: box for box in variant.question.boxes}


def drawn(text, name):
    changed = adapted(text)
    return {draw_variant(changed, seed).givens[name] for seed in range(40)}


def test_no_changes_give_the_same_variant():
    assert draw_variant(adapted(""), 5).question == draw_variant(template(), 5).question


def test_the_original_is_left_as_it_was():
    original = template()
    adapted("given.kg.formula = 6\ncell.gm.marks = 9\ncell.'loads.1.moment'.marks = 9", original)
    assert original.document.data == template().document.data


def test_a_new_range_keeps_the_old_step():
    assert drawn("given.displacement.range = [5000, 5100]", "displacement") == {5000, 5050, 5100}


def test_a_new_step_keeps_the_old_range():
    assert drawn("given.Displacement.step = 2500", "displacement") == {4000, 6500, 9000}


def test_fixed_values_are_not_rounded_to_the_old_step():
    assert drawn("given.kg.options = [6.01, 6.02]", "kg") == {6.01, 6.02}
    assert drawn("given.kg.formula = 6.123", "kg") == {6.123}


def test_a_list_can_be_fixed():
    variant = draw_variant(adapted("given.weights.formula = [300, 500]"), 1)
    assert variant.givens["weights"] == [300, 500]


def test_the_nearest_change_wins():
    found = boxes(
        """tolerance = "4%"
        [cell]
        "loads.1.moment" = { marks = 2, tolerance = "1%" }
        "loads.moment" = { marks = 8, tolerance = "2%" }
        loads = { tolerance = "3%" }
        "loads.total.weight" = { marks = 0 }
        GM = { marks = 5 }"""
    )
    assert {id: (box.marks, box.tolerance) for id, box in found.items() if "total.m" not in id} == {
        "loads.ship.moment": (4, "±2 %"),
        "loads.1.moment": (2, "±1 %"),
        "loads.2.moment": (4, "±2 %"),
        "loads.total.weight": (0, "±3 %"),
        "final_kg": (2, "±0.01 m"),
        "gm": (5, "±0.01 m"),
        "stable": (1, "yes or no"),
    }


def test_an_exams_tolerance_gives_way_to_the_problems():
    exam = Tolerance(relative=0.07)
    assert boxes("", exam_tolerance=exam)["loads.1.moment"].tolerance == "±7 %"
    assert boxes('tolerance = "4%"', exam_tolerance=exam)["loads.1.moment"].tolerance == "±4 %"


def test_a_columns_own_tolerance_outlasts_a_change_to_its_table():
    original = template(("marks = 3\ntotal = true", 'tolerance = "0.1%"\ntotal = true'))
    found = boxes('cell.loads.tolerance = "3%"', original)
    assert found["loads.1.moment"].tolerance == "±0.1 %"
    assert found["loads.total.weight"].tolerance == "±3 %"


def test_parts_and_tables_can_be_left_out():
    assert list(boxes('parts = ["B"]')) == ["gm", "stable"]
    assert list(boxes("tables = false")) == ["final_kg", "gm", "stable"]
    assert list(boxes('working = "free"')) == ["final_kg", "gm", "stable"]


@pytest.mark.parametrize(
    ("exam", "problem", "tables", "free"),
    [
        ({"tables": False}, {}, False, False),
        ({"tables": False}, {"tables": True}, True, False),
        ({"working": "free"}, {}, False, True),
        ({"working": "free"}, {"working": "tables"}, True, False),
        ({"working": "free"}, {"tables": True}, True, False),
        ({"working": "free"}, {"tables": False}, False, False),
        ({"tables": False}, {"working": "free"}, False, True),
    ],
)
def test_a_problems_own_setting_stands_over_the_exams(exam, problem, tables, free):
    changed = adapt(template(), Marking(**exam).beneath(Overrides(**problem)), None)
    assert (changed.tables, changed.free_working) == (tables, free)


@pytest.mark.parametrize(
    ("line", "advice"),
    [
        ("given.kgg.formula = 1", 'Did you mean "kg"?'),
        ("given.ship.formula = 1", "made-up name"),
        ("given.kg = { range = [6, 7], options = [6] }", "exactly one of"),
        ('given.kg.formula = "nothing"', "not defined"),
        ("cell.gmm.marks = 1", 'Did you mean "gm"?'),
        ("cell.loads.marks = 1", "for each column"),
        ("cell.'loads.total.height'.marks = 1", "no step, column or cell"),
        ("cell.'loads.shp.moment'.marks = 1", 'Did you mean "ship"?'),
        ("cell.'loads.height'.marks = 1", "not asked for"),
        ('parts = ["c"]', "Its parts are: a, b."),
    ],
)
def test_a_faulty_change_is_placed_in_the_exam_file(line, advice):
    with pytest.raises(InputError) as caught:
        adapted(f"# An exam\n{line}")
    (fault,) = caught.value.faults
    assert (fault.file, fault.line) == ("exam.toml", 2)
    assert advice in fault.message
