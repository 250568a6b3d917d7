from grader.results.folder import OUTCOMES, finished
from grader.review.case_count import count_open_cases
from tests.grader.exams.mock_exam import BOX_EXAM, contents
from tests.grader.review.mock_class import cases, desk_of, troubled_class


def count(folder):
    return count_open_cases(folder / "out", finished(folder / "out"), folder / "exam")


def test_open_cases_are_counted_without_a_write_and_follow_each_decision(tmp_path):
    """Three students have a value in doubt, and each has 2, which is near the pass mark."""
    troubled_class(tmp_path, BOX_EXAM + "[grades]\npass_mark = 2.25\nborderline = 0.5")
    before = contents(tmp_path)
    assert (count(tmp_path), contents(tmp_path)) == (6, before)
    with desk_of(tmp_path) as desk:
        desk.decide(cases(desk, "unexplained"), "upheld", "", "")
        assert count(tmp_path) == 2
    (tmp_path / "out" / OUTCOMES).unlink()
    assert count(tmp_path) == 2
