"""The whole bank as a site, on a phone. Python is slow to start, so the tests share one visit."""

import json
import random
from pathlib import Path

import pytest
from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.support.wait import WebDriverWait

import keelmark
from grader.authoring.simulation.student import slip_from, work
from grader.platforms.web.site_folder import write_site
from grader.platforms.web.static_site import build_site
from problems.catalogue import bank_ids
from problems.generate import frozen_variant
from problems.question import WORKING
from tests.browser import needs_browser, set_screen
from tests.grader.platforms.web.own_lines import (
    RIGHT,
    RIGHT_RESULTS,
    SHIFT,
    SLIPPED,
    SLIPPED_RESULTS,
    feedback_shown,
    lines_of,
    margin_of,
    press_button,
)
from tests.grader.platforms.web.visiting import PATIENCE, hosted

pytestmark = needs_browser

TRUSS = Path(__file__).parents[4] / "examples" / "roof-truss" / "roof-truss.toml"
STORED = Path(__file__).with_name("samples") / "browser-format-1.json"
HOSTILE = "\"'></title></script><img src=x onerror=window.ran=1><b id=planted>$page" + "W" * 60
OWN = """
format = 2
id = "own"
title = TEXT
topic = TEXT
statement = TEXT
[given]
x = { options = [7], label = TEXT }
[[part]]
id = "a"
prompt = TEXT
[[step]]
id = "twice"
part = "a"
label = TEXT
method = TEXT
formula = "2 * x"
[[step]]
id = "pick"
part = "a"
options = [TEXT, "High", "Low"]
formula = "if(twice > 1, 'High', 'Low')"
""".replace("TEXT", json.dumps(HOSTILE))


@pytest.fixture(scope="module")
def host(scripts, tmp_path_factory):
    folder = tmp_path_factory.mktemp("own")
    (folder / "own.toml").write_text(OWN, encoding="utf-8")
    (folder / "lesson.md").write_text(f"# {HOSTILE}\n\n{HOSTILE}\n## {HOSTILE}", encoding="utf-8")
    problems = [*bank_ids(), str(TRUSS), str(folder / "own.toml")]
    write_site(build_site(problems, variants=1), folder / "site")
    with hosted(folder / "site") as host:
        yield host


@pytest.fixture
def student(phone, host):
    if not phone.browser.current_url.startswith(host.address):
        phone.browser.get(host.address)
    phone.go()
    phone.run("localStorage.clear()")
    yield phone
    assert (phone.warnings, phone.browser.get_log("browser")) == ("", [])


@pytest.fixture
def without_python(phone, host):
    """At an address that no service worker has seen, where Python never arrives."""
    with hosted(host.folder) as slow:
        slow.gives_python.clear()
        phone.browser.get(slow.address)
        yield phone
        phone.browser.get("about:blank")
    phone.browser.get_log("browser")


def saved(student, problem):
    return json.loads(student.run(f"return localStorage['keelmark 1 / work {problem}']"))[0]


def simulated_sheet(variant, dice):
    cell = dice.choice(list(variant.answers))
    mistakes = [id for id in variant.mistakes if id in variant.worksheet.mistakes]
    typed = work(variant) | work(
        variant,
        figures=dice.choice([2, 3, 4, 6]),
        carry_rounded=dice.random() < 0.5,
        mistake=dice.choice([None, *mistakes[:2]]),
        slips=dice.choice([None, {cell: slip_from(variant, cell)}]),
    )
    numbers = [id for id in typed if not isinstance(variant.answers[id], bool)]
    typed[dice.choice(numbers)] = dice.choice(["", "?", "1/3", "−4,5", "12 m", "2 aft"])
    return typed


def test_every_key_gets_full_marks_and_simulated_sheets_get_the_scores_of_the_api(student):
    dice, verdicts = random.Random(1), set()
    for problem in bank_ids():
        variant = keelmark.generate(problem, seed=1)
        student.go(problem)
        student.check(work(variant))
        assert saved(student, problem)["score"] == pytest.approx(variant.out_of), problem
        for sheet in (simulated_sheet(variant, dice), simulated_sheet(variant, dice)):
            student.check(sheet)
            report = keelmark.mark(variant, sheet)
            assert saved(student, problem)["score"] == report.score, (problem, sheet)
            assert student.verdicts == {id: cell.verdict for id, cell in report.cells.items()}
            verdicts |= {cell.verdict for cell in report.cells.values()}
        assert student.run("return document.documentElement.scrollWidth") == 360, problem
        assert student.count("figure svg") == bool(variant.question.figure), problem
    assert verdicts == set(keelmark.Verdict)


def test_a_look_up_follows_through_to_a_row_that_only_the_booklet_has(student):
    variant = keelmark.generate("table-trim", seed=1)
    mass, far = "final_displacement", variant.ship.hydrostatics.displacements[-2]
    sheet = work(variant.on_whole_booklet, slips={mass: far})
    assert len(keelmark.mark(frozen_variant(variant.template, variant.givens), sheet).slips) > 1
    student.go("table-trim")
    student.check(sheet)
    assert [id for id, verdict in student.verdicts.items() if verdict == "wrong"] == [mass]
    student.click("booklet")
    student.wait("panel.open")
    assert f"{far:.0f}" in student.text("#panel") and f"{far:.0f}" not in student.text("#sheet")
    student.close_panel()


def test_a_slip_is_priced_and_help_puts_off_mastery(student):
    variant = keelmark.generate("box-stability", seed=1)
    first = next(iter(variant.answers))
    sheet = work(variant, slips={first: variant.answers[first] * 10})
    (error,) = keelmark.mark(variant, sheet).errors
    student.go("box-stability")
    student.check(sheet)
    assert student.text("#feedback .wrong").startswith(f"−{round(error.cost, 2):g} Slip")
    assert "Slip" in student.text("#note")
    for level, name in enumerate(("Meaning", "Formula", "Numbers", "Value"), 1):
        student.click("hint")
        assert student.count("#note b") == level and f"{name}: " in student.text("#note")
    student.check(work(variant))
    assert "Full marks, with 1 answer revealed" in student.text("#standing")
    student.click("again")
    assert student.answers == {}
    student.check(work(variant))
    assert "mastered" in student.text("#standing")
    student.go()
    student.wait("document.querySelector('[href=\"#box-stability\"] .is-done')")
    assert f"mastered 1 of {len(bank_ids()) + 2}" in student.text(".lead")


def test_mastery_outlasts_a_later_check_a_hint_and_the_solution(student):
    variant = keelmark.generate("box-stability", seed=1)
    first = next(iter(variant.answers))
    student.go("box-stability")
    student.check(work(variant))
    student.type(first, "999")
    student.click("check")
    assert student.verdicts[first] == "wrong"
    assert "already mastered" in student.find("#standing").text
    for _ in range(4):
        student.click("hint")
    student.click("solution")
    student.close_panel()
    student.check(work(variant))
    assert "already mastered" in student.find("#standing").text
    student.click("again")
    # Or the list would first show what Python said earlier.
    student.run("delete localStorage['keelmark 1 / progress']")
    student.go()
    student.wait("document.querySelector('[href=\"#box-stability\"] .standing').textContent")
    assert student.find('[href="#box-stability"] .standing').text == "✓ mastered"


def open_pad(student):
    student.go(SHIFT)
    press_button(student, "#switch")
    press_button(student, "#lines")


def test_a_check_marks_the_students_own_lines_in_place_until_they_change(student):
    open_pad(student)
    words = "<b>I take moments</b> 🚢 about the centreline, since the weight is already aboard"
    student.fill({WORKING: f"\n{words}\n🚢 {SLIPPED}", **SLIPPED_RESULTS})
    student.press(Keys.ENTER, holding=Keys.CONTROL)
    student.wait("!result.hidden")
    assert margin_of(student) == ["", "", "✗", "→", "→", "→"]
    assert student.find("#rows mark").text == "421.8" and student.count("#rows b") == 0
    (feedback,) = feedback_shown(student)
    assert feedback.startswith("Slip (−")
    assert student.browser.switch_to.active_element.accessible_name.startswith("Line 3, ")

    student.press(Keys.ENTER)
    assert feedback_shown(student) == [] and feedback in student.find("#note").text
    # The lines wrap, and the text area needs just the room that the marked rows take.
    heights = student.run("return [lines.scrollHeight, rows.offsetHeight]")
    assert heights[0] == heights[1] > 6 * student.find("#rows .row").size["height"]
    student.press(Keys.BACKSPACE * 4, "12.8", Keys.ENTER)
    assert margin_of(student) == ["", "", "", "", "→", "→", "→"]
    assert student.count("#rows mark") == 0
    student.press(Keys.DOWN)
    student.wait("note.textContent.startsWith('At your last check: Follow-through')")

    student.check({WORKING: RIGHT, **RIGHT_RESULTS})
    assert margin_of(student) == ["✓"] * 4 and "mastered" in student.find("#standing").text


def test_the_calculator_offers_a_value_and_leaves_ones_own_alone(student):
    open_pad(student)
    student.press("GM = 7.4 - 6.8 =")
    student.wait_for("#offer")
    assert student.find("#offer").text == "0.6" and lines_of(student) == "GM = 7.4 - 6.8 ="
    student.press(" 0.60 m", Keys.ENTER, "86 x 4.8 =", Keys.ENTER, "12")
    student.wait("lines.value.includes('412.8')")
    for sign in ("×", "(", ")"):
        student.tap(student.browser.find_element("xpath", f"//*[@id='signs']/*[.='{sign}']"))
        student.wait(f"lines.value.endsWith('{sign}')")
    student.press(Keys.LEFT, "1 + 2", Keys.END, " = ")
    student.wait_for("#offer")
    student.tap(student.find("#offer"))
    student.wait("lines.value.endsWith('36')")
    assert lines_of(student) == "GM = 7.4 - 6.8 = 0.60 m\n86 x 4.8 = 412.8\n12×(1 + 2) = 36"
    student.press("z", holding=Keys.CONTROL)
    student.press(Keys.ENTER, holding=Keys.SHIFT)
    student.press("5/0 =", Keys.ENTER)
    student.wait("note.textContent.startsWith('Line 4: ')")
    assert lines_of(student).endswith("12×(1 + 2) = \n5/0 =\n")
    student.press(Keys.LEFT)
    student.wait("!note.textContent.includes('division by zero')")
    student.press(Keys.RIGHT)
    student.wait("note.textContent.includes('division by zero')")


def test_own_lines_follow_the_boxes_and_a_hint_names_the_next_step(student):
    student.go(SHIFT)
    student.check(boxes := work(keelmark.generate(SHIFT, seed=1)))
    press_button(student, "#last-stage")
    assert student.answers == {} and "Heeling moment" not in student.find("#sheet").text
    student.type(WORKING, "I take moments")
    press_button(student, "#hint")
    assert student.find("#note").text.startswith("Next step: Heeling moment.\nMeaning: ")
    press_button(student, "#switch")
    assert student.answers == boxes
    press_button(student, "#switch")
    assert student.answers == {WORKING: "I take moments"}
    student.wait("note.textContent.includes('Meaning: ')")
    for _ in range(3):
        press_button(student, "#hint")
    student.check({WORKING: RIGHT, **RIGHT_RESULTS})
    assert "earns nothing: Heeling moment" in student.find("#standing").text


def test_every_table_of_the_booklet_opens_by_tap_click_and_key(without_python):
    student = without_python
    student.go("table-trim")
    student.find("#booklet").click()
    student.wait("panel.open")
    sections = student.browser.find_elements("css selector", "#panel details")
    assert len(sections) > 2
    for section in sections:
        heading, table = (section.find_element("tag name", tag) for tag in ("summary", "table"))
        assert not table.is_displayed()
        student.tap(heading)
        WebDriverWait(table, PATIENCE, 0.05).until(lambda table: table.is_displayed())
        heading.click()
        assert not table.is_displayed()
        student.press(Keys.ENTER)
        assert table.is_displayed()
        student.press(Keys.SPACE)
        assert not table.is_displayed()

    drag = ActionChains(student.browser, duration=0).click_and_hold(student.find("#panel-title"))
    drag.w3c_actions.pointer_action.move_to_location(180, 5)
    drag.release().perform()
    assert student.find("#panel").is_displayed()
    ActionChains(student.browser, duration=0).click().perform()
    assert not student.find("#panel").is_displayed()


def test_undo_takes_back_a_whole_paste_and_then_the_typing_before_it(without_python):
    student = without_python
    student.go("waterplane")
    (table,) = keelmark.generate("waterplane", seed=1).question.tables
    (a, b), (c, d), (e, _) = ([cell.id for cell in row.cells[1:3]] for row in table.rows[:3])
    student.type(e, "31")
    student.type(d, "42")
    student.type(a)
    student.paste("5\t6\r\n7\t8\r\n")
    pasted = {a: "5", b: "6", c: "7", d: "8", e: "31"}
    assert student.answers == pasted
    for expected in ({d: "42", e: "31"}, {e: "31"}, {}, {}):
        student.press("z", holding=Keys.CONTROL)
        assert student.answers == expected
    student.press("y", "y", "y", holding=Keys.CONTROL)
    assert student.answers == pasted

    student.type(e, "1", Keys.END)
    student.paste("9")
    student.find("#minus").click()
    assert student.answers[e] == "-19"
    student.press(Keys.ESCAPE)
    for expected in ("19", "1", "31"):
        student.press("z", holding=Keys.CONTROL)
        assert student.answers == pasted | {e: expected}
    student.press("z", holding=Keys.CONTROL)
    student.reload()
    assert student.answers == {d: "42", e: "31"}


@pytest.mark.parametrize("is_asleep", [False, True])
def test_a_second_tab_never_puts_older_work_over_newer(without_python, is_asleep):
    student = without_python
    first, second, third, *_ = keelmark.generate("buoy", seed=1).answers
    student.go("buoy")
    student.type(first, "1")
    address = student.browser.current_url
    with student.other_tab() as turn_to:
        if is_asleep:
            # A tab that the browser has put to sleep is told nothing.
            deaf = "addEventListener('storage', (event) => event.stopImmediatePropagation())"
            student.browser.execute_cdp_cmd(
                "Page.addScriptToEvaluateOnNewDocument", {"source": deaf}
            )
        student.browser.get(address)
        student.wait_for("#sheet [name]")
        turn_to(0)
        student.type(first, "2")
        student.type(second, "3")
        turn_to(1)
        student.wait("localStorage['keelmark 1 / work buoy'].includes('\"2\",\"3\"')")
        student.type(third, "4")
        assert student.answers == {first: "2", second: "3", third: "4"}
    student.wait("[...sheet.elements].some(box => box.value === '4')")
    student.press("z", holding=Keys.CONTROL)
    student.reload()
    assert student.answers == {first: "2", second: "3", third: "4"}


def test_the_solution_sets_the_students_values_beside_the_right_ones(student):
    student.go("waterplane-area")
    student.fill({"areas.1.sm": "1", "areas.2.sm": "7"})
    student.click("solution")
    student.confirm()
    cells = "[...panel.querySelectorAll('tbody small')].map(small => small.parentNode.innerText)"
    assert student.run(f"return {cells}") == ["0\nyours", "1\n1\xa0✓", "1\nyours", "4\n7\xa0✗"]
    student.close_panel()


def test_the_glossary_is_searched_in_either_spelling(student):
    student.find(".home .tools button").click()
    student.wait("panel.open")
    for typed, term in (("metacenter", "Metacentre"), ("true mean draught", "True mean draft")):
        student.find("#panel input").clear()
        student.find("#panel input").send_keys(typed)
        assert student.text(".terms div:not([hidden]) dt").startswith(term)
    student.close_panel()


def test_pictures_choices_words_and_steps_that_a_person_marks(student):
    variant = keelmark.generate(TRUSS, seed=1)
    student.go("roof-truss")
    student.wait("sheet.querySelector('img').naturalWidth")
    assert student.find("#sheet img").get_attribute("alt").startswith("A triangle ABC")
    assert student.box("member").get_attribute("inputmode") is None
    numbers = {id: str(variant.answers[id]) for id in ("force", "member", "usage")}
    student.fill({**numbers, "flatter": "It grows.\nThe arm is less.", "joint": "drawn"})
    options = student.browser.find_elements("css selector", ".options li")
    right = next(one for one in options if one.text[3:] == variant.answers["verdict"])
    student.run("arguments[0].scrollIntoView({block: 'center'})", right)
    right.click()
    student.click("check")
    assert student.text("#marks") == "6 of 6 marks"
    assert "Left out: 4 marks" in student.text("#feedback")
    student.click("solution")
    assert "resisted by a couple" in student.text("#panel")
    assert "Yours: It grows.\nThe arm is less." in student.run("return panel.innerText")
    student.close_panel()


def test_authors_and_students_text_stays_text(student):
    def is_text(selector):
        is_narrow = student.run("return document.documentElement.scrollWidth") == 360
        return is_narrow and HOSTILE in student.text(selector) and not student.count("#planted")

    assert is_text("main")
    student.go("own")
    assert all(map(is_text, ("h1", ".statement p", ".data", ".part h2", "label", ".options")))
    options = student.run("return [...sheet.querySelectorAll('li')].map(one => one.textContent)")
    pick = next(option[0] for option in options if option[3:] == "High")
    student.check({"twice": "<b id=planted>", "pick": pick})
    assert student.verdicts == {"twice": "unreadable", "pick": "correct"}
    student.click("hint")
    student.click("hint")
    assert is_text("#feedback") and is_text("#note")
    student.click("solution")
    student.confirm()
    assert is_text("#panel-body")
    assert student.text(".yours") == "Yours: <b id=planted>\xa0?"
    student.close_panel()
    student.click("lesson")
    student.wait("panel.open")
    assert is_text("#panel-title") and "<b id=planted>" in student.text("#panel-body")
    student.close_panel()


@pytest.mark.parametrize(("scheme", "width"), [("light", 360), ("dark", 1280)])
def test_axe_finds_no_fault(student, scripts, scheme, width):
    def faults():
        found = "axe.run({resultTypes: ['violations']}).then(all => arguments[0](all.violations))"
        violations = student.browser.execute_async_script(found)
        return [(one["id"], one["nodes"][0]["html"]) for one in violations]

    features = [{"name": "prefers-color-scheme", "value": scheme}]
    student.browser.execute_cdp_cmd("Emulation.setEmulatedMedia", {"features": features})
    set_screen(student.browser, width, 740, is_touch=True)
    student.run(scripts["axe"])
    assert faults() == []
    student.go("roof-truss")
    assert faults() == []
    student.go("table-trim")
    variant = keelmark.generate("table-trim", seed=1)
    first, *_, last = variant.answers
    student.check(work(variant, slips={first: slip_from(variant, first)}) | {last: "?"})
    student.click("hint")
    assert faults() == []
    student.click("solution")
    assert faults() == []
    student.confirm()
    assert faults() == []
    student.close_panel()
    for button in ("lesson", "booklet"):
        student.click(button)
        student.wait("panel.open")
        student.run("panel.querySelector('summary')?.click()")
        assert faults() == []
        student.close_panel()
    open_pad(student)
    student.check({WORKING: SLIPPED, **SLIPPED_RESULTS})
    assert faults() == []
    set_screen(student.browser, 360, 740, is_touch=True)


def test_after_one_visit_work_and_marking_go_on_offline(student, host):
    student.go("buoy")
    student.fill(sheet := work(keelmark.generate("buoy", seed=1)))
    student.wait("!offline.hidden")
    assert {path.split("/")[1] for path in host.asked} == {
        *("", "index.html", "keelmark-files", "keelmark-offline.js")
    }
    host.is_down = True
    try:
        student.browser.refresh()
        student.wait_for("#sheet [name]")
        assert student.answers == sheet
        student.go("grounding")
        student.check(work(keelmark.generate("grounding", seed=1)))
        assert "mastered" in student.text("#standing")
    finally:
        host.is_down = False
        student.browser.get_log("browser")


def test_keys_move_as_in_a_spreadsheet_before_python_has_loaded(without_python):
    student = without_python
    student.go("waterplane")
    (table,) = keelmark.generate("waterplane", seed=1).question.tables
    grid = [[cell.id for cell in row.cells[1:3]] for row in table.rows[:2]]
    student.run("arguments[0].focus()", student.box(grid[0][0]))
    student.press("1", Keys.ENTER, "4", Keys.TAB, "-2.5", Keys.UP)
    assert student.answers == {grid[0][0]: "1", grid[1][0]: "4", grid[1][1]: "-2.5"}
    assert student.focus == grid[0][1]
    student.press(Keys.TAB, holding=Keys.SHIFT)
    assert student.focus == grid[0][0]
    student.run("""
        const clipboardData = new DataTransfer();
        clipboardData.setData("text/plain", "5\\t6\\r\\n7\\t8\\r\\n");
        document.activeElement.dispatchEvent(new ClipboardEvent("paste", {clipboardData}))""")
    assert student.answers == dict(zip([*grid[0], *grid[1]], "5678", strict=True))
    student.press(Keys.ESCAPE, Keys.ENTER)
    assert "half ordinates" in student.text("#panel[open]")
    assert student.text("#loading") == "Loading the marker"


def test_own_lines_outlast_a_reload_and_reach_another_tab(without_python):
    student = without_python
    open_pad(student)
    address = student.browser.current_url
    student.press("one", Keys.ENTER, "two")
    student.reload()
    assert lines_of(student) == "one\ntwo"
    with student.other_tab() as front:
        student.browser.get(address)
        student.wait_for("#lines")
        student.run("lines.focus()")
        student.press(Keys.HOME, holding=Keys.CONTROL)
        student.paste("a\tb\u2028")
        student.press("x", Keys.END)
        student.press("z", holding=Keys.CONTROL)
        student.press("y")
        front(0)
        student.wait("rows.children.length === 3 && lines.value.includes('y')")
        assert lines_of(student) == "a\tb\nyone\ntwo"


def test_numbers_that_are_begun_in_boxes_are_not_given_again_in_own_lines(
    phone, tmp_path, monkeypatch
):
    def givens():
        return phone.find(".data").text

    monkeypatch.setattr("grader.platforms.web.static_site.runtime_files", lambda *_: {})
    write_site(build_site([SHIFT], variants=2), tmp_path)
    with hosted(tmp_path) as host:
        host.gives_python.clear()
        phone.browser.get(host.address)
        phone.wait_for("#sheet input")
        first = givens()
        press_button(phone, "#switch")
        assert phone.find("#lines").is_displayed() and givens() == first
        press_button(phone, "#switch")
        phone.type("moment", "1")
        assert givens() == first
        press_button(phone, "#switch")
        assert phone.find("#lines").is_displayed() and givens() != first
        phone.browser.get("about:blank")
    phone.browser.get_log("browser")


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("1\n" * 401, "401 lines, and the limit is 400"),
        ("1 " * 10_001, "20,002 characters, and the limit is 20,000"),
    ],
    ids=["lines", "characters"],
)
def test_working_past_the_limit_is_kept_whole_and_is_not_checked(without_python, text, said):
    student = without_python
    open_pad(student)
    student.paste(text)
    assert lines_of(student) == text and said in student.find("#use").text
    press_button(student, "#check")
    assert said in student.find("#note").text and not student.find("#result").is_displayed()
    student.press("z", holding=Keys.CONTROL)
    assert lines_of(student) == "" and not student.find("#use").is_displayed()


def test_a_phones_keypad_has_a_minus_and_a_point(without_python):
    student = without_python
    student.go("buoy")
    box = student.find("#sheet input")
    student.run("arguments[0].focus()", box)
    assert box.get_attribute("inputmode") == "decimal"
    student.press("3")
    student.find("#point").click()
    student.press("5")
    student.find("#minus").click()
    assert box.get_property("value") == "-3.5"
    assert student.find("#check").rect["x"] + student.find("#check").rect["width"] <= 360


def test_work_that_the_first_format_stored_opens(without_python):
    student = without_python
    student.run("Object.assign(localStorage, arguments[0])", json.loads(STORED.read_bytes()))
    student.go("box-stability")
    assert sorted(student.answers.values()) == ["2,1 m", "4.2"]
    assert student.warnings == ""


def test_a_full_store_is_warned_of_and_the_work_is_saved_once_there_is_room(without_python):
    student = without_python
    student.go("buoy")
    student.run("""
        for (let size = 1 << 23, at = 0; size; ) {
          try { localStorage[`other ${at++}`] = "x".repeat(size) } catch { size >>= 1 }
        }""")
    cell = student.find("#sheet input").get_attribute("name")
    student.fill({cell: "1" * 100})
    assert "not being saved" in student.warnings
    student.run("localStorage.clear()")
    student.fill({cell: "12"})
    assert student.warnings == "" and saved(student, "buoy")["answers"][0] == "12"


def test_a_forbidden_store_is_warned_of_at_once(without_python):
    student, send = without_python, without_python.browser.execute_cdp_cmd
    source = "Object.defineProperty(window, 'localStorage', {get() { throw new DOMException() }})"
    added = send("Page.addScriptToEvaluateOnNewDocument", {"source": source})
    student.browser.refresh()
    send("Page.removeScriptToEvaluateOnNewDocument", added)
    student.wait_for(".problems")
    assert "not being saved" in student.warnings


def test_a_marker_that_cannot_be_loaded_says_so_and_is_tried_again(phone, host):
    with hosted(host.folder) as broken:
        broken.refuses = ".wasm"
        phone.browser.get(f"{broken.address}#buoy")
        phone.wait("warnings.textContent.includes('could not be loaded')")
        broken.refuses = ""
        phone.check(work(keelmark.generate("buoy", seed=1)))
        assert phone.warnings == "" and "mastered" in phone.text("#standing")
        phone.browser.get("about:blank")
    phone.browser.get_log("browser")
