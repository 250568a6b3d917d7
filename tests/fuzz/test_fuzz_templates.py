"""Damaged templates, taken as they will go: drawn, shown, solved and marked."""

import datetime
import math
from copy import deepcopy

import pytest
import tomli_w

from grader.authoring.check.checkup import check_template
from grader.authoring.simulation.student import slip_from, work
from grader.marking.marker import mark
from grader.render.svg import svg
from problems import generate
from problems.catalogue import bank_ids, open_problem
from problems.formula.functions import FUNCTIONS
from problems.formula.generators import GIVEN_FUNCTIONS
from problems.formula.tree import names_in
from problems.solution import solve
from problems.source.decoding import decode
from problems.template.template import parse_template
from tests.fuzz.formulas import DEBRIS, damaged, formula
from tests.fuzz.rounds import ODD_TEXT, chances, code_run, result_or_refusal
from tests.problems.template import sample

VALUES = (
    *(0, 1, -1, 0.5, 1e308, 1e-308, 1e15, 10**30, math.nan, math.inf, True, False, "", "a", "1"),
    *("total", "{kg}", "exact", "0%", [], [[]], [1], [1, 2], ["a"], [{}], {}, {"id": "a"}),
    *({"decimals": 12}, {"figures": 1}, {"absolute": 1e308}, datetime.date(2000, 1, 1)),
    *(text for text in ODD_TEXT if text != "\ud800"),
)
KEYS = ("hidden", "optional", "count", "total", "also", "cell", "rows", "each", "part", "default")
KEYS += ("formula", "given", "step", "marks", "tolerance", "smooth", "radius", "rotate", "Id")


@pytest.fixture(autouse=True)
def few_attempts(monkeypatch):
    monkeypatch.setattr(generate, "MAX_ATTEMPTS", 8)


def original(chance):
    return sample.template() if chance.random() < 0.6 else open_problem(chance.choice(bank_ids()))


def use(text, chance):
    template = parse_template(text, "fuzz.toml")
    variant = generate.draw_variant(template, chance.randrange(100))
    solution = solve(variant)
    for part in solution.question.parts:
        solution.steps(part)
    assert all(line.working for line in solution.lines.values())
    for drawing in filter(None, (solution.question.figure, solution.figure)):
        svg(drawing)
    sheets = [work(variant, figures=3, carry_rounded=True), dict.fromkeys(variant.answers, "0")]
    if variant.answers:
        cell = chance.choice(list(variant.answers))
        sheets.append(work(variant, slips={cell: slip_from(variant, cell)}))
    for typed in sheets:
        report = mark(variant, typed)
        assert 0 <= report.to_json()["score"] <= report.out_of
    if chance.random() < 0.1 and template.id == "loading":
        check_template(template, seeds=2)


def holders(data, path=()):
    if isinstance(data, dict | list):
        yield path, data
        for key, item in data.items() if isinstance(data, dict) else enumerate(data):
            yield from holders(item, (*path, key))


def test_any_change_to_keys_and_values():
    used = 0
    for chance in chances(200):
        template = original(chance)
        data, changes = deepcopy(template.document.data), []
        for _ in range(chance.choice((1, 1, 2, 4))):
            path, holder = chance.choice([found for found in holders(data) if found[1]])
            keys = list(holder) if isinstance(holder, dict) else range(len(holder))
            key, value = chance.choice(keys), deepcopy(chance.choice(VALUES))
            if chance.random() < 0.25:
                del holder[key]
                value = None
            elif isinstance(holder, dict) and chance.random() < 0.4:
                holder[key := chance.choice(KEYS)] = value
            else:
                holder[key] = value
            changes.append(((*path, key), value))
        with result_or_refusal((template.id, changes)):
            use(tomli_w.dumps(data), chance)
            used += 1
    assert used > 10


def test_any_formula_in_any_place():
    used = 0
    for chance in chances(250):
        template = original(chance)
        data = deepcopy(template.document.data)
        # A look-up brings formulas that stand nowhere in the file.
        written = dict(holders(data))
        path = chance.choice([site for site in template.trees if site[:-1] in written])
        names = names_in(template.trees[path]) or ("1",)
        text = formula(chance, names, GIVEN_FUNCTIONS if path[0] == "given" else FUNCTIONS, 2)
        written[path[:-1]][path[-1]] = text
        if chance.random() < 0.8:
            # Or else few of the changed formulas would ever be marked.
            data = {key: value for key, value in data.items() if key not in ("solver", "require")}
        with result_or_refusal((template.id, path, text)):
            use(tomli_w.dumps(data), chance)
            used += 1
    assert used > 30


def test_any_damage_to_the_text_or_its_bytes():
    used = 0
    for chance in chances(400):
        text = damaged(chance, sample.TEXT, (*DEBRIS, *"{}#=“”\r", '"""', "[[", "a."))
        encoding = chance.choice(("utf-8", "utf-8", "utf-8-sig", "utf-16", "cp1252", "cp437"))
        content = text.encode(encoding, "replace")
        content = content[: chance.randrange(len(content))] if chance.random() < 0.1 else content
        with result_or_refusal(content):
            use(decode(content, "fuzz.toml").text, chance)
            used += 1
    assert used > 5


@pytest.mark.parametrize("size", ["5e-324", "1e308"])
def test_a_figure_of_any_size(size):
    text = sample.changed(('"points", x = 0', f'"points", x = "{size}"'))
    with result_or_refusal(size):
        use(text, next(chances(1)))


def test_no_template_runs_code():
    (chance, *_) = chances(1)
    payload = "__import__('os').getcwd() {0.__class__} {ship.__class__} {{ 7 * 7 }}"
    text = sample.changed(("displaces", payload), ("Use the final one.", payload))
    use(text, chance)
    with code_run() as events:
        variant = generate.draw_variant(parse_template(text, "fuzz.toml"), 1)
        statement = solve(variant).question.statement
    assert events == []
    assert payload in statement[0]
