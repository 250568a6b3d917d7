"""Decisions, undoing, regrades, late sheets and restarts in any order, against a simple model."""

import csv
import re
import shutil
import tempfile
from contextlib import ExitStack
from pathlib import Path
from typing import NamedTuple

import pytest
from hypothesis import HealthCheck, Phase, seed, settings
from hypothesis import strategies as st
from hypothesis.stateful import (
    RuleBasedStateMachine,
    initialize,
    invariant,
    precondition,
    rule,
    run_state_machine_as_test,
)

from grader.exams.handouts import sheet_of
from grader.results.folder import load_results
from grader.sheets import sheet_bytes
from problems.errors import KeelmarkError
from tests.grader.exams.mock_exam import box_answers, grade, issue, write_exam
from tests.grader.review.mock_class import ESSAY, desk_of, target

# Cell by cell, so that the model needs none of the marker's prices.
EXAM = """title = "Quiz"
secret = "mock secret"
[[problem]]
id = "box.toml"
marks = {}
[[problem]]
id = "essay.toml"
marks = {}
[marking]
scheme = "cells"
follow_through = 0.5
[grades]
pass_mark = {}
"""
CELLS = {"1": {"volume": 2, "mass": 2}, "2": {"volume": 2, "mass": 2, "why": 3}}
IDS = ["s001", "s002"]
PLACES = [("1", "volume"), ("2", "mass"), ("2", "why"), ("1", ""), ("2", ""), ("total", "")]
STUDENTS, FACTORS = st.sampled_from(IDS), st.sampled_from([1.37, 0.61, 1])


class Made(NamedTuple):
    student: str
    place: tuple[str, str]
    meaning: str
    """share, upheld, at least, or pass"""
    share: float
    factor: float | None
    """Of the sheet that it was made on."""
    reason: str


class Model:
    """Each sheet has its volumes `factor` times the right ones, and masses that follow."""

    def __init__(self):
        self.weights, self.pass_mark = {"1": 4, "2": 7}, 6
        self.factors, self.made = {}, {}

    @property
    def out_of(self):
        return sum(self.weights.values())

    def history(self, id, place):
        return [made for made in self.made.values() if (made.student, made.place) == (id, place)]

    def holds(self, made):
        """A decision on a number lapses with that number. The essay is never rewritten."""
        return made.place[1] in ("", "why") or made.factor == self.factors.get(made.student)

    def by_hand(self, id, place):
        last = self.history(id, place)[-1:]
        return next((made for made in last if made.meaning != "upheld" and self.holds(made)), None)

    def is_right(self, id, problem):
        rulings = [m for m in self.history(id, (problem, "volume")) if m.meaning == "upheld"]
        return self.factors[id] == 1 or any(map(self.holds, rulings[-1:]))

    def problem(self, id, number):
        if made := self.by_hand(id, (number, "")):
            return made.share * self.weights[number]
        if id not in self.factors:
            return None
        shares = (
            {"volume": 1, "mass": 1} if self.is_right(id, number) else {"volume": 0, "mass": 0.5}
        )
        for cell in CELLS[number]:
            if made := self.by_hand(id, (number, cell)):
                shares[cell] = made.share
        if shares.keys() != CELLS[number].keys():
            return None
        earned = sum(shares[cell] * marks for cell, marks in CELLS[number].items())
        return earned / sum(CELLS[number].values()) * self.weights[number]

    def earned(self, id):
        """None while the essay of a sheet has no mark."""
        problems = [self.problem(id, number) for number in CELLS]
        return None if id in self.factors and None in problems else sum(filter(None, problems))

    def total(self, id):
        made, earned = self.by_hand(id, ("total", "")), self.earned(id)
        if made and made.meaning == "share":
            return made.share * self.out_of
        if made and earned is not None:
            return max(
                earned, self.pass_mark if made.meaning == "pass" else made.share * self.out_of
            )
        has_marks = id in self.factors or any(self.by_hand(id, (number, "")) for number in CELLS)
        return earned if has_marks else None


class Reviewing(RuleBasedStateMachine):
    def __init__(self, start, manifest):
        super().__init__()
        self.folder = Path(tempfile.mkdtemp(dir=start.parent))
        shutil.copytree(start, self.folder, dirs_exist_ok=True)
        self.manifest, self.model, self.sitting = manifest, Model(), ExitStack()
        self.keys = []
        """Of every decision ever made, as pages that were left open would hold them."""

    def teardown(self):
        self.sitting.close()

    def graded(self, **options):
        self.sitting.close()
        grade(self.folder, **options)
        self.restart()

    @initialize(factor=FACTORS)
    def first_sheet(self, factor):
        self.late_sheet(IDS[0], factor)
        self.decide(IDS[0], ("2", "why"), "marks", "50%", "share", 0.5)

    @rule()
    def restart(self):
        self.sitting.close()
        self.desk = self.sitting.enter_context(desk_of(self.folder))

    @rule(id=STUDENTS, factor=FACTORS)
    def late_sheet(self, id, factor):
        student = self.manifest.students[IDS.index(id)]
        entries = [box_answers(student, factor), box_answers(student, factor, 1) | {"why": "Lift."}]
        self.model.factors[id] = factor
        self.graded(
            files={f"{id}.csv": sheet_bytes(sheet_of(self.manifest, student, entries), ".csv")}
        )

    @rule(
        box=st.sampled_from([20, 8, 4]),
        essay=st.sampled_from([28, 14, 7]),
        pass_mark=st.sampled_from([10, 6, 2]),
    )
    def regrade(self, box, essay, pass_mark):
        self.model.weights, self.model.pass_mark = {"1": box, "2": essay}, pass_mark
        self.graded(regrade=write_exam(self.folder, EXAM.format(box, essay, pass_mark)))

    def decide(self, id, place, action, typed, meaning, share=0.0):
        reason = f"Reason {len(self.keys)}."
        self.desk.decide([target(self.desk, id, *place)], action, typed, reason)
        (decided,) = self.desk.history[-1]
        assert decided.key not in self.keys
        self.keys.append(decided.key)
        made = Made(id, place, meaning, share, self.model.factors.get(id), reason)
        self.model.made[decided.key] = made

    @rule(id=STUDENTS, place=st.sampled_from(PLACES), share=st.sampled_from([0.5, 1, 0.25, 0]))
    def set_marks(self, id, place, share):
        model, (problem, cell) = self.model, place
        if cell and id not in model.factors:
            id = IDS[0]
        most = model.weights.get(problem, model.out_of)
        if cell:
            most *= CELLS[problem][cell] / sum(CELLS[problem].values())
        earned = model.earned(id) if id in model.factors else None
        is_raised = problem == "total" and earned is not None and share * most > earned
        self.decide(
            id, place, "marks", f"{share * most:g}", "at least" if is_raised else "share", share
        )

    @rule(problem=st.sampled_from(["1", "2"]), id=STUDENTS)
    def uphold(self, id, problem):
        if id in self.model.factors and not self.model.is_right(id, problem):
            self.decide(id, (problem, "volume"), "upheld", "", "upheld")

    @rule(id=STUDENTS)
    def raise_to_the_pass_mark(self, id):
        made = self.model.by_hand(id, ("total", ""))
        if not (made and made.meaning == "share"):
            self.decide(id, ("total", ""), "pass", "", "pass")

    @precondition(lambda self: self.keys)
    @rule(back=st.integers(0, 5))
    def undo(self, back):
        key = self.keys[-1 - back % len(self.keys)]
        if self.model.made.pop(key, None):
            self.desk.undo(key)
        else:
            with pytest.raises(KeelmarkError, match="undone already"):
                self.desk.undo(key)

    @invariant()
    def everything_shows_the_models_marks(self):
        model, out = self.model, self.folder / "out"
        with (out / "grades.csv").open(encoding="utf-8") as file:
            rows = {row["id"]: row for row in csv.DictReader(file)}
        assert {decided.key for decided in self.desk.decided()} == model.made.keys()
        for student in load_results(out).students:
            id, total = student.id, model.total(student.id)
            page = out / f"feedback/{id}.txt"
            assert page.exists() == (total is not None and id in model.factors)
            is_open = any(
                c.kind == "person_marked" and c.student == id for c in self.desk.cases.values()
            )
            assert is_open == (id in model.factors and model.problem(id, "2") is None)
            if total is None:
                assert (student.score, rows[id]["score"]) == (None, "")
                continue
            assert (student.score, float(rows[id]["score"])) == pytest.approx((total, total))
            assert student.passed == (total >= model.pass_mark)
            assert self.desk.total(id) == f"{total:g} / {model.out_of}"
            if page.exists():
                self.check_feedback(id, total, page.read_text(encoding="utf-8"))

    def check_feedback(self, id, total, text):
        model = self.model
        assert f"\n{total:g} out of {model.out_of}\n" in text
        stated = set(re.findall(r"Reason \d+\.", text))
        for place in (place for place in PLACES if place[0] != "total"):
            marks = {m.reason for m in model.history(id, place) if m.meaning == "share"}
            made = model.by_hand(id, place)
            assert stated & marks == ({made.reason} if made else set())


def test_in_any_order_every_output_shows_what_was_meant(tmp_path):
    (start := tmp_path / "start").mkdir()
    (start / "essay.toml").write_text(ESSAY.replace('id = "box"', 'id = "essay"'), encoding="utf-8")
    manifest = issue(start, EXAM.format(4, 7, 6), len(IDS))
    run_state_machine_as_test(
        seed(23)(lambda: Reviewing(start, manifest)),
        settings=settings(
            max_examples=12,
            stateful_step_count=30,
            deadline=None,
            database=None,
            suppress_health_check=list(HealthCheck),
            # Shrinking would take many minutes, and the steps are printed as they are.
            phases=[Phase.generate],
        ),
    )
