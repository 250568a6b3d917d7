import shutil

from tests.tui.driving import RAFT, RAFT_ANSWERS, driven, practising


@driven
async def test_search_finds_terms_lessons_and_problems_in_either_spelling():
    async with practising(None) as student:
        await student.press(*"metacenter")
        for found in ("Metacentre (M, KM", "Floating bodies: The metacentre", "KM of a hull"):
            assert found in student.sees
        await student.press("enter")
        assert "Lesson: Initial stability" in student.lines[0]
        assert "The righting lever" in student.lines[2]


@driven
async def test_search_finds_the_lab_but_not_for_the_symbol_l():
    async with practising(None) as student:
        await student.press("l")
        assert "The lab" not in student.sees
        await student.press("a", "b")
        assert "The lab" in student.sees


@driven
async def test_one_key_opens_the_lesson_at_the_cell_and_goes_back():
    async with practising("waterplane", seed=1) as student:
        await student.press("enter", "ctrl+end", "up", "ctrl+e")
        assert "Second moments" in student.lines[2]
        await student.press("right")
        assert "The other rules" in student.lines[2]
        await student.press("ctrl+o")
        assert "Properties of a waterplane worked example" in student.sees
        await student.press("escape")
        await student.press("ctrl+e")
        assert "seed 1" in student.sees


@driven
async def test_an_instructors_lesson_is_shown_as_text(tmp_path):
    shutil.copy(RAFT, tmp_path)
    lesson = "# Rafts\nRafts [red]float\x1b[2J.\n## Steps\n<!-- for: h -->\nHalve it.\n![x](a.png)"
    (tmp_path / "rafts.md").write_text(lesson, encoding="utf-8")
    async with practising(tmp_path / "raft.toml") as student:
        await student.press("ctrl+e")
        assert "Steps Halve it." in student.sees
        assert '"a.png" cannot be drawn' in student.sees
        await student.press("left")
        assert "Rafts [red]float" in student.sees
        assert "\x1b" not in student.sees


@driven
async def test_the_glossary_narrows_as_one_types():
    async with practising(None) as student:
        await student.choose("Open the glossary")
        await student.press(*"tpc")
        assert "The weight that sinks her one centimetre" in student.sees
        assert "Amidships" not in student.sees


@driven
async def test_keys_and_clicks_move_the_lab():
    async with practising(None) as student:
        await student.choose("Open the lab")
        assert "GM 2.00" in student.sees.replace("\u00a0", " ")
        before = student.lines[1:15]
        await student.press("down", "pageup", "right")
        assert "GM 1.40" in student.sees.replace("\u00a0", " ")
        assert student.lines[1:15] != before
        await student.click("▸")
        assert "21°" in student.sees
        await student.press("tab", "tab")
        assert "by the head" in student.sees


@driven
async def test_the_course_fades_from_worked_to_free_working():
    async with practising(RAFT.parent) as student:
        await student.choose("Open the course")
        await student.press("enter")
        assert "worked example" in student.sees
        assert "The length over the [number]" in student.sees
        await student.press("ctrl+n")
        assert "later cells blank" in student.sees
        left = student.app.screen.attempt.asked
        assert "h" not in left and "area" in left
        await student.press("enter", "ctrl+home", "pageup", "9")
        assert "This one is worked for you" in student.sees
        await student.press("ctrl+home")
        await student.enter(*RAFT_ANSWERS[-len(left) :])
        lines = "h = 12 / 2 = 6", "Sum = 1 x 2 + 4 x 3 + 1 x 5 = 19", "A = 6 / 3 x 19 = 38"
        for step, answers in (("all blank", RAFT_ANSWERS), ("free working", lines)):
            await student.press("ctrl+k")
            assert f"takes the next step: {step}" in student.sees
            await student.press("ctrl+n")
            await student.enter(*answers)
        await student.press("tab")
        await student.enter("6", "38", "yes")
        await student.press("ctrl+k")
        assert "Full marks, unaided: mastered" in student.sees
        await student.press("escape")
        assert "✓ mastered ●●●●" in student.sees


@driven
async def test_the_course_says_what_each_topic_needs():
    async with practising(None, size=(160, 50)) as student:
        await student.choose("Open the course")
        assert "3. Initial stability needs 2. Floating bodies" in student.sees


@driven
async def test_a_mistake_of_principle_brings_a_drill_on_that_step():
    async with practising() as student:
        await student.enter("4")
        await student.press("ctrl+k")
        assert "Error of principle" in student.sees
        await student.press("ctrl+u")
        assert "2 to go · 0 of 1 filled" in student.sees
        await student.enter("6")
        await student.press("ctrl+k", "ctrl+k")
        await student.press("escape")
        await student.press("escape")
        await student.click("Drill: A raft")
        assert "1 to go" in student.sees
        await student.enter("6")
        await student.press("ctrl+k")
        assert "the drill is done" in student.sees
        await student.press("escape")
        assert "Drill:" not in student.sees
        assert "0 of 1 mastered" in student.sees


@driven
async def test_the_first_start_offers_a_tour_that_records_nothing():
    async with practising(None) as student:
        assert "Take the one-minute tour" in student.sees
        await student.press("enter")
        await student.enter("=w*d", "=Delta/M")
        assert "tour, 3 of 6" in student.sees
        await student.press("ctrl+k")
        assert "✓ 1 correct, ✗ 1 wrong" in student.sees
        assert "Ctrl+E explains this step." in student.sees
        assert "Drill the step that went wrong" not in student.menu
        await student.press("ctrl+g", "ctrl+e")
        assert "Shifting a weight" in student.sees
        await student.press("escape")
        assert "That is all" in student.sees
        await student.press("escape")
        assert "one-minute tour" not in student.sees
        assert student.app.history.records() == []
