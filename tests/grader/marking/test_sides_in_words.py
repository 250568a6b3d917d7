"""No question says which way trim is positive, so a habit costs the same in every problem."""

import re
from functools import cache

import pytest

from grader.marking.marker import mark as mark_sheet_entries
from grader.marking.rules import Rules
from grader.platforms.canvas.single_answers import single_answers
from grader.platforms.moodle.cloze import cloze_xml
from grader.platforms.moodle.gaps import Gaps
from grader.platforms.student_instructions import PlatformDrawer
from keelmark import generate, mark
from problems.catalogue import BANK
from problems.solution import solve

# The key of the first three is positive by the head, and that of the others by the stern.
TRIMS = {
    "trim": "trim_change",
    "trim-from-mctc": "trim_change",
    "grounding": "trim_change",
    "table-trim": "trim",
    "bilging-end": "trim",
}
WITH_A_TRIM = [
    path.stem
    for path in sorted(BANK.glob("*.toml"))
    if re.search(r'^positive = "(head|stern)"', path.read_text(encoding="utf-8"), re.M)
]
HABITS = {
    "words": lambda stern: f"{abs(stern):.4g} by the {'stern' if stern > 0 else 'head'}",
    "size alone": lambda stern: f"{abs(stern):.4g}",
    "stern positive": lambda stern: f"{stern:+.4g}",
    "head positive": lambda stern: f"{-stern:.4g}",
}
each_case = pytest.mark.parametrize(
    ("problem", "way"), [(problem, way) for problem in TRIMS for way in (1, -1)]
)


@cache
def trimming(problem, way):
    """A variant that trims by the stern (1) or by the head (-1), and that trim as so signed.
    The side is taken from her drafts, and not from the sign of the key."""
    for variant in (generate(problem, seed) for seed in range(1, 40)):
        given, key = variant.givens, variant.answers
        by_stern = key["final_aft"] - key["final_fwd"]
        if TRIMS[problem] == "trim_change":
            by_stern -= given["draft_aft"] - given["draft_fwd"]
        if by_stern * way > 0:
            return variant, way * abs(key[TRIMS[problem]])
    pytest.fail("no such draw")


def test_a_template_that_states_its_sign_is_held_to_it(tmp_path):
    text = (BANK / "table-trim.toml").read_text(encoding="utf-8")
    (tmp_path / "own.toml").write_text(text.replace("side_in_words = true\n", ""), encoding="utf-8")
    for problem, verdict in (("table-trim", "correct"), (tmp_path / "own.toml", "wrong")):
        variant = generate(problem, 1)
        report = mark(variant, {"trim": f"{-variant.answers['trim']:.4f}"})
        assert report.cells["trim"].verdict == verdict


@each_case
def test_a_right_trim_earns_its_marks_in_any_habit(problem, way):
    (variant, trim), id = trimming(problem, way), TRIMS[problem]
    for name, written in HABITS.items():
        whole = mark(variant, {**variant.answers, id: written(trim)})
        assert whole.score == pytest.approx(whole.out_of), name
        assert mark(variant, {id: written(trim)}).cells[id].verdict == "correct", name


@each_case
def test_a_slip_in_a_trim_costs_the_same_in_any_habit(problem, way):
    (variant, trim), id = trimming(problem, way), TRIMS[problem]
    answers = variant.rework({id: 1.1 * variant.answers[id]})
    reports = [mark(variant, {**answers, id: written(1.1 * trim)}) for written in HABITS.values()]
    assert {report.slips for report in reports} == {(id,)}
    assert len({round(report.score, 4) for report in reports}) == 1


@each_case
def test_the_wrong_side_is_one_slip_in_any_habit(problem, way):
    (variant, trim), id = trimming(problem, way), TRIMS[problem]
    in_words = mark(variant, {id: HABITS["words"](-trim)}).cells[id]
    assert in_words.verdict == "wrong" and in_words.score < in_words.out_of
    answers = variant.rework({id: -variant.answers[id]})
    reports = [mark(variant, {**answers, id: written(-trim)}) for written in HABITS.values()]
    assert {tuple(error.kind for error in report.errors) for report in reports} == {("slip",)}


@each_case
def test_free_working_takes_a_trim_in_any_habit(problem, way):
    (variant, trim), id = trimming(problem, way), TRIMS[problem]
    boxes = {cell: variant.answers[cell] for cell in ("final_fwd", "final_aft")}

    def marked(written, is_boxed):
        lines = (
            f"{variant.labels[cell]} = {written if cell == id else format(value, '.5g')}"
            for cell, value in variant.answers.items()
        )
        answers = boxes | {id: written} if is_boxed else boxes
        return mark(variant, answers, working="\n".join(lines))

    for is_boxed in (True, False):
        reports = [marked(written(trim), is_boxed) for written in HABITS.values()]
        assert {report.cells[id].verdict for report in reports} == {"correct"}
        assert len({round(report.score, 4) for report in reports}) == 1
    assert marked(HABITS["words"](-trim), True).cells[id].verdict == "wrong"


@pytest.mark.parametrize("problem", WITH_A_TRIM)
def test_a_programs_number_keeps_its_sign_and_a_sheets_does_not(problem):
    variant = generate(problem, 1)
    trims = [box.id for box in variant.question.boxes if box.kind.positive in ("head", "stern")]
    assert trims
    # There, one cell alone may show that aft is taken as positive.
    lever = {"lever": variant.answers["lever"]} if problem == "trim-to-target" else {}
    for id in trims:
        key = variant.answers[id]
        assert mark(variant, {id: key}).cells[id].verdict == "correct"
        assert mark(variant, {**lever, id: -key}).slips
        assert mark(variant, {id: str(-key)}).cells[id].verdict == "correct"
        assert mark_sheet_entries(variant, {id: -key}).cells[id].verdict == "correct"


def test_feedback_says_to_write_the_side():
    variant, trim = trimming("trim", 1)
    (note,) = mark(variant, {**variant.answers, "trim_change": f"{trim:.4g}"}).notes
    assert note.endswith('always write "by the stern" or "by the head".')
    listed = generate("list-after-loading", 1)
    report = mark(listed, {"final_list": -listed.answers["final_list"]})
    assert report.cells["final_list"].verdict == "wrong"
    assert 'in words: "to port" or "to starboard".' in report.cells["final_list"].feedback


def test_a_position_has_the_side_that_the_next_lines_show():
    variants = (generate("draft-survey", seed) for seed in range(1, 40))
    variant = next(variant for variant in variants if variant.answers["lcf"] > 0.2)
    report = mark(variant, {**variant.answers, "lcf": str(-variant.answers["lcf"])})
    assert report.score == pytest.approx(report.out_of)


@each_case
def test_every_gap_for_a_trim_is_positive_by_the_stern(problem, way):
    (variant, trim), id = trimming(problem, way), TRIMS[problem]
    gaps = Gaps(variant, Rules()).texts()
    assert float(re.search("NUMERICAL:=([^:]+)", gaps[id])[1]) == pytest.approx(trim, rel=0.01)
    box = next(box for box in variant.question.boxes if box.id == id)
    (single,) = single_answers(variant, Rules(), [box], PlatformDrawer())
    assert single.bands[0].value == pytest.approx(trim)
    for text in (single.html, cloze_xml(variant, Rules(), gaps, solve(variant))):
        assert set(re.findall(r"by the (\w+) (?:as )?positive", text)) == {"stern"}


def test_no_problem_says_which_way_trim_is_positive():
    rule = re.compile(r"(head|stern) (as )?positive|positive by the|(port|forward) is positive")
    for path in BANK.glob("*.toml"):
        assert not rule.search(" ".join(path.read_text(encoding="utf-8").split())), path.stem
