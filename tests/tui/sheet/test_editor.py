import pytest

from problems.errors import KeelmarkError
from tests.tui.driving import raft
from tui.sheet.editor import Editor
from tui.sheet.work import Work


@pytest.fixture
def editor():
    return Editor(Work(raft().question, {}, lambda changes: None))


def press(editor, *keys):
    for key in keys:
        editor.press(key, key if len(key) == 1 else None)


@pytest.mark.parametrize(
    ("keys", "cell"),
    [
        ("enter enter", "areas.2.sm"),
        ("enter enter enter enter", "areas.1.f_area"),
        ("tab tab tab", "areas.2.sm"),
        ("tab tab tab shift+tab", "areas.1.f_area"),
        ("down left left", "areas.1.y"),
        ("down down down down", "areas.total.f_area"),
        ("down end down", "areas.2.f_area"),
        ("up", "h"),
        ("ctrl+end enter tab", "roomy"),
    ],
)
def test_keys_move_as_in_a_spreadsheet(editor, keys, cell):
    press(editor, *keys.split())
    assert editor.cursor == cell


@pytest.mark.parametrize(
    ("keys", "text"),
    [
        ("7 enter", "7"),
        ("7 escape", "65"),
        ("delete", ""),
        ("f2 left . enter", "6.5"),
        ("f2 backspace 1 down", "61"),
        ("= 2 3 left * enter", "=2*3"),
        ("7 enter ctrl+z", "65"),
        ("7 enter ctrl+z ctrl+y", "7"),
    ],
)
def test_editing_a_filled_cell(editor, keys, text):
    press(editor, "6", "5", "up", *keys.split())
    assert editor.work.texts["h"] == text


def test_a_given_cannot_be_typed_over(editor):
    press(editor, "down", "left", "9")
    assert "The question gives this" in editor.notice
    press(editor, "enter")
    assert editor.work.texts == {}


def test_a_pasted_block_skips_givens_and_is_undone_at_once(editor):
    editor.move("areas.1.y")
    editor.paste('2\t1\t2\r\n3\t4\t"1,2"\r\n5\t\t?\r\n\t\t19\r\n7\r\n')
    assert editor.work.entries == {
        "areas.1.sm": "1",
        "areas.1.f_area": "2",
        "areas.2.sm": "4",
        "areas.2.f_area": "1,2",
        "areas.total.f_area": "19",
    }
    assert "Left out 4" in editor.notice
    press(editor, "ctrl+z")
    assert editor.work.entries == {}


def test_pasted_control_codes_do_not_reach_the_terminal(editor):
    editor.paste("\x1b[2J6")
    assert editor.work.texts["h"] == "�[2J6"


def test_fill_down_works_each_row_and_spares_the_total(editor):
    editor.move("areas.1.f_area")
    press(editor, *"=y*2", "ctrl+d")
    assert editor.work.entries == {"areas.1.f_area": 4, "areas.2.f_area": 6, "areas.3.f_area": 10}
    assert editor.cursor == "areas.total.f_area"


def test_a_click_after_an_operator_names_the_cell(editor):
    editor.move("areas.1.f_area")
    press(editor, "=")
    editor.click("areas.1.y", False)
    press(editor, "*")
    editor.click("areas.2.y", False)
    assert editor.text == "=y*areas.2.y"


def test_what_could_not_be_saved_is_saved_with_the_next_edit():
    saved, troubles = {}, ["the disk is full."]

    def save(changes):
        if troubles:
            raise KeelmarkError(troubles.pop())
        saved.update(changes)

    work = Work(raft().question, {}, save)
    work.edit({"h": "6"})
    assert work.save_error == "the disk is full."
    work.edit({"area": "38"})
    assert (saved, work.save_error) == ({"h": "6", "area": "38"}, "")
