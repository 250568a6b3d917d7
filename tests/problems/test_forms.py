"""Givens offered one way or another, and wording that follows the draw."""

import pickle
from dataclasses import replace

import pytest

from problems.errors import InputError
from problems.formula.folding import formula_text
from problems.formula.parser import parse
from problems.generate import draw_variant, frozen_variant, own_variant
from problems.solution import solve
from problems.template.template import parse_template
from tests.small_templates import one_step, template, variant

CIRCLE = """
id = "circle"
title = "A round hatch"
marks = 6
statement = '''
It is {if has(radius)}{radius} in radius{else}{diameter} across{end}, in {grade}.
Find its {if tables}radius and {end}area.

It is {if rise > 0}raised{else}{if rise < 0}lowered{else}left{end}{end} by {abs(rise)}.
'''
results = ["area", "volume"]

[given]
form = { options = [1, 2], hidden = true }
radius = { range = [1, 9], step = 1, unit = "m", when = "form == 1" }
diameter = { formula = "2 * radius", unit = "m", when = "form == 2" }
rise = { options = [-2, 3], unit = "m", optional = true }
grade = { words = { Oak = 1, Steel = 2 }, options = [1, 2], default = 1 }

[[step]]
id = "radius"
formula = "diameter / 2"
mistake = [{ id = "not-halved", formula = "diameter", say = "Halve it." }]

[[step]]
id = "area"
label = "Area"
unit = "m^2"
formula = "3 * radius^2 + 0 * rise"
when = "rise > 100"

[[step]]
id = "area"
formula = "3 * radius^2"

[[step]]
id = "volume"
formula = "area * rise * if(has(diameter), 1, 1 / (radius - 50)^0)"
"""
HATCH = parse_template(CIRCLE, "circle.toml")


def test_a_seed_picks_one_form_and_every_form_has_the_same_marks():
    drawn = [draw_variant(HATCH, seed) for seed in range(20)]
    assert {next(iter(one.givens)) for one in drawn} == {"radius", "diameter"}
    assert all(len(one.givens) == 3 and one.out_of == 6 for one in drawn)


def test_a_given_takes_the_place_of_its_step_and_of_that_steps_mistakes():
    by_radius, by_diameter = own_variant(HATCH, {"radius": 2}), own_variant(HATCH, {"diameter": 4})
    assert (by_radius.answers, by_radius.mistakes) == ({"area": 12}, {})
    assert by_diameter.answers == {"radius": 2, "area": 12}
    assert list(by_diameter.mistakes) == ["not-halved"]


def test_an_alternative_has_the_label_and_unit_of_the_first():
    (box,) = own_variant(HATCH, {"radius": 2}).question.boxes
    assert (box.label, box.unit) == ("Area", "m²")


def test_has_is_folded_out_of_the_working():
    line = solve(own_variant(HATCH, {"diameter": 4, "rise": 3})).lines["volume"]
    assert line.working == "volume = area × rise = 12 × 3 = 36"


def test_givens_that_lead_to_no_result_are_refused_with_what_would_help():
    with pytest.raises(InputError, match=r"no result follows.*radius, diameter"):
        own_variant(HATCH, {"rise": 3})


def test_two_steps_cannot_stand_in_for_each_others_givens():
    steps = '[[step]]\nid = "a"\nformula = "2 * b"\n[[step]]\nid = "b"\nformula = "a / 2"'
    givens = "a = { formula = 2, optional = true }\nb = { formula = 1, when = 0 }"
    made = template(f"[given]\n{givens}\n{steps}")
    assert own_variant(made, {"b": 4}).answers == {"a": 8}
    with pytest.raises(InputError, match="no result follows"):
        own_variant(made, {})


def test_a_fault_in_a_form_is_placed_where_the_file_has_it():
    line = CIRCLE.splitlines().index('id = "volume"')
    with pytest.raises(InputError, match=f'line {line}: step "volume"'):
        own_variant(parse_template(CIRCLE.replace(")^0", ")"), "c"), {"radius": 50, "rise": 1})


@pytest.mark.parametrize("seed", range(6))
def test_a_form_comes_back_from_its_givens(seed):
    made = draw_variant(HATCH, seed)
    for again in (
        own_variant(HATCH, made.givens),
        frozen_variant(made.template, made.givens),
        pickle.loads(pickle.dumps(made)),
    ):
        assert (again.givens, again.question) == (made.givens, made.question)


def test_a_fixed_given_is_drawn_in_a_form_that_has_it():
    assert not any("radius" in draw_variant(HATCH, s, {"diameter": 5}).givens for s in range(9))


def test_wording_follows_the_givens_and_the_tables():
    own = {"diameter": 4, "rise": -2, "grade": "steel"}
    assert own_variant(HATCH, own).question.statement == (
        "It is 4\xa0m across, in Steel. Find its radius and area.",
        "It is lowered by 2\xa0m.",
    )
    assert own_variant(replace(HATCH, tables=False), {"radius": 2}).question.statement == (
        "It is 2\xa0m in radius, in Oak. Find its area.",
    )


def test_an_unknown_word_is_refused_with_the_known_ones():
    with pytest.raises(InputError, match="not one of its words: Oak, Steel"):
        own_variant(HATCH, {"radius": 2, "grade": "tin"})


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("and {end}", "and ", "never closed"),
        ("{if tables}", "{if area > 1}", "only givens can be used"),
        ("{if tables}", "{if form == 1}", "may not be shown"),
        ("{if tables}", "{if tables}{else}{else}", "second {else}"),
    ],
)
def test_faulty_wording_is_refused(old, new, message):
    with pytest.raises(InputError, match=message):
        parse_template(CIRCLE.replace(old, new), "circle.toml")


def test_a_derived_given_is_worked_afresh_and_never_listed():
    givens = 'a = { formula = 2 }\nb = { formula = "a + 1", derived = true }'
    made = own_variant(template(f'[given]\n{givens}\n[[step]]\nid = "x"\nformula = "b"'), {"a": 7})
    assert (made.givens, made.answers) == ({"a": 7}, {"x": 8})
    assert [datum.name for datum in made.question.data] == ["a"]


@pytest.mark.parametrize(("value", "words"), [(0.5, "by the stern"), (-0.5, "by the head")])
def test_a_trim_is_said_in_words(value, words):
    trim = 'unit = "m"\npositive = "stern"'
    made = variant(
        f'[given.a]\nformula = {value}\n{trim}\n[[step]]\nid = "x"\nformula = "a"\n{trim}'
    )
    (datum,) = made.question.data
    assert (datum.label, datum.text) == (f"A, {words}", "0.5")
    assert solve(made).lines["x"].answer == f"0.5 m {words}"


@pytest.mark.parametrize(
    "text",
    [
        "a - (b - c) / (d * e)",
        "(-2)^a^b + (a^b)^c",
        "-(a + b) * -c",
        "-2 * a - -3 / -pi + b^(-0.5) <> 1 / 3",
        "not (a or b) and (a < b) == c",
    ],
)
def test_a_formula_written_out_reads_back_the_same(text):
    assert parse(formula_text(parse(text))) == parse(text)


@pytest.mark.parametrize(
    ("formula", "value"),
    [
        ("floor(0.29 * 100)", 29),
        ("ceil(0.07 * 100)", 7),
        ("mod(0.3, 0.1)", 0),
        ("floor(-0.07 * 100)", -7),
        ("floor(28.9999)", 28),
        ("mod(-7, 3)", 2),
    ],
)
def test_whole_numbers_are_found_as_on_paper(formula, value):
    assert one_step(formula).answers["x"] == value


@pytest.mark.parametrize(("own", "letters"), [("xz", ["a", "b"]), ("y", [""])])
def test_parts_leave_no_gap_where_one_has_gone(own, letters):
    body = "".join(
        f'[given.{name}]\nformula = 1\noptional = true\n[[part]]\nid = "{part}"\n'
        f'prompt = "Find {name}."\n[[step]]\nid = "{name}2"\nformula = "{name}"\npart = "{part}"\n'
        for name, part in zip("xyz", "abc", strict=True)
    )
    question = own_variant(template(body), dict.fromkeys(own, 1)).question
    assert [part.id for part in question.parts] == letters
    texts = [*question.statement[1:], *(part.prompt for part in question.parts if part.id)]
    assert texts == [f"Find {name}." for name in own]


def test_a_column_named_as_an_optional_given_does_not_put_that_given_among_the_data():
    question = variant(
        """
        [given]
        weight = { formula = 5, optional = true }
        masses = { formula = [2, 3] }
        [[table]]
        id = "load"
        column = [{ id = "weight", given = "masses" }, { id = "twice", formula = "2 * weight" }]
        """
    ).question
    assert question.data == ()
