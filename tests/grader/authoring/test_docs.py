"""The guide, the reference and the examples, run as their readers would run them."""

import json
import re
import runpy
import shlex
import shutil
from pathlib import Path

import pytest

from grader.authoring.check.checkup import check_template
from grader.authoring.schemas import json_schema
from grader.authoring.workbook.formulas.cell_translator import KNOWN
from grader.authoring.workbook.importing import import_workbook
from grader.exams.exam_file import open_exam
from grader.files.workbook.opening import open_book
from keelmark.cli import main
from problems.formula.evaluate import compile_formula, evaluate
from problems.formula.parser import parse
from problems.generate import own_variant
from problems.template.template import load_template, parse_template

ROOT = Path(__file__).parents[3]
GUIDE = (ROOT / "docs" / "author-guide.md").read_text(encoding="utf-8")
REFERENCE = (ROOT / "docs" / "template-reference.md").read_text(encoding="utf-8")


def blocks(page):
    return re.findall(r"```([\w ]+)\n(.*?)```", page, re.DOTALL)


def template_of(page):
    return "\n".join(text for kind, text in blocks(page) if kind == "toml")


def test_the_guide_can_be_followed_step_by_step(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    shutil.copy(ROOT / "docs" / "loading.xlsx", tmp_path)
    shutil.copy(ROOT / "docs" / "ship.svg", tmp_path)
    printed = []
    for kind, text in blocks(GUIDE):
        if kind == "text":
            assert text in printed[-1]
        elif kind == "toml excerpt":
            assert text in Path("loading.toml").read_text(encoding="utf-8")
        elif kind == "console":
            for command in text.splitlines():
                assert main(shlex.split(command)[1:]) == 0, command
                printed.append(capsys.readouterr().out)
        else:
            name = "exam.toml" if kind == "toml exam" else "loading.toml"
            with Path(name).open("a", encoding="utf-8") as file:
                file.write(text)
    *_, solved, checked = printed
    assert "28000 / 5000 = 5.6 m" in solved and "= 0.9 m" in solved
    assert "loading: no faults\n" in checked
    assert len(open_exam(Path("exam.toml")).edition.templates) == 2


def test_the_guides_sheet_is_the_example_workbook():
    book = open_book(ROOT / "docs" / "loading.xlsx")
    rows = re.findall(r"^\| (\d+) \|(.*)\|$", GUIDE, re.MULTILINE)
    shown = {
        f"{letter}{number}": text.strip(" `")
        for number, row in rows
        for letter, text in zip("ABCD", row.split("|"), strict=True)
        if text.strip()
    }
    assert shown == {
        at.plain: f"={entry.formula}" if entry.formula else book.text(at) or f"{entry.value:g}"
        for at, entry in book.cells.items()
    }


def test_the_guide_lists_the_functions_that_are_imported():
    listed = re.findall(
        r"`([A-Z][A-Z0-9.]*)`", GUIDE.partition("## Formulas")[2].partition("\n## ")[0]
    )
    assert set(listed) == {name for name in KNOWN if name[0].isalpha()} - {"NEG"}


def test_the_guides_experiment_finds_what_it_says():
    imported = import_workbook(ROOT / "docs" / "loading.xlsx", "loading", "loading.toml")
    text = imported.template.text.replace('"final_kg"\n', '"final_kg"\ntolerance = "exact"\n')
    faults = check_template(parse_template(text, "loading.toml"), 40).faults
    assert ("rounding", 'step "final_kg"') in {(fault.kind, fault.place) for fault in faults}


def test_the_references_examples_make_a_sound_template():
    template = parse_template(template_of(REFERENCE), "deck.toml")
    checkup = check_template(template, 40)
    assert checkup.faults + checkup.warnings == ()
    # A parabola fills two thirds of its rectangle.
    deck = own_variant(template, {"length": 60, "breadths": [0, 3, 4, 3, 0], "paint": 300})
    assert deck.answers["area"] == pytest.approx(2 / 3 * 60 * 8)
    assert deck.answers["enough"] is False


def test_the_references_formulas_have_their_values():
    table = REFERENCE.partition("| Formula | Value |")[2].partition("\n\n")[0]
    rows = re.findall(r"\| `(.+)` \| `(.+)` \|", table)
    assert rows
    for formula, value in rows:
        assert evaluate(compile_formula(parse(formula)), {}) == pytest.approx(json.loads(value))


def test_the_reference_has_a_table_for_every_model():
    tables = set(re.findall(r"<!-- table: (.+?) -->", REFERENCE))
    assert {"TemplateFile", *json_schema("template")["$defs"]} <= tables


def test_the_generated_docs_are_current():
    remade = runpy.run_path(str(ROOT / "docs" / "remake.py"))["remade"]()
    stale = [path.name for path, text in remade.items() if path.read_text("utf-8") != text]
    assert not stale, "run: python docs/remake.py"


def test_the_beam_is_sound_and_gives_the_textbooks_answers():
    template = load_template(ROOT / "examples" / "section-modulus.toml")
    checkup = check_template(template, 40)
    assert checkup.faults + checkup.warnings == ()

    def answers(widths, heights):
        givens = {"widths": widths, "heights": heights, "moment": 100, "allowed": 140}
        return own_variant(template, givens).answers

    # An I-section is a rectangle less its two gaps.
    inertia = (20 * 34**3 - 19 * 30**3) / 12
    beam = answers([20, 1, 20], [2, 30, 2])
    assert (beam["inertia"], beam["modulus"]) == pytest.approx((inertia, inertia / 17))
    assert beam["stress"] == pytest.approx(100e6 / (inertia / 17 * 1000))
    # An upturned T of two 12 × 2 plates, whose centres are 7 apart.
    tee = answers([12, 2, 2], [2, 6, 6])
    assert (tee["neutral_axis"], tee["inertia"]) == pytest.approx((4.5, 8 + 288 + 48 * 3.5**2))
    assert (tee["modulus"], tee["safe"]) == (pytest.approx(884 / 9.5), False)
