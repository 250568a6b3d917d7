import pickle
import re
from pathlib import Path

import pytest
from scipy.stats import pearsonr

import keelmark
from grader.analysis.class_report import class_page, mark_bands
from grader.analysis.class_tally import ClassTally
from grader.analysis.common_slips import COMMON_SLIPS
from grader.analysis.summary import summary_of
from grader.results.attention import Attention
from tests.grader.render.html.example import barge, marked, paper_of


def tally_of(papers):
    tally = ClassTally()
    for paper in papers:
        tally.add(pickle.loads(pickle.dumps(summary_of(paper))))
    return tally


def two_problems(first, second):
    return paper_of(marked(barge(), {}, score=first), marked(barge(), {}, score=second))


def test_marks_on_a_boundary_go_up_and_full_marks_count():
    assert mark_bands([0, 0.29, 0.3, 0.9, 2.99, 3], 3) == [2, 1, 0, 1, 0, 0, 0, 0, 0, 2]


def test_discrimination_is_the_correlation_with_the_other_problems():
    firsts, seconds = [1, 2, 2, 4, 5, 6, 7, 8, 10, 10], [3, 1, 4, 1, 5, 9, 2, 6, 5, 8]
    tally = tally_of(map(two_problems, firsts, seconds))
    assert tally.problems[0].facility == pytest.approx(0.55)
    assert tally.problems[0].discrimination == pytest.approx(pearsonr(firsts, seconds)[0])
    assert f"{pearsonr(firsts, seconds)[0]:.2f} (rough)" in class_page(tally, title="Quiz")


def test_discrimination_is_not_given_where_it_would_mean_nothing():
    tiny = tally_of(map(two_problems, [1, 2, 3], [1, 2, 3]))
    level = tally_of(map(two_problems, [5] * 12, range(12)))
    alone = tally_of(paper_of(marked(barge(), {}, score=n)) for n in range(12))
    assert [tally.problems[0].discrimination for tally in (tiny, level, alone)] == [None] * 3


def test_mistakes_are_counted_once_for_each_student():
    made = marked(barge(), mistake="half-wedge-height")
    tally = tally_of(map(paper_of, (made, made, marked(barge()), marked(barge(), {}))))
    assert tally.problems[0].mistakes == {"half-wedge-height": 2}
    page = class_page(tally, title="Quiz")
    assert re.search("half-wedge-height</small></th><td><a [^>]*>2 of 3</a>", page)


def test_a_slip_that_any_problem_allows_is_told_in_a_sentence():
    tally = tally_of([paper_of(marked(barge(), slips={"volume": 15000}))])
    assert "A value is out by a power of ten.<br>" in class_page(tally, title="Quiz")


def test_every_common_slip_of_the_marking_rules_has_a_sentence():
    rules = (Path(__file__).parents[3] / "docs" / "marking.md").read_text(encoding="utf-8")
    table = rules.partition("| Id | The value |")[2].partition("\n\n")[0]
    assert set(re.findall(r"^\| `(.+?)`", table, re.MULTILINE)) == set(COMMON_SLIPS)


def test_the_heat_map_takes_tables_of_different_lengths():
    def slipped(count, row):
        givens = {"length": 120, "stations": list(range(count)), "half_ordinates": [5.1] * count}
        variant = keelmark.generate("waterplane-area", givens=givens)
        cell = next(id for id in variant.answers if id.endswith(f".{row}.f_area"))
        return paper_of(marked(variant, slips={cell: 77.7}))

    tally = tally_of([slipped(5, 2), slipped(7, 2), slipped(7, 7)])
    table = re.search("<caption>.*?</table>", class_page(tally, title="Quiz"), re.DOTALL)[0]
    rows = [re.findall(r">([^<>\n]+)(?:</a>)?</t[dh]>", row) for row in table.split("<tr>")[2:]]
    assert [row[0] for row in rows] == [*"0123456", "Total"]
    assert [row[-2] for row in rows] == [*"·2····1·"]
    assert [row[-1] for row in rows] == [*"33333223"]


def test_a_class_with_nothing_marked_still_lists_what_needs_an_eye():
    page = class_page(
        ClassTally(), title="Quiz", attention=[Attention("Unreadable", "a.pdf", "It is a PDF.")]
    )
    assert "Unreadable (1)" in page
    assert "It is a PDF." in page
