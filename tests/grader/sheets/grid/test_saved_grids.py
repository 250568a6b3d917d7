from dataclasses import replace

import pytest

from grader.files.entries import Unreadable
from grader.sheets import read_sheet, sheet_bytes
from problems.errors import InputError
from problems.question import Part, Precision
from tests.grader.sheets.example import (
    ENTRIES,
    QUESTION,
    answers_in,
    box,
    csv_rows,
    exam_sheet,
    saved_as,
    tagged,
)


def assert_clean(content):
    answers = answers_in(content)
    assert (answers.entries, answers.edited_givens, answers.notes) == (ENTRIES, (), ())
    assert read_sheet(content, "f").student == "0429"


def with_cell(tag, column, text):
    rows = csv_rows()
    tagged(rows, tag)[column] = text
    return saved_as(rows)


def typed(old, new):
    content = sheet_bytes(exam_sheet(), ".csv").decode("utf-8")
    assert old in content
    return answers_in(content.replace(old, new, 1).encode("utf-8"))


def changed(answers):
    return {cell: entry for cell, entry in answers.entries.items() if entry != ENTRIES[cell]}


@pytest.mark.parametrize("delimiter", ",;\t")
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_encoding_and_delimiter_change_nothing(delimiter, encoding):
    assert_clean(saved_as(csv_rows(), delimiter, encoding))


REARRANGEMENTS = {
    "a title above": lambda rows: [["My answers; final, really"], [], *rows],
    "empty rows": lambda rows: [line for row in rows for line in (row, [])],
    "empty columns": lambda rows: [[c for cell in row for c in ("", cell)] for row in rows],
    "rough work beside": lambda rows: [[*row, "7", "25", "check"] for row in rows],
    "rough work between": lambda rows: [[*row[:2], "99", *row[2:]] for row in rows],
    "rough work before": lambda rows: [["99", *row] for row in rows],
    "ones before": lambda rows: [["1", *row] for row in rows],
    "a blank copy below": lambda rows: rows + csv_rows(exam_sheet({})),
    "a blank copy beside": lambda rows: [
        row + blank for row, blank in zip(rows, csv_rows(exam_sheet({})), strict=True)
    ],
    "padded cells": lambda rows: [[f" {cell} " for cell in row] for row in rows],
    "columns swapped": lambda rows: [
        [row[0], row[1], row[3], row[2], *row[4:]] if ":areas" in row[4] else row for row in rows
    ],
    "a heading reworded": lambda rows: [[c.replace("SM", "Factor") for c in row] for row in rows],
    "a tag erased": lambda rows: [[c.replace("[1:areas.2]", "") for c in row] for row in rows],
    "a tag typed over": lambda rows: [[c.replace("[1:area]", "77") for c in row] for row in rows],
    "headings deleted": lambda rows: [row for row in rows if "[1:areas]" not in row],
    "one row moved right": lambda rows: [[""] * ("[1:area]" in row) + row for row in rows],
}


@pytest.mark.parametrize("change", REARRANGEMENTS)
def test_rearranging_changes_nothing(change):
    assert_clean(saved_as(REARRANGEMENTS[change](csv_rows())))


@pytest.mark.parametrize("recase", [str.upper, str.lower])
def test_letter_case_changes_nothing(recase):
    content = saved_as([[recase(cell) for cell in row] for row in csv_rows()])
    answers = answers_in(content)
    assert (answers.entries, answers.edited_givens) == (ENTRIES | {"stable": recase("yes")}, ())
    assert read_sheet(content, "f").to_sheet().title == "Quiz 1"


def test_an_id_is_reported_as_found():
    assert read_sheet(with_cell("[student]", 1, "429"), "f").student == "429"


@pytest.mark.parametrize("id", ["0430", "429"])
def test_two_students_sheets_in_one_file_are_refused(id):
    other = [[cell.replace("0429", id) for cell in row] for row in csv_rows()]
    with pytest.raises(InputError, match=f"0429 and {id}"):
        read_sheet(saved_as(csv_rows() + other), "f")


@pytest.mark.parametrize("date", ["2-Jan", "01-Feb", "Jan-02", "1/2/2026", "2026-02-01", "1月2日"])
def test_a_half_that_became_a_date_is_recovered(date):
    answers = answers_in(with_cell("[1:areas.1]", 2, date))
    assert answers.entries == ENTRIES
    assert "read as 1/2" in answers.notes[0]


@pytest.mark.parametrize("date", ["01. Feb", "01.02.26"])
def test_a_date_that_may_have_been_typed_as_1_point_2_is_a_half_only_in_an_exact_box(date):
    exact = replace(box("h", "Interval"), precision=Precision("exact"))
    question = replace(QUESTION, parts=(Part("a", "", (exact, box("area", "Area", "m²"))),))
    rows = csv_rows()
    tagged(rows, "[1:h]")[1] = tagged(rows, "[1:area]")[1] = date
    entries = read_sheet(saved_as(rows), "f").answers("1", question).entries
    assert entries["h"] == "1/2"
    assert "into a date" in entries["area"].reason


@pytest.mark.parametrize("date", ["2-Mar", "3/4/2026", "01. Mai", "1945-02-01", "Feb-45"])
def test_a_date_with_two_readings_is_unreadable(date):
    entry = answers_in(with_cell("[1:areas.1]", 2, date)).entries["areas.1.sm"]
    assert entry.shown == date
    assert "into a date" in entry.reason


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("Area,980,", "Area,980,5,", {"area": "980,5"}),
        ("Area,980,", "Area,1,234.5,", {"area": "1,234.5"}),
        ("List,-4.5,", "List,4,5 P,", {"list": "4,5 P"}),
        (",12.25,", ",12,25,", {"areas.total.f_area": "12,25"}),
        ("1.50,1/2,0.75,", "1.50,0,5,0,75,", {"areas.1.sm": "0,5", "areas.1.f_area": "0,75"}),
        ("4.25,2,8.50,", "4.25,?,8,50,", {"areas.2.sm": None, "areas.2.f_area": "8,50"}),
    ],
)
def test_a_number_split_by_its_comma_is_joined_where_there_is_one_way(old, new, expected):
    answers = typed(old, new)
    assert changed(answers) == expected
    assert "split by its comma" in answers.notes[0]


@pytest.mark.parametrize("new", ["4.25,2,8,50,", "4.25,2,8,my note,"])
def test_a_split_that_could_be_joined_two_ways_is_never_guessed(new):
    answers = typed("4.25,2,8.50,", new)
    assert changed(answers).keys() == {"areas.2.sm", "areas.2.f_area"}
    assert all("decimal comma" in entry.reason for entry in changed(answers).values())
    assert answers.edited_givens == ()


def test_a_decimal_comma_typed_over_an_empty_unit_is_not_read_as_its_whole_part():
    assert changed(typed("Stable?,yes,,", "Stable?,0,47,"))["stable"].shown == "0,47"


def test_a_row_that_lost_a_cell_is_not_read_askew():
    entries = changed(typed("4.25,2,8.50,", "4.25,8.50,"))
    assert entries.keys() == {"areas.2.sm", "areas.2.f_area"}
    assert all("out of line" in entry.reason for entry in entries.values())


def test_a_deleted_row_is_unreadable_and_noted():
    answers = answers_in(saved_as(row for row in csv_rows() if "[1:area]" not in row))
    assert changed(answers).keys() == {"area"}
    assert isinstance(answers.entries["area"], Unreadable)
    assert "[1:area]" in answers.notes[0]


def test_a_deleted_column_is_unreadable_and_noted():
    rows = [row[:2] + row[3:] if ":areas" in row[4] else row for row in csv_rows()]
    answers = answers_in(saved_as(rows))
    assert changed(answers).keys() == {"areas.1.sm", "areas.2.sm", "areas.3.sm"}
    assert '"SM" is missing' in answers.notes[0]


def test_copies_that_disagree_are_unreadable():
    answers = answers_in(saved_as(csv_rows() + csv_rows(exam_sheet({"area": "490", "h": "60"}))))
    assert changed(answers).keys() == {"area"}
    assert answers.entries["area"].shown == "980 or 490"


@pytest.mark.parametrize(
    ("old", "new", "cell", "beside"),
    [
        ("Area,980,m²,", "Area,?,980,", "area", "980"),
        ("Area,980,m²,", "Area,?,980 m²,", "area", "980 m²"),
        ("Stable?,yes,,", "Stable?,?,yes,", "stable", "yes"),
        ("8.50,[1:areas.2],", "?,[1:areas.2],8.5", "areas.2.f_area", "8.5"),
        ("Total,,,12.25,", "Total,,12.25,?,", "areas.total.f_area", "12.25"),
    ],
)
def test_an_answer_typed_beside_its_box_is_noted(old, new, cell, beside):
    answers = typed(old, new)
    assert changed(answers) == {cell: None}
    assert f"{beside} stands beside it" in answers.notes[0]


def test_a_sheet_left_blank_earns_no_note():
    assert answers_in(saved_as(csv_rows(exam_sheet({})))).notes == ()


@pytest.mark.parametrize("text", ["?980", "? 980", "980?"])
def test_an_answer_typed_next_to_the_question_mark_is_read(text):
    answers = answers_in(with_cell("[1:area]", 1, text))
    assert answers.entries == ENTRIES
    assert "question mark" in answers.notes[0]


def reordered(tags, order, rows=None):
    """The cells of these rows change places, and their tags stay."""
    rows = rows or csv_rows()
    cells = [tagged(rows, tag)[:4] for tag in tags]
    for tag, number in zip(tags, order, strict=True):
        tagged(rows, tag)[:4] = cells[number]
    return answers_in(saved_as(rows))


STATIONS = ("[1:areas.1]", "[1:areas.2]", "[1:areas.3]")


def test_a_table_sorted_without_its_tags_is_read_by_label():
    answers = reordered(STATIONS, (2, 0, 1))
    assert (answers.entries, answers.edited_givens) == (ENTRIES, ())
    assert "changed places" in answers.notes[0]


def test_steps_sorted_without_their_tags_are_read_by_label():
    assert reordered(("[1:list]", "[1:stable]"), (1, 0)).entries == ENTRIES


def test_cells_shifted_past_their_tags_are_not_read_as_another_rows():
    entries = changed(reordered(STATIONS, (0, 0, 1)))
    assert {cell.split(".")[1] for cell in entries} == {"2", "3"}
    assert all("sorted or shifted" in entry.reason for entry in entries.values())


def test_rows_numbered_afresh_are_still_read_by_tag():
    rows = csv_rows()
    for tag, label in zip(STATIONS, ("1", "½", "0"), strict=True):
        tagged(rows, tag)[0] = label
    assert_clean(saved_as(rows))


def test_a_table_pasted_into_a_file_of_its_own_is_read():
    table = [row for row in csv_rows() if row[4].startswith("[1:areas")]
    assert changed(answers_in(saved_as(table, ";"))).keys() == {"h", "area", "list", "stable"}


def test_a_table_filled_in_a_copy_without_tags_is_noted():
    table = [row[:4] for row in csv_rows() if row[4].startswith("[1:areas")]
    steps = {cell: entry for cell, entry in ENTRIES.items() if "." not in cell}
    (note,) = answers_in(saved_as(csv_rows(exam_sheet(steps)) + table)).notes
    assert "[1:areas] are blank" in note


@pytest.mark.parametrize(
    ("tag", "text"),
    [
        ("[1:areas.1]", "1,5"),
        ("[1:areas.1]", "1.5000"),
        ("[1:areas.2]", "Apr 25"),
        ("[1=length]", "1.20E+02"),
        ("[1=density]", "1025"),
        ("[1=masses]", "10; 20,5"),
    ],
)
def test_a_reformatted_given_is_no_edit(tag, text):
    assert answers_in(with_cell(tag, 1, text)).edited_givens == ()


@pytest.mark.parametrize(
    ("tag", "text", "given"),
    [
        ("[1:areas.1]", "15", "areas.1.y"),
        ("[1:areas.1]", "-1.5", "areas.1.y"),
        ("[1:areas.2]", "", "areas.2.y"),
        ("[1=length]", "12,0", "length"),
        ("[1=masses]", "10, 25", "masses"),
    ],
)
def test_an_edited_given_is_reported(tag, text, given):
    (edit,) = answers_in(with_cell(tag, 1, text)).edited_givens
    assert (edit.id, edit.found) == (given, text)
