import pytest

from tests.tui.driving import driven, issue, practising, using
from tui import keys
from tui.exam.app import ExamApp
from tui.exam.sitting import Sitting

SHORTCUTS = {name: key for name, key in vars(keys).items() if isinstance(key, keys.Shortcut)}


@pytest.mark.parametrize("name", SHORTCUTS)
def test_in_vs_code_the_key_that_is_shown_is_one_that_it_lets_through(name, monkeypatch):
    monkeypatch.setenv("TERM_PROGRAM", "vscode")
    shown = str(keys.Shortcut(*SHORTCUTS[name].keys))
    assert shown not in ("Ctrl+K", "Ctrl+Q", "Ctrl+P", "Ctrl+E", "Ctrl+F", "Ctrl+G", "Ctrl+J")
    assert shown not in ("F1", "F3", "F5", "F6", "F10", "F11")


@driven
async def test_every_action_of_the_worksheet_is_in_the_palette_and_can_be_clicked():
    async with practising() as student:
        await student.enter("6")
        bound = [one.binding for one in student.app.screen.active_bindings.values()]
        # Textual's own keys for focus and quitting do nothing here that the app's do not.
        own = [one for one in bound if one.key not in ("tab", "shift+tab", "super+c")]
        assert {one.action for one in own if not one.tooltip} == {"command_palette"}
        assert {one.tooltip for one in own if one.tooltip} <= set(student.menu)
        await student.click("Menu")
        await student.until("Undo")
        await student.click("Undo")
        await student.until("0 of 10 filled")
        await student.click("Check")
        assert "10 blank" in student.sees


@driven
async def test_an_exams_palette_hands_in_and_offers_no_help(tmp_path):
    async with using(ExamApp(Sitting(issue(tmp_path / "sheet.csv")))) as student:
        await student.press("enter")
        assert not [title for title in student.menu if "hint" in title or "Open the" in title]
        await student.press("ctrl+x")
        await student.press(*"hand")
        await student.until("Hand in Ctrl+S")
        await student.press("enter")
        await student.until("Hand in?")
