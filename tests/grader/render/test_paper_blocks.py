"""What a paper says of a question, read from its text."""

import re

from grader.render.paper_blocks import paper_blocks
from grader.render.text_drawer import as_text
from problems.question import (
    AnswerKind,
    Box,
    Column,
    Datum,
    Part,
    Precision,
    Printed,
    Question,
    Row,
    Table,
)


def box(label, marks=1, precision=None, **kind):
    return Box(
        label, label, AnswerKind(**kind or {"unit": "m"}), marks, "2 decimals", "", precision
    )


def table(id, **columns):
    """A None is a box. The rows are 10, 20 and so on."""
    rows = tuple(
        Row(str(n), f"{n}0", tuple(Printed("", c, 0) if c else box(f"{id}{n}") for c in cells))
        for n, cells in enumerate(zip(*columns.values(), strict=True), 1)
    )
    return Table(id, "", "Heel (°)", tuple(Column(name, name, "m") for name in columns), rows)


def printed(*parts, statement="She floats.", data=(), free=True, for_pen=False):
    question = Question("p", "P", (statement,), data, parts, None, free_working=free)
    return " ".join(as_text(paper_blocks(question, question.marks, for_pen=for_pen)).split())


def test_a_given_is_listed_only_if_the_prose_does_not_state_it():
    data = (
        Datum("l", "Length", "90", "m", 90, is_in_prose=True),
        Datum("b", "Beam", "14", "m", 14),
    )
    text = printed(Part("", "", (box("GM"),)), statement="She is 90 m long. Find GM.", data=data)
    assert text == "She is 90 m long. Find GM. Beam 14 m"


def test_a_part_has_one_figure_for_its_marks_and_no_box():
    part = Part("a", "Find her GM and her list.", (box("Final GM"), box("List, φ")), 4)
    assert printed(part) == "She floats. (a) Find her GM and her list. [6]"


def test_results_that_the_prompt_does_not_name_are_listed_with_any_digits_that_are_asked():
    exact = box("Final KG", precision=Precision("decimals", 2))
    text = printed(Part("a", "Find her final GM.", (box("Final GM"), exact), 1))
    assert text.endswith(
        "[3] To be found: final GM (m); final KG (m). Give final KG to 2 decimals."
    )


def test_a_statement_that_only_mentions_a_result_does_not_ask_for_it():
    text = printed(Part("", "", (box("GM"),)), statement="Her GM is small. Find her list.")
    assert text.endswith("To be found: GM (m).")


def test_a_table_of_results_becomes_a_sentence_and_keeps_its_data():
    text = printed(Part("a", "Find GZ.", (table("t", KN=("1.71", "3.42"), GZ=(None, None)),)))
    assert re.search(r"1\.71 .* 3\.42 .*\(a\) Find GZ\. \[2\] Tabulate GZ \(m\) against heel", text)
    assert text.endswith("(°): 10, 20.") and "_" not in text


def test_data_go_with_the_prose_unless_only_a_later_part_needs_them():
    first = table("f", Weight=("510", "620"), Kg=("7.1", "8.2"))
    wider = table("w", Weight=("510", "620"), Offset=("3.3", "4.4"))
    other = table("o", Weight=("910", "920"), Lcg=("5.5", "6.6"))
    text = printed(
        Part("a", "Find KG.", (first, box("KG"))),
        Part("b", "Find her list.", (wider, box("List"))),
        Part("c", "Find her trim.", (other, box("Trim"))),
    )
    order = re.findall(r"\([abc]\)|510|7\.1|3\.3|910", text)
    assert order == ["510", "7.1", "3.3", "(a)", "(b)", "(c)", "910"]


def test_the_ships_own_row_is_left_out_where_the_prose_gives_its_figures():
    def shown(stated):
        ship, cargo = Printed("", "9100", 9100), Printed("", "450", 450)
        rows = Row("ship", "Ship", (ship,)), Row("1", "1", (cargo,))
        weights = Table("t", "", "Item", (Column("w", "Weight", "t"),), rows)
        datum = Datum("d", "Displacement", str(stated), "t", stated, is_in_prose=True)
        return re.findall("9100|450", printed(Part("", "", (weights, box("KG"))), data=(datum,)))

    assert (shown(9100), shown(8000)) == (["450"], ["9100", "450"])


def test_options_and_a_written_answer_keep_their_own_marks_and_all_add_up():
    choice, why = box("Is it in tension?", 2, options=("Yes", "No")), box("Say why.", 3, lines=4)
    text = printed(Part("a", "Find GM.", (box("GM"), choice, why), 4))
    assert text.endswith("(a) Find GM. [5] Is it in tension? [2] A. Yes B. No Say why. [3]")


def test_boxes_have_marks_beside_them_only_where_each_is_whole():
    def marks(*own):
        boxes = tuple(box(f"B{n}", marks) for n, marks in enumerate(own))
        return re.findall(r"\[.*?\]", printed(Part("", "", boxes), free=False))

    assert (marks(2, 3), marks(2.5, 2.5), marks(1.3, 3.7)) == (["[2]", "[3]"], [], [])


def test_a_table_for_a_pen_says_which_side_is_positive():
    moment = box("Moment", unit="t·m", positive="port")
    moments = Table("t", "", "Item", (Column("m", "Moment", ""),), (Row("1", "1", (moment,)),))
    assert "take port positive" in printed(Part("", "", (moments,)), free=False, for_pen=True)
