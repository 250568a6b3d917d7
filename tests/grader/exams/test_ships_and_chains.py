"""Exams that are worked from a booklet, in chains, or in imperial units."""

import re
import shutil
from pathlib import Path

import numpy as np
import pytest
from pypdf import PdfReader

import keelmark
from grader.exams.building import build_exam
from grader.exams.exam_file import open_exam
from grader.exams.handouts import sheet_of
from grader.exams.manifest import load_manifest
from grader.exams.regrading import regraded
from grader.exams.student_variants import Fleet, deal_hand
from grader.results.sheet_marking import mark_sheet
from grader.sheets import EXTENSIONS, open_sheet, read_sheet, sheet_bytes
from problems.errors import InputError

EXAMPLE = Path(__file__).parents[3] / "examples" / "coaster-booklet.csv"
SAMPLE = Path(__file__).parent / "samples" / "format-2"
LOAD = """\
id = "load"
title = "Loading"
imperial = true
marks = 4
statement = "{ship} displaces {displacement}, and loads {mass}. Find her displacement and draft."

[given]
ship = { fake = "ship_name" }
displacement = { formula = "ship.summer_displacement * uniform(0.5, 0.7)", step = 10, unit = "t" }
mass = { formula = "displacement * uniform(0.05, 0.1)", step = 5, unit = "t" }

[given.table_displacements]
booklet = "displacements"
formula = "extract(ship.displacements, displacement + mass)"

[given.table_drafts]
booklet = "drafts"

[[step]]
id = "laden"
label = "Final displacement"
formula = "displacement + mass"
unit = "t"

[[step]]
id = "draft"
formula = "read_table(laden, table_displacements, table_drafts)"
unit = "m"
"""
PROBLEM = '[[problem]]\nid = "load.toml"\n'
CHAIN = f'{PROBLEM}{PROBLEM}marks = 6\ncarry.displacement = "1.laden"\n'
OWN = '[ship]\nbooklet = "ship.csv"\npositions = "forward of the after perpendicular"\n'


def write(folder, text):
    (folder / "load.toml").write_text(LOAD, encoding="utf-8")
    (folder / "exam.toml").write_text(f'title = "T"\nsecret = "s"\n{text}', encoding="utf-8")
    return folder / "exam.toml"


def build(folder, text=CHAIN, students=3, **options):
    build_exam(write(folder, text), students, folder / "out", pdf=False, workers=1, **options)
    return load_manifest(folder / "out")


def paper_text(folder, student):
    return (folder / "out/students" / student.id / f"{student.id}-paper.txt").read_text("utf-8")


@pytest.mark.parametrize("units", ["metric", "imperial"])
def test_every_problem_is_worked_from_the_students_own_booklet(tmp_path, units):
    manifest = build(tmp_path, f'units = "{units}"\n{CHAIN}')
    assert len({student.ship for student in manifest.students}) == 3
    for student in manifest.students:
        table, text = student.ship.hydrostatics, paper_text(tmp_path, student)
        assert student.ship.units == units
        assert text.count(student.ship.name) == 3
        assert "From the hydrostatic table" not in text
        for answers in (variant.answers for variant in manifest.variants(student)):
            read = np.interp(answers["laden"], table.displacements, table.drafts)
            assert answers["draft"] == pytest.approx(read)


def test_a_carried_given_is_the_earlier_result_and_is_not_printed(tmp_path):
    manifest = build(tmp_path)
    for student in manifest.students:
        first, second = (draw.givens for draw in student.draws)
        laden, text = first["displacement"] + first["mass"], paper_text(tmp_path, student)
        assert second["displacement"] == laden
        assert "“Final displacement” in Problem 1" in " ".join(text.split())
        assert not re.search(rf"\b{laden:g}\b", text.partition("Stability booklet of")[0])


@pytest.mark.parametrize("extension", EXTENSIONS)
def test_sheets_carry_the_booklet_and_are_marked_without_a_note(tmp_path, extension):
    manifest = build(tmp_path, students=1)
    (student,) = manifest.students
    answers = [variant.answers for variant in manifest.variants(student)]
    for entries, score in ((answers, 10), ((), 0)):
        content = sheet_bytes(sheet_of(manifest, student, entries), extension)
        saved = read_sheet(content, f"sheet{extension}")
        marked = mark_sheet(manifest, student, saved)
        assert (marked.score, marked.out_of, marked.notes) == (score, 10, ())
        assert [problem.answers.notes for problem in marked.problems] == [(), ()]
        assert saved.to_sheet().booklet == student.ship
        assert [problem.question.marks for problem in saved.to_sheet().problems] == [4, 6]


def test_the_solutions_give_the_results_of_the_offered_value_too(tmp_path):
    manifest = build_exam(write(tmp_path, CHAIN), 1, tmp_path / "out", workers=1).manifest
    givens = manifest.students[0].draws[1].givens
    laden = givens["displacement.fallback"] + givens["mass"]
    pages = PdfReader(tmp_path / "out/instructor/solutions/001-solutions.pdf").pages
    text = " ".join(" ".join(page.extract_text() for page in pages).split())
    assert f"in their place give: Final displacement = {laden:g} t" in text
    pages = PdfReader(tmp_path / "out/students/001/001-paper.pdf").pages
    appendix = "".join(page.extract_text() for page in pages).partition("Hydrostatic table")[2]
    assert f"{manifest.students[0].ship.hydrostatics.displacements[3]:g}" in appendix


def test_a_late_student_joins_the_class_ship(tmp_path):
    text = f'[ship]\nshared = true\nkind = "tanker"\nextracts = true\n{CHAIN}'
    build(tmp_path, text, 2)
    students = build(tmp_path, text, 3).students
    assert [ship.kind for ship in {student.ship for student in students}] == ["tanker"]
    assert len({student.draws[0].givens["mass"] for student in students}) > 1
    assert "From the hydrostatic table" in paper_text(tmp_path, students[2])
    with pytest.raises(InputError, match="the ship would be another"):
        build(tmp_path, text.replace("tanker", "coaster"))


def test_an_own_booklet_is_frozen_in_the_exam(tmp_path):
    booklet = Path(shutil.copy(EXAMPLE, tmp_path / "ship.csv"))
    manifest = build(tmp_path, OWN + CHAIN)
    assert paper_text(tmp_path, manifest.students[0]).count("MV Example") == 3
    booklet.write_bytes(booklet.read_bytes().replace(b",2498,", b",2499,"))
    with pytest.raises(InputError, match="the booklet has changed"):
        build(tmp_path, OWN + CHAIN)
    booklet.unlink()
    manifest = load_manifest(tmp_path / "out")
    assert 2498 in sheet_of(manifest, manifest.students[0]).booklet.hydrostatics.displacements


def test_a_booklet_that_lacks_what_a_problem_needs_is_refused(tmp_path):
    (tmp_path / "ship.csv").write_text("LBP,90\nDraft,Displacement\n3,3000\n4,4100\n")
    with pytest.raises(InputError, match=r"problem.*lacks: .*summer"):
        open_exam(write(tmp_path, OWN + PROBLEM))


def test_a_stored_exam_of_format_2_keeps_its_ship_its_chain_and_its_marks():
    manifest = load_manifest(SAMPLE)
    (student,) = manifest.students
    saved = open_sheet(SAMPLE / "from-the-offered-value.csv")
    assert saved.to_sheet().booklet == student.ship is not None
    assert manifest.slots[1].links == (("displacement", 0, "1", "laden"),)
    assert [one.score for one in mark_sheet(manifest, student, saved).problems] == [0, 6]


def test_a_regrade_cannot_cut_a_chain(tmp_path):
    manifest = build(tmp_path, students=1)
    with pytest.raises(InputError, match='keep "units" and "carry"'):
        regraded(manifest, write(tmp_path, PROBLEM * 2))
    assert regraded(manifest, write(tmp_path, CHAIN.replace("= 6", "= 8"))).out_of == 12


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (CHAIN.replace("1.laden", "laden"), "name an earlier problem"),
        (CHAIN.replace("1.laden", "2.laden"), "problem 2 does not come before"),
        (CHAIN.replace("1.laden", "1.ladem"), 'Did you mean "laden"'),
        (CHAIN.replace("1.laden", "1.draft"), '"draft" is in m, and "displacement" in t'),
        (CHAIN.replace("carry.displacement", "carry.weight"), 'no given "weight"'),
        (CHAIN.replace('id = "load.toml"', 'one_of = ["load.toml"]', 1), "cannot be chained"),
        (CHAIN + 'units = "imperial"', "in the same units"),
        ('units = "imperial"\n[[problem]]\nid = "buoy"', '"buoy" is metric only'),
        ('[ship]\nshared = true\n[[problem]]\nid = "buoy"', "no problem .* from a booklet"),
        (OWN + PROBLEM, "there is no file"),
    ],
)
def test_faults_name_their_line_and_their_fix(tmp_path, text, said):
    with pytest.raises(InputError, match=rf"exam.toml, line \d+.*{said}"):
        open_exam(write(tmp_path, text))


@pytest.mark.parametrize("problem", ["deck-cargo-limit", "rolling-period"])
def test_a_ship_loaded_to_her_marks_and_her_limit_can_be_carried_on(tmp_path, problem):
    carried = 'carry.displacement = "1.final_displacement"\ncarry.kg = "1.fluid_kg"\n'
    text = f'[[problem]]\nid = "loading-condition"\n[[problem]]\nid = "{problem}"\n{carried}'
    edition = open_exam(write(tmp_path, text)).edition
    slots = edition.slots("exam.toml")
    for student in "abc":
        hand = deal_hand(slots, "s", Fleet.of(edition), student)
        first, second = (draw.givens for draw in hand.draws)
        loaded = keelmark.generate("loading-condition", givens=first).answers
        assert second["kg"] == pytest.approx(loaded["fluid_kg"], rel=1e-5)
        if problem == "deck-cargo-limit":
            answers = keelmark.generate(problem, givens=second).answers
            assert answers["extra_mass"] > 0
            assert answers["final_weight"] < hand.ship.summer_displacement
