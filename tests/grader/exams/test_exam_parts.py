"""Lettered parts and theory questions in an exam file, and what each part is worth."""

from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from grader.exams.exam_file import open_exam
from grader.exams.handouts import sheet_of
from grader.exams.manifest import load_manifest
from grader.results.sheet_marking import mark_sheet
from grader.sheets import EXTENSIONS, read_sheet, sheet_bytes
from problems.errors import InputError
from problems.solution import solve
from problems.worksheet.part_marks import rounded_shares
from tests.grader.exams.mock_exam import BOX, box_answers, issue, write_exam

HEAD = 'format = 2\ntitle = "Quiz"\nsecret = "mock secret"\n[[problem]]\n'
ON_BOX = HEAD + 'id = "box.toml"\n'
IN_PARTS = (
    BOX.replace('unit = "m^3"', 'unit = "m^3"\npart = "a"').replace(
        'unit = "t"\nmarks = 2', 'unit = "t"\npart = "b"\nmarks = 1'
    )
    + '[[part]]\nid = "a"\nprompt = "Find its volume."\n'
    + '[[part]]\nid = "b"\nprompt = "Find its mass."\n'
    + '[figure]\ncaption = "Plain"\nsolution_caption = "Solved"\nshape = [\n'
    + '{ kind = "line", x = "[0, length]", y = 0 },\n'
    + '{ kind = "points", x = "mass", y = 0, show = "solution" }]\n'
)


def asks(names, marks, prompt="Find it."):
    return f'[[problem.part]]\nprompt = "{prompt}"\nmarks = {marks}\nask = {names}\n'


def theory(marks, prompt="Say why.", answer="It floats."):
    return f'[[problem.part]]\nprompt = "{prompt}"\nmarks = {marks}\nmodel_answer = "{answer}"\n'


def first_variant(folder, text, template=BOX):
    manifest = issue(folder, text, students=1, template=template)
    return manifest.variants(manifest.students[0])[0]


def outline(variant):
    return [(p.id, p.marks, [box.id for box in p.boxes]) for p in variant.question.parts]


def marked(manifest, entries, kind=".csv"):
    student = manifest.students[0]
    content = sheet_bytes(sheet_of(manifest, student, entries), kind)
    return mark_sheet(manifest, student, read_sheet(content, f"sheet{kind}"))


def test_each_part_has_its_own_working_and_marks(tmp_path):
    text = ON_BOX + theory(2) + asks(["volume"], 3) + asks(["mass"], 5, "Weigh it.")
    variant = first_variant(tmp_path, text)
    assert outline(variant) == [("a", 2, ["theory_1"]), ("b", 3, ["volume"]), ("c", 5, ["mass"])]
    assert [part.prompt for part in variant.question.parts] == ["Say why.", "Find it.", "Weigh it."]
    assert not any("From the data" in paragraph for paragraph in variant.question.statement)


@pytest.mark.parametrize("kind", EXTENSIONS)
def test_a_blank_part_loses_just_the_marks_that_are_printed(tmp_path, kind):
    issue(tmp_path, ON_BOX + asks(["volume"], 3) + asks(["mass"], 5))
    manifest = load_manifest(tmp_path / "exam")
    volume = {"volume": box_answers(manifest.students[0])["volume"]}
    sheet = marked(manifest, [volume], kind)
    assert (sheet.score, sheet.out_of) == (3, 8)


@pytest.mark.parametrize("working", ["tables", "free"])
def test_working_belongs_to_the_first_part_that_needs_it(tmp_path, working):
    problem = f'id = "weight-shift"\nworking = "{working}"\n'
    variant = first_variant(tmp_path, HEAD + problem + asks(["gg1"], 4) + asks(["heel"], 6))
    cells = variant.worksheet.layout.asked
    # The template gives the moment 0.5 and the shift 1.5, and the other two 1 each.
    assert {id: (cell.part, cell.marks) for id, cell in cells.items()} == {
        "moment": ("a", 1),
        "gg1": ("a", 3),
        "tangent": ("b", 3),
        "heel": ("b", 3),
    }
    assert [part.marks for part in variant.question.parts] == [4, 6]


def test_a_table_stays_whole_in_the_last_part_that_needs_it(tmp_path):
    parts = asks(["displacement"], 2) + asks(["kg"], 6)
    first, second = first_variant(tmp_path, HEAD + 'id = "box-stability"\n' + parts).question.parts
    assert [box.id for box in first.boxes] == ["displacement"]
    assert {box.id.rpartition(".")[2] for box in second.boxes} == {"weight", "moment", "kg"}
    assert (first.marks, second.marks) == (2, 6)


def test_a_result_that_no_part_asks_has_no_box(tmp_path):
    variant = first_variant(tmp_path, ON_BOX + asks(["volume"], 3, "How big is it?"))
    assert outline(variant) == [("", 3, ["volume"])]
    assert "How big is it?" in variant.question.statement


@pytest.mark.parametrize(("weight", "calculation"), [("", 4), ("marks = 10\n", 7)])
def test_theory_follows_the_problems_own_question_and_changes_no_numbers(
    tmp_path, weight, calculation
):
    variant = first_variant(tmp_path, ON_BOX + weight + theory(3))
    assert outline(variant) == [("a", calculation, ["volume", "mass"]), ("b", 3, ["theory_1"])]
    assert variant.givens == first_variant(tmp_path, ON_BOX).givens


def test_theory_takes_the_letter_after_the_parts_that_are_kept(tmp_path):
    variant = first_variant(tmp_path, ON_BOX + 'parts = ["a"]\n' + theory(3), IN_PARTS)
    assert outline(variant) == [("a", 2, ["volume"]), ("b", 3, ["theory_1"])]


def test_a_whole_question_may_be_theory_and_its_sheet_holds_no_model_answer(tmp_path):
    text = HEAD.replace("[[", 'units = "imperial"\n[[') + 'title = "Loll"\n' + theory(2) + theory(6)
    issue(tmp_path, text)
    manifest = load_manifest(tmp_path / "exam")
    (variant,) = manifest.variants(manifest.students[0])
    assert outline(variant) == [("a", 2, ["theory_1"]), ("b", 6, ["theory_2"])]
    assert (variant.title, manifest.out_of) == ("Loll", 8)
    assert "It floats" not in repr(sheet_of(manifest, manifest.students[0]))
    assert solve(variant).lines["theory_2"].answer == "It floats."
    (problem,) = marked(manifest, [{"theory_1": "Because.", "theory_2": "So."}]).problems
    assert problem.unmarked == ["theory_1", "theory_2"]


def test_a_prompt_prints_each_students_givens_and_a_model_answer_their_results(tmp_path):
    pins = "given.length = 40\ngiven.beam = 10\n"
    manifest = issue(tmp_path, ON_BOX + pins + theory(2, "Why {draft}?", "It holds {volume}."))
    for student in manifest.students:
        (variant,), draft = manifest.variants(student), student.draws[0].givens["draft"]
        assert variant.question.boxes[-1].label == f"Why {draft:.1f}\xa0m?"
        assert f"It holds {400 * draft:.0f}" in solve(variant).lines["theory_1"].answer


def test_a_statement_may_put_a_zero_in_words(tmp_path):
    statement = "{ship} {displacement} {gm} {mass} {distance} {if rise == 0}level{else}{rise}{end}"
    problem = f'id = "weight-shift"\ngiven.rise = 0\nstatement = "{statement}"\n'
    variant = first_variant(tmp_path, HEAD + problem + 'give = "rise"\n' + asks(["heel"], 6))
    assert variant.question.statement[0].endswith("level")


def test_a_stored_exam_with_parts_a_choice_and_a_cover_opens_whole():
    sample = Path(__file__).parent / "samples" / "parts-format-3"
    manifest = load_manifest(sample)
    assert open_exam(sample / "exam.toml").edition == manifest.issued
    assert manifest.students[0].arrangement.summary == "large print, 25% extra time"
    # 52 × 7.5 × 2.2 and 82 × 10 × 3.7, and then each times 1.025.
    entries = [{"volume": "858", "mass": "879.45"}, {"volume": "3034"}, {}]
    sheet = marked(manifest, entries)
    assert (sheet.before_cap, sheet.score, sheet.out_of) == (10, 9, 12)


def test_a_dropped_problem_is_worth_nothing_in_any_part(tmp_path):
    variant = first_variant(tmp_path, ON_BOX + "marks = 0\n" + asks(["mass"], 5) + theory(3))
    assert [part.marks for part in variant.question.parts] == [0, 0]


@pytest.mark.parametrize(("parts", "caption"), [("", "Solved"), ('parts = ["a"]\n', "Plain")])
def test_dropping_a_part_drops_the_figure_that_shows_its_result(tmp_path, parts, caption):
    assert solve(first_variant(tmp_path, ON_BOX + parts, IN_PARTS)).figure.caption == caption


@pytest.mark.parametrize(
    ("settings", "expected"),
    [
        ("marks = 10\n", [7, 3]),
        ("marks = 2.5\n", [1.5, 1]),
        ("cell.mass.marks = 1.5\n", [2, 1.5]),
        ("marks = 10\n[marking]\nhalf_marks = false\n", [20 / 3, 10 / 3]),
    ],
)
def test_a_templates_parts_are_marked_out_of_what_can_be_printed(tmp_path, settings, expected):
    manifest = issue(tmp_path, ON_BOX + settings, template=IN_PARTS)
    parts = manifest.variants(manifest.students[0])[0].question.parts
    assert [part.marks for part in parts] == pytest.approx(expected)
    volume = {"volume": box_answers(manifest.students[0])["volume"]}
    assert marked(manifest, [volume]).score == round(expected[0], 2)


@settings(max_examples=60, derandomize=True, deadline=None)
@given(st.lists(st.floats(0.05, 9), min_size=2, max_size=6), st.integers(1, 30))
def test_rounded_parts_keep_the_total_and_none_is_lost(weights, total):
    exact = [total * weight / sum(weights) for weight in weights]
    shares = rounded_shares(exact, 1)
    assert sum(shares) == pytest.approx(total)
    assert min(shares) > 0
    if min(exact) >= 1:
        assert all(s == round(s) and abs(s - e) < 1 for s, e in zip(shares, exact, strict=True))


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (ON_BOX + asks(["mas"], 2), 'line 9: problem "box.toml", part 1, ask: box has no'),
        (ON_BOX + asks(["mass"], 2) + 'model_answer = "x"\n', "give either ask ="),
        (ON_BOX + asks([], 2), "give either ask ="),
        (ON_BOX + asks(["mass"], 2) + "sketch = true\n", "lines and sketch go with model_answer"),
        (ON_BOX + asks(["mass"], 2) * 2, 'an earlier part asks for "mass"'),
        (ON_BOX + 'ask = "volume"\n' + asks(["mass"], 2), "Move this into one of them"),
        (ON_BOX + "marks = 9\n" + asks(["mass"], 2), "its parts have 2 marks, and the problem 9"),
        (ON_BOX + "marks = 3\n" + theory(3), "which leaves none for the calculation"),
        (HEAD + "marks = 9\n" + theory(3), "its parts have 3 marks, and the problem 9"),
        (HEAD + asks(["mass"], 2), 'give either id = "barge-heel"'),
        (ON_BOX + theory(3, "Why {mass}?"), 'it prints "mass", which the student is to find'),
        (ON_BOX + theory(3, answer="{lenght}"), 'Did you mean "length"?'),
        (ON_BOX + theory(3, "{if draft > 2}Why?"), "part 1, prompt"),
        (ON_BOX + theory(3).replace(".part]", ".parts]"), "Head a new part [[problem.part]]"),
        (
            HEAD
            + 'id = "box-stability"\n'
            + asks(["moments.moment"], 2)
            + asks(["moments.total.weight"], 2),
            'Parts (a) and (b) both ask for cells of the table "moments"',
        ),
    ],
)
def test_a_fault_in_a_part_names_its_place_and_the_fix(tmp_path, text, said):
    with pytest.raises(InputError) as error:
        open_exam(write_exam(tmp_path, text))
    assert said in str(error.value)
