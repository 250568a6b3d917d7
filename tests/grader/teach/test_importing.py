"""The Import screen. The workbooks are invented, and their saved values are worked by hand."""

import io
import shutil
from pathlib import Path

import pytest
import xlsxwriter

from grader.authoring.check.checkup import check_template
from grader.authoring.check.findings import Checkup, Finding
from grader.course import imported_problem
from grader.exams.building import build_exam
from problems.catalogue import open_problem
from problems.generate import draw_variant, own_variant
from tests.browser import axe_faults, needs_browser
from tests.grader.teach.running_app import QuickApp, in_browser

SAMPLES = Path(__file__).parents[1] / "authoring" / "workbook" / "samples"
CHOICES = Path(__file__).parents[1] / "course" / "samples" / "box-1.choices.json"
MASS = "B6*B4", 1134.3675
IMPORT = "assignments/one/import"
BOX = {"A1": "Length (m)", "B1": 42.5, "A2": "Breadth (m)", "B2": 8.4, "A3": "Draft (m)", "B3": 3.1}
BOX |= {"A5": "Area (m2)", "B5": ("B1*B2", 357), "A6": "Volume (m3)", "B6": ("B5*B3", 1106.7)}
BOX |= {"A7": "KB (m)", "B7": ("B3/2", 1.55)}


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """Of the one assignment."""
    (tmp_path / "course.toml").write_text('[[assignment]]\nfolder = "one"\n')
    (tmp_path / "one").mkdir()
    (tmp_path / "one" / "exam.toml").write_text('# Mine.\nformat = 2\ntitle = "One"\n')

    def briefly(template, progress):
        return check_template(template, 24, progress)

    monkeypatch.setattr(imported_problem, "check_template", briefly)
    return tmp_path / "one"


@pytest.fixture
def app(folder):
    return QuickApp(folder.parent)


def workbook(**tabs):
    """A pair is a formula and its value."""
    with xlsxwriter.Workbook(content := io.BytesIO()) as book:
        for name, cells in tabs.items():
            sheet = book.add_worksheet(name)
            for cell, value in cells.items():
                if isinstance(value, tuple):
                    sheet.write_formula(cell, value[0], None, value[1])
                else:
                    sheet.write(cell, value)
    return content.getvalue()


def dropped(app, cells=BOX, name="box.xlsx", **tabs):
    content = cells if isinstance(cells, bytes) else workbook(Work=cells, **tabs)
    return app.get(IMPORT).drop("workbook", (name, content))


def at(app, cell, name="box", **more):
    return app.get(IMPORT, query_string={"workbook": name, "cell": cell, **more})


def cells(page, role):
    return [tag["data-cell"] for tag in page.soup.select(f"#cells .{role}")]


def template(folder, name="box"):
    return open_problem(str(folder / "problems" / f"{name}.toml"))


def test_choices_become_the_problem_and_the_workbook_is_unaltered(app, folder):
    page = dropped(app, content := workbook(Work=BOX))
    assert cells(page, "varied") == ["B1", "B2", "B3"]
    assert cells(page, "asked") == ["B5", "B6", "B7"]
    at(app, "B1").press("Apply", how="range", low="60", high="70", step="2,5")
    at(app, "B2").press("Apply", how="fixed")
    at(app, "B3").press("Apply", how="percent", percent="10")
    at(app, "B5").press("Leave this out")
    at(app, "B7").press("Leave this out")
    page = at(QuickApp(folder.parent), "")
    assert [cells(page, role) for role in ("fixed", "worked", "asked", "left-out")] == [
        ["B2"], ["B5"], ["B6"], ["B7"]
    ]  # fmt: skip
    page = page.press("Add to the paper")
    assert "problem=1" in page.url
    made = template(folder)
    variants = [draw_variant(made, seed) for seed in range(30)]
    assert {variant.givens["length"] for variant in variants} == {60, 62.5, 65, 67.5, 70}
    for variant in variants:
        length, draft = variant.givens["length"], variant.givens["draft"]
        assert 2.79 <= draft <= 3.41
        assert [box.id for box in variant.question.boxes] == ["volume"]
        assert variant.key["volume"] == pytest.approx(length * 8.4 * draft)
    assert (folder / "problems" / "box.xlsx").read_bytes() == content


def test_importing_again_adds_nothing_twice_and_asks_before_losing_an_edit(app, folder):
    first, second = dropped(app), at(app, "")
    first.press("Add to the paper")
    second.press("Add to the paper")
    assert "On the paper" in at(app, "").text
    path = folder / "problems" / "box.toml"
    path.write_text(edited := path.read_text("utf-8").replace('"Volume"', '"Hull"'), "utf-8")
    page = at(app, "B7").press("Leave this out")
    assert "Tick the box" in page.press("Update the problem").text
    assert path.read_text("utf-8") == edited
    page = at(app, "")
    page.press("Update the problem", replaces=page.soup.find(attrs={"name": "replaces"})["value"])
    assert [step.id for step in template(folder).file.step] == ["area", "volume"]
    assert path.with_name("box-edited-1.toml").read_text("utf-8") == edited
    exam = (folder / "exam.toml").read_text()
    assert exam.startswith("# Mine.")
    assert exam.count("problems/box.toml") == 1


def test_a_paper_in_imperial_units_can_take_a_workbook(app, folder):
    (folder / "exam.toml").write_text('format = 2\ntitle = "One"\nunits = "imperial"\n')
    dropped(app).press("Add to the paper")
    assert build_exam(folder / "exam.toml", 1, folder / "exam", pdf=False, workers=1).added == 1


def test_a_stale_tab_keeps_the_other_tabs_choices_and_cannot_finish_unseen(app, folder):
    stale = dropped(app)
    first, second = at(app, "B1"), at(app, "B2")
    first.press("Apply", how="fixed")
    assert cells(second.press("Apply", how="fixed"), "fixed") == ["B1", "B2"]
    assert "changed in another tab" in stale.press("Add to the paper").text
    assert not (folder / "problems" / "box.toml").exists()
    assert cells(at(app, "B1").press("Go back"), "fixed") == ["B2"]
    assert cells(at(app, "").press("Undo all"), "fixed") == []


@pytest.mark.parametrize(
    ("typed", "field"),
    [
        ({"low": "50", "high": "40"}, "high"),
        ({"low": "40 m"}, "low"),
        ({"high": "1,025"}, "high"),
        ({"step": "0"}, "step"),
        ({"how": "percent", "percent": "nan"}, "percent"),
        ({"how": "options", "options": "12"}, "options"),
    ],
)
def test_a_faulty_range_comes_back_at_its_field(app, typed, field):
    dropped(app)
    page = at(app, "B1").press("Apply", typed)
    (faulty,) = page.soup.select("[aria-invalid]")
    assert (faulty["name"], faulty["value"]) == (field, typed[field])


def test_a_fault_is_shown_at_its_cell_which_can_be_left_out(app):
    odd = {"A8": "Odd", "B8": ("BESSELJ(B7,1)", 0.56), "A9": "Twice", "B9": ("B8*2", 1.12)}
    page = dropped(app, BOX | odd, Other={"A1": "<script>"})
    assert cells(page, "faulty") == ["B8"]
    assert "no function BESSELJ" in page.text
    assert "--ask" not in page.text
    assert "Add to the paper" not in page.text
    page = page.follow("Cell Work!B8").press("Leave this out, with")
    assert cells(page, "left-out") == ["B8", "B9"]
    assert page.follow("Other").all("#cells tbody td") == ["<script>"]


def test_a_key_that_guesses_would_pass_is_not_added(app, folder):
    check = {"A8": "Is it long?", "B8": ('IF(B1>B2,"yes","no")', "yes")}
    dropped(app, BOX | check)
    page = at(app, "B8").press("Ask only").press("Add to the paper")
    assert "A sheet of guesses would earn too many marks" in page.all(".notice.fault")[0]
    assert not (folder / "problems" / "box.toml").exists()
    assert "box" not in (folder / "exam.toml").read_text()


def test_the_key_checks_faults_are_marked_until_the_choices_change(app, monkeypatch):
    def finding_one(template, progress):
        line = template.document.lines["step", 1]
        return Checkup("box", "", (Finding("rounding", "", "", line, 0),))

    monkeypatch.setattr(imported_problem, "check_template", finding_one)
    assert cells(dropped(app).press("Add to the paper"), "faulty") == ["B6"]
    page = at(app, "B6")
    assert "could be marked wrong here" in page.all("#panel .fault")[0]
    assert cells(page.press("Leave this out"), "faulty") == []


def test_choices_in_format_1_are_still_read(app, folder):
    dropped(app, BOX | {"A4": "Density (t/m3)", "B4": 1.025, "A8": "Mass (t)", "B8": MASS})
    shutil.copy(CHOICES, folder / "problems" / "box.choices.json")
    page = at(app, "")
    assert [cells(page, role) for role in ("fixed", "worked", "asked", "left-out")] == [
        ["B4"], ["B5"], ["B6", "B8"], ["B7"]
    ]  # fmt: skip
    page.press("Add to the paper")
    drawn = [draw_variant(template(folder), seed).givens for seed in range(30)]
    assert {givens["length"] for givens in drawn} == {60, 62.5, 65, 67.5, 70}
    assert {givens["breadth"] for givens in drawn} == {8, 9.5}
    assert all(2.79 <= givens["draft"] <= 3.41 for givens in drawn)


def test_a_number_that_the_wording_ties_down_cannot_be_varied(app):
    quoting = BOX | {"D1": "Barge", "A4": "Show that the volume is 1106.7 cubic metres."}
    dropped(app, quoting)
    page = at(app, "B1")
    assert "It cannot be varied (the statement quotes an answer)" in page.text
    assert not page.soup.select("#vary")


def test_a_range_that_a_new_wording_would_contradict_is_a_fault(app):
    dropped(app)
    at(app, "B1").press("Apply", how="range", low="60", high="70")
    page = dropped(app, BOX | {"A4": "Show that the volume is 1106.7 cubic metres."})
    assert cells(page, "faulty") == ["B1"]
    assert "Add to the paper" in at(app, "B1").press("Go back").text


def test_a_hidden_column_leaves_its_total_asked(app, folder):
    dropped(app, (SAMPLES / "loading.xlsx").read_bytes(), "Ladung ü.xlsx")
    page = at(app, "D8", "Ladung_ü").press("Leave these out")
    assert cells(page, "worked") == ["D7", "D8", "D9"]
    assert "D10" in cells(page, "asked")
    page.press("Add to the paper")
    givens = {"km": 7, "weight": [100, 200, 700], "kg": [1, 2, 5]}
    variant = own_variant(template(folder, "Ladung_ü"), givens)
    found = [variant.key[box.id] for box in variant.question.boxes]
    assert found[:4] == pytest.approx([1000, 100 + 400 + 3500, 4, 3])
    assert cells(page.press("Ask for these"), "worked") == []


def test_a_part_goes_with_its_answers_and_takes_its_marks(app):
    dropped(app, (SAMPLES / "exam-question.xlsx").read_bytes(), "q.xlsx")
    at(app, "A4", "q").press("Leave this out")
    page = at(app, "D37:B28", "q").press("Leave these out")
    assert page.all(".follows p:has(b)") == ["(b) Calculate the new draught. 5 answers, 12 marks"]


def test_another_tab_can_be_the_problem(app):
    other = {"A1": "Mass (t)", "B1": 205.5, "A2": "Volume (m3)", "B2": ("B1/1.025", 205.5 / 1.025)}
    page = dropped(app, **{"Ann's, 2": other}).follow("Ann's").press("Take the problem")
    assert cells(page, "asked") == ["B2"]
    assert cells(page.follow("Work"), "asked") == []


def test_a_mended_workbook_keeps_only_the_choices_that_still_fit(app):
    dropped(app)
    at(app, "B1:B2").press("Apply", how="fixed")
    page = dropped(app, BOX | {"A2": "Width at the stern (m)"}, "Box.xlsx")
    assert cells(page, "fixed") == ["B1"]
    assert "Your choice for 1 cell no longer fits" in page.text


def test_a_huge_workbook_makes_a_small_page(app):
    far = {f"{column}{row}": row for row in range(20, 420) for column in ("D", "E", "ZZ")}
    page = dropped(app, BOX | far | {"A9": "word " * 6000})
    assert len(page.soup.select("#cells tbody tr")) == 80
    assert len(page.content) < 100_000
    assert "100" in page.follow("Rows below").all("#cells tbody th")


def test_what_is_no_workbook_is_refused_and_a_copy_can_be_removed(app, folder):
    assert "only from .xlsx and .ods" in dropped(app, b"a,b\n1,2\n").text
    assert not (folder / "problems").exists()
    dropped(app, name="../../exam.xlsx")
    assert [path.name for path in (folder / "problems").iterdir()] == ["exam.xlsx"]
    app.get(IMPORT).press("Remove this copy")
    assert not any((folder / "problems").iterdir())


@needs_browser
def test_cells_are_chosen_with_clicks_and_keys(browser, folder, tmp_path_factory):
    from selenium.webdriver import ActionChains, Keys

    def press(*keys):
        browser.switch_to.active_element.send_keys(*keys)

    (path := tmp_path_factory.mktemp("own") / "box.xlsx").write_bytes(workbook(Work=BOX))
    with in_browser(browser, folder.parent) as user:
        user.open(IMPORT).drop("Your workbook", path, then="guesses are marked")
        user.click("42.5", "B1: Length")
        press(Keys.DOWN)
        press(Keys.ENTER)
        user.sees("B2: Breadth").type("To", "12", Keys.ENTER).sees("to 12 step")
        assert axe_faults(browser) == []
        user.click("1106.7", "=B5*B3")
        shift = ActionChains(browser).key_down(Keys.SHIFT)
        shift.click(user.control("1.55")).key_up(Keys.SHIFT).perform()
        user.sees("B6:B7").click("Leave these out", "Left out B6:B7")
        user.click("Add to the paper", "The problem was added to the paper")
    assert [step.id for step in template(folder).file.step] == ["area"]
