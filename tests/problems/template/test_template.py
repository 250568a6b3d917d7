import pickle
import re

import pytest

from problems.errors import InputError
from problems.generate import draw_variant, own_variant
from problems.template.template import load_template, parse_template
from tests.problems.template.sample import GIVENS, PATH, TEXT, changed, line_of, template

GM = 'formula = "km - final_kg"'
KG = '{ range = [5.5, 7.5], step = 0.05, unit = "m" }'


def faults_of(text):
    with pytest.raises(InputError) as caught:
        parse_template(text, "mine.toml")
    return caught.value.faults


def test_a_template_of_format_1_gives_the_answers_worked_by_hand():
    answers = own_variant(load_template(PATH), GIVENS).answers
    # 4000 × 6 + 600 × 2 + 400 × 7 = 28,000 t·m, on 5000 t.
    assert answers["loads.total.moment"] == 28_000
    assert (answers["final_kg"], answers["gm"]) == pytest.approx((5.6, 0.9))
    assert answers["stable"] is True


def test_a_newer_format_asks_for_an_upgrade_and_nothing_else():
    (fault,) = faults_of(changed(("format = 1", "format = 4\nnovelty = true")))
    assert "Upgrade Keelmark" in fault.message


def test_a_template_can_be_sent_to_another_process():
    original = template()
    answers = draw_variant(original, 3).answers
    assert draw_variant(pickle.loads(pickle.dumps(original)), 3).answers == answers


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_template_saved_on_windows_is_the_same(encoding, tmp_path):
    text = changed(("Loading a ship", "Loading 5° × 2 m²"))
    (tmp_path / "t.toml").write_bytes(text.replace("\n", "\r\n").encode(encoding))
    assert load_template(tmp_path / "t.toml").text == text


def test_keys_and_names_take_any_letter_case():
    loud = parse_template(re.sub("TRUE", "true", TEXT.upper()), "mine.toml")
    variant = draw_variant(loud, 3)
    assert variant.answers == draw_variant(template(), 3).answers
    assert "{" not in variant.question.statement[0]
    assert "GM" in [box.label for box in variant.question.boxes]
    assert "KG" in [datum.label for datum in variant.question.data]


FAULTS = [
    (GM, 'formula = "km - finl_kg"', 'Did you mean "final_kg"?'),
    (GM, 'formula = "sum(moment)"', 'Did you mean "loads.moment"?'),
    (GM, 'formula = "B2 - 1"', "not addresses"),
    (GM, 'formula = "weights.2"', "item(weights, 2)"),
    (GM, 'formula = "loads.total.height"', "total = true"),
    (GM, 'formula = "stable + 1"', "gm → stable → gm"),
    (GM, 'formula = "gm = km - final_kg"', 'only what follows "gm ="'),
    (GM, 'formula = "uniform(1, 2)"', "only a given's formula"),
    (GM, 'formula = "right + 1"', "only a mistake's formula"),
    (GM, 'formula = "ship * 2"', "made-up name"),
    (GM, "formula = km - final_kg", "double quotes"),
    (GM, "formula = “km - final_kg”", "curled"),
    (GM, 'formual = "km - final_kg"', 'Did you mean "formula"?'),
    ('id = "gm"', 'name = "gm"', 'Did you mean "id"?'),
    ('id = "gm"', 'id = "g m"', "cannot be a name"),
    ('id = "moment"', 'id = "total"', "has a meaning"),
    ('[[step]]\nid = "gm"', '[[steps]]\nid = "gm"', 'Did you mean "step"?'),
    ('[[step]]\nid = "gm"', '[[Step]]\nid = "gm"', "Spell both alike"),
    ("[[table]]", "[table]", "[[table]]"),
    ("[[table.column]]", "[[column]]", "table.column"),
    ("[given]", "[givens]", 'Did you mean "given"?'),
    ("[given]", "[[given]]", "single brackets"),
    (KG, "6.25", "{ formula = 6.25 }"),
    (KG, "{ range = [5.5, 7.5] }", "needs a step"),
    ("[5.5, 7.5]", "[7.5, 5.5]", "lower end first"),
    ("[5.5, 7.5]", "[5,5, 7,5]", "decimal commas"),
    ("[5.5, 7.5]", "[5.5, 7.5, 0.1]", "the two ends"),
    ("step = 0.05", "step = 0,05", "with a point"),
    ("step = 0.05", 'step = "x"', "write a number"),
    ("kg + uniform", "weights + uniform", "not drawn yet"),
    ("weights = {", "KG = { formula = 1 }\nweights = {", "letter case is ignored"),
    ("weights = {", 'topic = "x"\nweights = {', "belongs at the top"),
    ("total = true", "totl = true", 'Did you mean "total"?'),
    ("total = true", 'total = "sum"', "total = true"),
    ("marks = 2", "points = 2", 'Did you mean "marks"?'),
    ("{ absolute = 0.01 }", "0.017", '"0.5%"'),
    ("{kg}", "{kgg}", 'Did you mean "kg"?'),
    ("{kg}", "{gm}", "is an answer"),
    ('"ship_name"', '"ship_nam"', 'Did you mean "ship_name"?'),
    ('"line"', '"rectangle"', '"label" or "circle"'),
    ('"G", show = "solution"', '"G"', 'give away "final_kg"'),
    ('"1.2 * km" }', '"1.2 * km", kg = 1 }', "used twice"),
    ('say = "Use the final one."', "when = 1", "no feedback"),
    ('say = "Use the final one."', 'sya = "Use the final one."', 'no key "sya"'),
    ('part = "b"', 'part = "c"', "There are: a, b"),
    ('part = "b"', "part = 2", "write text"),
    ('each = "weights"', 'each = "weight"', 'Did you mean "weights"?'),
    ('"stable"]', '"stabel"]', 'Did you mean "stable"?'),
    ("format = 1", 'format = "1"', "Leave out the quotes"),
    ("format = 1", 'solver = "waterplain"', 'Did you mean "waterplane"?'),
]


@pytest.mark.parametrize(("old", "new", "advice"), FAULTS, ids=[new for _, new, _ in FAULTS])
def test_one_fault_gets_one_message_on_its_line(old, new, advice):
    (fault,) = faults_of(changed((old, new)))
    assert (fault.file, fault.line) == ("mine.toml", line_of(old))
    assert advice in fault.message


@pytest.mark.parametrize(
    ("lost", "advice"),
    [
        (GM, '"formula" is missing'),
        ('id = "gm"', '"id" is missing'),
        ('id = "loads"', '"id" is missing'),
        ('title = "Loading a ship"', '"title" is missing'),
        ('given = "[kg, heights]"', "either given (printed) or formula"),
        ('part = "b"', "say which this is in"),
        ("[given]", "[given] is missing"),
    ],
)
def test_a_missing_line_gets_one_message(lost, advice):
    (fault,) = faults_of(changed((lost, "")))
    assert advice in fault.message


def test_the_faults_of_a_file_that_parses_come_in_one_pass():
    changes = [
        ("{km}", "{kn}"),
        ("step = 50, ", ""),
        ("weight * height", "weight * hieght"),
        ("marks = 2", "mark = 2"),
        ("km - final_kg", "km - stable"),
        ("1.2 * km", "1.2 km"),
    ]
    lines = [fault.line for fault in faults_of(changed(*changes))]
    assert lines == [line_of(old) for old, _ in changes]


def test_every_circle_is_shown():
    text = changed(("weight * height", "weight * final_kg"), ("km - final_kg", "km - stable"))
    circles = [re.search(r"circle: (.*)\. ", one.message)[1] for one in faults_of(text)]
    assert [set(circle.split(" → ")) for circle in circles] == [
        {"final_kg", "loads.moment"},
        {"gm", "stable"},
    ]


def test_a_column_that_hides_a_given_is_explained():
    (fault,) = faults_of(TEXT.replace("moment", "km").replace("weight * height", "weight * km"))
    assert "this column and not the given" in fault.message


def test_a_total_alone_is_something_to_ask():
    text = 'id="a"\ntitle="A"\nstatement=""\n[given]\nx={formula=[1, 2]}\n[[table]]\nid="t"\n'
    text += 'column=[{id="x", given="x", total=true}]'
    assert draw_variant(parse_template(text, "t"), 0).answers == {"t.total.x": 3}
    (fault,) = faults_of(text.replace("true", "false"))
    assert "asks for nothing" in fault.message


@pytest.mark.parametrize("text", ["", 'title = "Quiz"\n[[problem]]\nid = "barge-heel"'])
def test_another_kind_of_file_is_no_template(text):
    (fault,) = faults_of(text)
    assert "not a problem's template" in fault.message


@pytest.mark.parametrize(
    "change",
    [
        ("format = 1", "".join(f"key{number} = 1\n" for number in range(5000))),
        ("{kg}", "".join(f"{{name{number}}}" for number in range(5000))),
    ],
    ids=["keys", "names"],
)
def test_thousands_of_faults_are_cut_short(change):
    assert len(faults_of(changed(change))) == 100
