"""Follow-through across the join of two problems."""

import pytest

from grader.exams.handouts import sheet_of
from grader.results.sheet_marking import mark_sheet
from grader.sheets import read_sheet, sheet_bytes
from tests.grader.exams.test_ships_and_chains import CHAIN, build


def second_problem(folder, start, marking=""):
    """`start` gives what was written in the first problem, and what the second went on from."""
    manifest = build(folder, CHAIN + marking, students=1)
    (student,) = manifest.students
    first, second = manifest.variants(student)
    written, used = start(first.answers["laden"], second.carried["displacement"].fallback)
    entries = [{"laden": written}, {"laden": used + second.givens["mass"]}]
    saved = read_sheet(sheet_bytes(sheet_of(manifest, student, entries), ".csv"), "sheet.csv")
    cell = mark_sheet(manifest, student, saved).problems[1].report.cells["laden"]
    return cell.verdict, cell.score


@pytest.mark.parametrize(
    ("start", "outcome"),
    [
        (lambda right, offered: (right, right), ("correct", 3)),
        (lambda right, offered: (None, offered), ("correct", 3)),
        (lambda right, offered: (right * 1.01, right * 1.01), ("follow_through", 3)),
        (lambda right, offered: (right * 1.01, right), ("correct", 3)),
        (lambda right, offered: (right, right * 1.3), ("wrong", 0)),
    ],
)
def test_the_right_value_the_offered_one_and_ones_own_are_each_followed(tmp_path, start, outcome):
    assert second_problem(tmp_path, start) == outcome


def test_the_exams_share_for_follow_through_crosses_the_join(tmp_path):
    marking = "[marking]\nfollow_through = 0.5\n"
    outcome = second_problem(tmp_path, lambda right, _: (right * 1.01, right * 1.01), marking)
    assert outcome == ("follow_through", 1.5)
