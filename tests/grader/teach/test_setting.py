import json
import math
import re
import sys
from urllib.parse import unquote

import pytest

from grader.course.confinement import refuse_outside_files
from grader.course.folder import open_course
from grader.exams.building import build_exam
from grader.exams.exam_file import open_exam
from grader.exams.starter import READY_PAPERS
from problems.catalogue import open_problem
from problems.errors import InputError
from tests.grader.teach.running_app import QuickApp, words
from tests.grader.teach.set_papers import (
    BOX,
    HEAD,
    SET,
    SHIFT,
    course_with,
    keys,
    png,
    put_template,
)

BOX_TO_FILL = re.compile(r"(?<!_)_{3,20}(?!_)")


@pytest.fixture
def quiz(tmp_path):
    return course_with(tmp_path, HEAD + SHIFT + BOX)


@pytest.fixture
def app(tmp_path, quiz):
    return QuickApp(tmp_path)


def form(app, problem=0):
    return app.get(f"{SET}?problem={problem}")


def checked(app, problem=0, more=""):
    return app.get(f"{SET}?problem={problem}&stage=all{more}")


def remarks(page):
    """By the field that each stands at."""
    found = page.soup.select(".remarks:has(p)")
    return {unquote(tag["id"])[len("field-") : -len("-remarks")]: words(tag) for tag in found}


def paper_words(page):
    return page.all("#as-text pre")[0]


@pytest.mark.parametrize("ready", sorted(READY_PAPERS.glob("*.toml")), ids=lambda path: path.stem)
def test_saving_each_form_of_a_ready_paper_unchanged_leaves_its_bytes(app, quiz, ready):
    quiz.write_bytes(ready.read_bytes())
    for place in range(len(keys(ready)["problem"]) + 1):
        assert form(app, place).press("Save").all("#editor")
        assert quiz.read_bytes() == ready.read_bytes()


def test_the_papers_settings_are_saved_beside_comments_and_unknown_keys(app, quiz):
    quiz.write_text(f'{HEAD}secret = "s"\n[words]\nyes = "ja"\n{BOX}')
    typed = {"title": "<b>Mid</b>", "duration": "90", "pass_mark": "40%", "working": "free"}
    page = form(app).press("Save", typed, materials="A ruler\r\n\r\nA pen", handwritten="yes")
    assert page.all("h1") == ["<b>Mid</b>"]
    assert keys(quiz) == {
        "format": 2,
        "title": "<b>Mid</b>",
        "secret": "s",
        "duration": 90,
        "handwritten": True,
        "materials": ["A ruler", "A pen"],
        "words": {"yes": "ja"},
        "grades": {"pass_mark": "40%"},
        "marking": {"working": "free"},
        "problem": [{"id": "box-stability", "marks": 10}],
    }
    assert quiz.read_text().startswith("# My own note.\n")
    assert quiz.read_text().endswith(BOX)
    assert "Time allowed: 1 hour 30 minutes" in paper_words(checked(app))


def test_a_question_is_run_backwards_on_fixed_numbers_and_the_key_fits_the_page(app, quiz):
    form(app, 1).press("Save", {"ask:gg1": [], "ask:mass": "yes", "give:heel": "yes"})
    numbers = {"displacement": "7 200", "gm": "0,6", "distance": "9", "heel": "4"}
    typed = {f"number:{name}:value": value for name, value in numbers.items()}
    form(app, 1).press("Save", typed | {f"number:{name}:mode": "fixed" for name in numbers})
    page = checked(app, 1)
    assert "find the weight moved" in paper_words(page)
    mass = 7200 * 0.6 * math.tan(math.radians(4)) / 9
    assert float(page.all("#answers dd")[0].removesuffix(" t")) == pytest.approx(mass, abs=0.05)
    page.press("Put the problem's own question back")
    form(app, 1).press("Save", {f"number:{name}:mode": "own" for name in numbers})
    assert quiz.read_text() == HEAD + SHIFT + BOX


def test_the_preview_has_other_numbers_a_solution_and_images_and_writes_nothing(app, tmp_path):
    typed = {"mode": "range", "from": "6000", "to": "6900", "step": "100"}
    form(app, 1).press("Save", {f"number:displacement:{box}": typed[box] for box in typed})
    files = {path: path.stat().st_mtime_ns for path in tmp_path.rglob("*")}
    first, second = (checked(app, 1, f"&numbers={draw}") for draw in (1, 2))
    assert paper_words(first) != paper_words(second)
    assert all(re.search(r"displacement of 6\d00 t", paper_words(p)) for p in (first, second))
    assert second.all("#answers dd")[-1] in paper_words(checked(app, 1, "&numbers=2&view=solution"))
    assert "Problem 2" not in paper_words(first)
    assert "Problem 2" in paper_words(checked(app, 1, "&view=whole"))
    address = first.soup.select_one("#leaves img")["src"]
    assert app.get(address).content.startswith(b"\x89PNG")
    assert app.get(address.replace("/1.png", "/99.png")).status == 404
    assert files == {path: path.stat().st_mtime_ns for path in tmp_path.rglob("*")}


def test_a_chained_problem_is_previewed_alone_under_its_own_number(app, quiz):
    last = f'{SHIFT}carry.gm = "2.gm"\n'
    quiz.write_text(f'{HEAD}[[problem]]\nid = "no-such-problem"\n{BOX}{last}')
    page = checked(app, 3)
    assert re.search(r"^Problem 3: Heel.*use your answer to .* in Problem 2", paper_words(page))
    assert page.all("h2:has(.badge.fault) .number") == ["1"]


@pytest.mark.parametrize(
    ("place", "typed", "field", "words"),
    [
        (0, {"title": ""}, "title", "Give the paper a title."),
        (0, {"pass_mark": "half"}, "pass_mark", "Type marks, such as 24, or a share"),
        (0, {"ship_kind": "tanker"}, "ship_kind", "No problem here uses a ship's booklet."),
        (2, {"marks": "ten"}, "marks", '"ten" cannot be read. Type a number'),
        (1, {"statement": "{mass}, {gm}, {distance}"}, "statement", "leaves out “Displacement”"),
        (1, {"ask:mass": "yes"}, "question", "tick a later result as stated"),
        (1, {"number:gm:mode": "fixed", "number:gm:value": "1,025"}, "number:gm", "be misread"),
        (1, {"number:gm:mode": "range", "number:gm:to": ""}, "number:gm", "Type both ends"),
    ],
)
def test_a_fault_stands_at_its_field_and_what_was_typed_is_kept(app, place, typed, field, words):
    form(app, place).press("Save", typed)
    page = checked(app, place)
    assert list(remarks(page)) == [field]
    assert words in remarks(page)[field]
    before = page.soup.select_one("[name=before]")["value"]
    assert all(f'"{name}": "{value}"' in before for name, value in typed.items())


@pytest.mark.parametrize(
    ("units", "name", "typed", "saved", "printed"),
    [
        ("metric", "draft", "5,25 m", 5.25, "5.25"),
        ("metric", "draft", "525 cm", "525 cm", ""),
        ("imperial", "draft", "13' 3\"", 13.25, "13'-03\""),
        ("imperial", "draft", "4 m", "4 m", ""),
    ],
)
def test_a_number_may_have_its_own_unit_and_no_other(app, quiz, units, name, typed, saved, printed):
    quiz.write_text(f'{HEAD}[[problem]]\nid = "form-coefficients"\nunits = "{units}"\n')
    form(app, 1).press("Save", {f"number:{name}:mode": "fixed", f"number:{name}:value": typed})
    assert keys(quiz)["problem"][0]["given"] == {name: saved}
    page = app.get(f"{SET}?problem=1&stage=preview")
    assert printed in paper_words(page) if printed else "cannot be read" in page.text


def test_on_a_paper_in_feet_each_box_names_the_unit_that_it_is_read_in(app, quiz):
    def units(page):
        boxes = (page.soup.find(attrs={"name": f"number:distance:{box}"}) for box in names)
        return [words(box.parent) for box in boxes]

    names = "value", "options"
    quiz.write_text(f'{HEAD}units = "imperial"\n{SHIFT}')
    page = form(app, 1)
    assert units(page) == ["ft", "m"]
    held = json.loads(page.soup.select_one("[name=before]")["value"])
    low, feet, high = (float(held[f"number:distance:{box}"]) for box in ("from", "value", "to"))
    assert low < feet * 0.3048 < high
    only_one = {"number:distance:mode": "options", "number:distance:options": "20"}
    assert units(page.press("Save", only_one)) == ["ft", "ft"]
    quiz.write_text(f'title = "In format 1"\nunits = "imperial"\n{SHIFT}')
    assert units(form(app, 1)) == ["m", "m"]


def test_a_problem_keeps_some_of_its_parts_and_has_its_own_working(app, quiz):
    quiz.write_text(f'{HEAD}[[problem]]\nid = "gz-curve"\n')
    kept = [box["name"] for box in form(app, 1).soup.select("#own-parts input")]
    form(app, 1).press("Save", {name: [] for name in kept[1:]}, working="results")
    assert [keys(quiz)["problem"][0][key] for key in ("parts", "tables")] == [["a"], False]


def test_the_numbers_offered_are_those_that_the_form_prints(app, quiz):
    upright = 'id = "cross-curves"\nform = "KN from the booklet, with G on the centreline"'
    quiz.write_text(f'{HEAD}[[problem]]\n{upright}\n[[problem]]\nid = "barge-curves"\n')
    assert "Offset of G from the centreline" not in form(app, 1).all(".given label")
    assert "Length" in form(app, 2).all(".given label")


def test_numbers_that_suit_nothing_get_a_word_at_once_and_then_a_fault(app, quiz, monkeypatch):
    quiz.write_text(f"{HEAD}{SHIFT}given.displacement = 7.2\n")
    early = app.get(f"{SET}?problem=1&stage=preview")
    assert re.search("still looking for numbers.*Bring “Displacement” nearer", early.text)
    assert not remarks(early)
    with monkeypatch.context() as patch:  # As if the file changed during the search.
        patch.setattr("grader.teach.screens.setting_form.stamp", lambda _: object())
        assert not remarks(checked(app, 1))
    assert "Bring “Displacement” nearer" in remarks(checked(app, 1))["numbers"]


def test_a_mistake_that_the_paper_accepts_in_one_problem_is_no_fault_of_another(app, quiz):
    own, others = (open_problem(id).mistakes for id in ("box-stability", "weight-shift"))
    mistake = next(id for id in own if id not in others)
    quiz.write_text(f'{HEAD}[marking]\naccept = ["{mistake}"]\n{SHIFT}{BOX}')
    assert "Problem 1" in paper_words(checked(app, 1))
    quiz.write_text(quiz.read_text().replace(mistake, "no-such"))
    assert checked(app, 1).all("h2:has(.badge.fault) bdi") == ["The paper: title, date and rules"]


def test_a_key_that_no_field_shows_can_be_removed_when_it_is_at_fault(app, quiz):
    quiz.write_text(f"{HEAD}{SHIFT}colour = 3\n")
    checked(app, 1).press("Remove this setting")
    assert quiz.read_text() == HEAD + SHIFT


def test_the_copied_wording_prints_the_same_words_and_keeps_what_differs_by_student(app, quiz):
    before = paper_words(checked(app, 1))
    page = form(app, 1).press("Copy the present wording")
    assert "is moved {distance} straight across the deck." in keys(quiz)["problem"][0]["statement"]
    assert "{gm} Metacentric height" in page.all(".names button")
    assert paper_words(checked(app, 1)) == before
    page.press("Put the problem's own wording back")
    assert quiz.read_text() == HEAD + SHIFT + BOX


def test_the_copied_wording_has_no_paragraph_that_the_paper_leaves_out(app, quiz):
    quiz.write_text(f'{HEAD}[[problem]]\nid = "waterplane-area"\n')
    form(app, 1).press("Copy the present wording")
    assert "{water_density}" not in open_exam(quiz).edition.exam.problem[0].statement


def test_a_theory_part_adds_its_marks_and_the_calculation_keeps_its_own(app, quiz):
    page = form(app, 2).press("Add a theory part")
    assert remarks(checked(app, 2)) == {"part:0:prompt": "Write the question."}
    typed = {"part:0:prompt": "Why?", "part:0:model_answer": "So.", "part:0:marks": "3"}
    page = page.press("Save", typed)
    assert open_exam(quiz).edition.marks["2"] == 13
    assert page.soup.select_one("[name=marks]")["value"] == "10"
    page.press("Remove part")
    assert quiz.read_text() == HEAD + SHIFT + BOX


def test_a_calculation_is_divided_into_parts_that_ask_by_ticks(app, quiz):
    page = form(app, 1).press("Divide the calculation").press("Add a calculation part")
    typed = {"part:0:ask:heel": [], "part:0:marks": "1", "part:1:ask:heel": "yes"}
    page.press("Save", typed | {"part:1:prompt": "Find her heel."})
    parts = open_exam(quiz).edition.exam.problem[0].part
    assert [(part.ask, part.marks) for part in parts] == [(("gg1",), 1), (("heel",), 2)]
    assert [part.prompt for part in parts] == ["Find “Shift of G, GG₁”.", "Find her heel."]


def test_a_theory_question_is_added_and_written(app):
    page = form(app).press("Add a theory question")
    page.press("Save", {"title": "Loll", "part:0:prompt": "Define it.", "part:0:model_answer": "A"})
    assert re.search(r"Problem 3: Loll.*Define it\.", paper_words(checked(app, 3)))


def test_a_stale_tab_changes_only_its_own_fields_of_its_own_problem(app, quiz):
    stale, another = form(app, 2), form(app, 2)
    form(app, 2).press("Move up", marks="12")
    assert stale.press("Save", title="A box").all(".is-open h2") == ["1 A box 12 marks"]
    assert keys(quiz)["problem"][1] == {"id": "weight-shift"}
    form(app, 1).press("Remove")
    refused = another.press("Save", title="A long title")
    assert "moved or removed" in refused.text
    assert "You typed: A long title" in refused.text
    assert quiz.read_text() == HEAD + SHIFT


def test_removing_is_done_once_and_is_undone_unless_the_file_has_been_edited(app, quiz):
    page = form(app, 1)
    page.press("Remove")
    removed = page.press("Remove")
    assert quiz.read_text() == HEAD + BOX
    removed.press("Undo removing “Heel from a shifted weight”")
    assert quiz.read_text() == HEAD + SHIFT + BOX
    removed = form(app, 1).press("Remove")
    quiz.write_text(f"{HEAD}# By hand.\n{BOX}")
    assert "nothing was undone" in removed.press("Undo").text
    assert "# By hand." in quiz.read_text()


def test_the_bank_is_searched_by_words_and_topic(app):
    def titles(**query):
        return app.get(f"{SET}/bank").press("Search", query).all(".listing bdi")

    assert titles(words="DRAUGHT survey")[0] == "Cargo by draft survey"
    assert "Heel from a shifted weight" in titles(topic="Weights and list")
    assert "Heel from a shifted weight" not in titles(words="heel", topic="Large angles")
    assert titles(words="zzz (") == []


def test_a_template_of_another_assignment_is_previewed_and_copied_in(app, quiz, tmp_path):
    put_template(tmp_path / "old")
    page = app.get(f"{SET}/bank?tried=old/deck.toml&stage=preview")
    assert "Find its area" in paper_words(page)
    page = page.press("Add Area of a deck")
    assert page.all(".listing:has(.badge) bdi").count("Area of a deck") == 1
    assert keys(quiz)["problem"][2] == {"id": "problems/deck/deck.toml"}
    assert (quiz.parent / "problems/deck/art/deck.png").read_bytes() == png()


def test_a_logo_is_uploaded_under_a_name_that_replaces_nothing(app, quiz):
    (quiz.parent / "crest.png").write_bytes(b"mine")
    form(app).drop("logo", ("../crest.png", png()))
    assert keys(quiz)["logo"] == "crest-2.png"
    assert (quiz.parent / "crest.png").read_bytes() == b"mine"
    assert "cannot be used here" in form(app).drop("logo", ("exam.toml", b"")).text
    form(app).press("Save", logo=[])
    assert "logo" not in keys(quiz)


@pytest.mark.parametrize(
    "lines",
    [
        f'formula_sheet = "../../private.txt"{BOX}',
        f'Formula_Shet = "..\\\\..\\\\private.txt"{BOX}',
        f'[ship]\nbooklet = "../../private.txt"{BOX}',
        '[[problem]]\nid = "../../deck.toml"',
        '[[problem]]\none_of = ["trim", { id = "../../deck.toml" }]',
    ],
)
def test_no_file_outside_the_course_is_read(tmp_path, lines):
    put_template(tmp_path)
    (tmp_path / "private.txt").write_text("Area of a deck")
    course_with(tmp_path / "course", HEAD + lines)
    app, course = QuickApp(tmp_path / "course"), open_course(tmp_path / "course")
    page = checked(app)
    assert "lies outside the course's folder" in page.text
    assert "Area of a deck" not in page.text
    with pytest.raises(InputError, match=r"exam\.toml.*lies outside"):
        refuse_outside_files(course.assignments["quiz"])


@pytest.mark.skipif(sys.platform == "win32", reason="making a link needs a privilege")
def test_a_link_out_of_the_course_is_neither_listed_nor_added(tmp_path):
    put_template(tmp_path)
    quiz = course_with(tmp_path / "course", HEAD)
    (quiz.parent / "link.toml").symlink_to(tmp_path / "deck.toml")
    page = QuickApp(tmp_path / "course").get(f"{SET}/bank")
    assert "Area of a deck" not in page.text
    for id in ("quiz/link.toml", "../deck.toml"):
        assert "outside the course" in page.tab.post(f"{SET}/add", {"id": id}, page.url).text
    assert quiz.read_text() == HEAD


def test_an_empty_paper_has_no_fault_and_a_broken_or_missing_file_has_a_clear_page(app, quiz):
    quiz.write_text(HEAD)
    assert "This paper has no problem yet" in checked(app).text
    assert not checked(app).all(".fault, .remarks p")
    quiz.write_text(f"{HEAD}date = 14 March\n")
    assert "Line 4: this is not valid TOML" in form(app).text
    assert form(app).all("mark") == ["date = 14 March"]
    quiz.unlink()
    assert "no problem yet" in form(app).press("Start with an empty paper").text


def test_papers_that_are_made_are_named_and_their_form_is_the_one_previewed(app, quiz):
    quiz.write_text(f'{HEAD}secret = "a"\n[[problem]]\nid = "waterplane"\n')
    assert "already been made" not in form(app).text
    build_exam(quiz, 1, quiz.parent / "exam", pdf=False)
    assert "Papers have already been made" in form(app).text
    issued = next(quiz.parent.glob("exam/students/*/*-paper.txt")).read_text("utf-8")
    for draw in (1, 2, 3):
        shown = paper_words(checked(app, 1, f"&numbers={draw}"))
        assert len(BOX_TO_FILL.findall(shown)) == len(BOX_TO_FILL.findall(issued))


def test_words_that_suit_only_the_issued_form_name_it_or_are_at_fault(app, quiz):
    quiz.write_text(f'{HEAD}secret = "a"\n[[problem]]\nid = "tank-surface"\n')
    build_exam(quiz, 1, quiz.parent / "exam", pdf=False)
    page = form(app, 1).press("Copy the present wording")
    assert open_exam(quiz).edition.exam.problem[0].form
    page.press("Save", form="", statement="Find it all from {breadths} or {half_breadths}.")
    with pytest.raises(InputError, match=r'(?s)prints "breadths"') as refused:
        open_exam(quiz)
    assert 'prints "half_breadths"' in str(refused.value)
    assert remarks(checked(app, 1))["statement"].count("It prints") == 2
