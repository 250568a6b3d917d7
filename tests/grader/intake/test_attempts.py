from pathlib import Path

import pytest

from grader.intake.attempts import Attempt, counting_attempt, why_superseded
from grader.intake.gathering import Upload


def attempt(name, day, filled=3, is_from_another=False):
    return Attempt(Upload(name, Path(name), modified=f"2026-01-0{day}"), filled, 1, is_from_another)


@pytest.mark.parametrize(
    ("counted", "other", "why"),
    [
        (attempt("a.csv", 1, filled=0), attempt("a-simulated.csv", 2), "This sheet is simulated"),
        (attempt("a.csv", 1, is_from_another=True), attempt("b.csv", 2, 0), "This sheet is blank"),
        (attempt("a.csv", 1), attempt("b.csv", 2, 3, True), "Another student sent this sheet"),
        (attempt("a.csv", 2, filled=0), attempt("b.csv", 1, filled=0), "The last attempt counts"),
    ],
)
def test_the_last_sheet_counts_unless_it_has_a_worse_drawback(counted, other, why):
    assert counting_attempt([other, counted], "last") == counted
    assert why_superseded(other, counted, "last") == f"{why}, so a.csv was graded instead."
