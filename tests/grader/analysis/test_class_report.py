import re
from functools import partial
from pathlib import Path

import pytest
from scipy.stats import pearsonr

from grader.analysis.class_figures import tenth_of
from grader.analysis.class_report import class_report
from grader.analysis.class_tally import tally_class
from grader.analysis.common_slips import COMMON_SLIPS
from grader.authoring.simulation.student import work
from grader.exams.manifest import Draw, Student
from grader.results.attention import HEADINGS
from grader.results.record import ReviewItem
from tests.grader.analysis.marked_class import marked_class, marked_sheet
from tests.grader.exams.mock_exam import BOX_EXAM, exam_text, issue

TWO_BOXES = exam_text() + '[[problem]]\nid = "box.toml"\nmarks = 10\n' * 2
HALVED = partial(work, mistake="halved")


@pytest.fixture(scope="module")
def two_boxes(tmp_path_factory):
    return issue(tmp_path_factory.mktemp("exam"), TWO_BOXES, 12)


def first_problem(manifest, *marks):
    return tally_class(*marked_class(manifest, zip(*marks, strict=True)))[0]


def test_marks_on_a_boundary_go_up_and_full_marks_count():
    assert [tenth_of(score, 3) for score in (0, 0.29, 0.3, 0.9, 2.99, 3)] == [0, 0, 1, 3, 9, 9]


def test_discrimination_is_the_correlation_with_the_other_problems(two_boxes):
    firsts, seconds = [1, 2, 2, 4, 5, 6, 7, 8, 10, 10], [3, 1, 4, 1, 5, 9, 2, 6, 5, 8]
    marks = first_problem(two_boxes, firsts, seconds).marks
    assert marks.facility == pytest.approx(0.55)
    assert marks.discrimination == pytest.approx(pearsonr(firsts, seconds)[0])
    page = class_report(*marked_class(two_boxes, zip(firsts, seconds, strict=True)))
    assert f"{pearsonr(firsts, seconds)[0]:.2f} (rough)" in page


def test_discrimination_is_not_given_where_it_would_mean_nothing(two_boxes, tmp_path):
    tiny = first_problem(two_boxes, [1, 2, 3], [1, 2, 3])
    level = first_problem(two_boxes, [5] * 11, range(11))
    alone = first_problem(issue(tmp_path, BOX_EXAM, 12), [n / 3 for n in range(12)])
    assert [problem.marks.discrimination for problem in (tiny, level, alone)] == [None] * 3


def test_mistakes_are_counted_once_for_each_student(tmp_path):
    marked = marked_class(issue(tmp_path), [[HALVED], [HALVED], [work], [lambda variant: {}]])
    page = class_report(*marked)
    assert re.search("volume</small></th><td><a [^>]*>2 of 3</a>", page)
    assert "Problem 1: A box (2 of 3 went wrong)" in page
    assert "halved" not in page


def test_the_slips_of_a_problem_are_counted_together_and_told_in_sentences(tmp_path):
    def times(factor):
        return lambda variant: work(variant, slips={"volume": variant.answers["volume"] * factor})

    page = class_report(*marked_class(issue(tmp_path), [[times(10)], [times(1.0123)], [HALVED]]))
    mistakes, _, slips = page.partition("Commonest mistakes")[2].partition("Slips")
    assert "no wedge" in mistakes and "power of ten" not in mistakes
    told = r"\(1\)\. A value is out by a power of ten \(1\)\.</small></th><td><a [^>]*>2 of 3"
    assert re.search(told, slips)
    assert "power-of-ten" not in page


def test_every_common_slip_of_the_marking_rules_has_a_sentence():
    rules = (Path(__file__).parents[3] / "docs" / "marking.md").read_text(encoding="utf-8")
    table = rules.partition("| Id | The value |")[2].partition("\n\n")[0]
    assert set(re.findall(r"^\| `(.+?)`", table, re.MULTILINE)) == set(COMMON_SLIPS)


def test_the_heat_map_takes_tables_of_different_lengths_from_spare_papers(tmp_path):
    manifest = issue(tmp_path, exam_text("waterplane-area"), 3)

    def slipped(own, count, row):
        drawn = {"stations": list(range(count)), "half_ordinates": [5.1] * count}
        student = Student.of(own.id, "", own.id, (), [Draw(givens=own.draws[0].givens | drawn)])
        return marked_sheet(manifest, student, [partial(work, slips={f"areas.{row}.f_area": 77.7})])

    sheets = map(slipped, manifest.students, (5, 7, 7), (2, 2, 7))
    page = class_report(*marked_class(manifest, sheets))
    table = re.search('class="beside".*?</table>', page, re.DOTALL)[0]
    rows = [re.findall(r">([^<>\n]+)(?:</a>)?</t[dh]>", row) for row in table.split("<tr")[2:]]
    assert [row[0] for row in rows] == [*"0123456", "Total"]
    assert [row[-2] for row in rows] == [*"·2····1·"]
    assert [row[-1] for row in rows] == [*"33333223"]


def test_a_class_with_nothing_marked_still_lists_what_needs_an_eye(two_boxes):
    item = ReviewItem(kind="unreadable", file="a.pdf", detail="It is a PDF.")
    page = class_report(*marked_class(two_boxes, [], review=[item]))
    assert f"{HEADINGS['unreadable']} (1)" in page
    assert "It is a PDF." in page


def test_rows_that_are_labelled_with_each_students_own_values_go_by_number(tmp_path):
    manifest = issue(tmp_path, exam_text("trim"), 6)

    def slipped(variant):
        return work(variant, slips={"moments.2.lever": 77.7})

    page = class_report(*marked_class(manifest, [[slipped]] * 6))
    assert re.search(r"Row\s2</th>.*?heat4[^>]*><a [^>]*>6</a>", page)


def test_a_long_list_of_scripts_has_the_lowest_marks_and_says_how_many_more(two_boxes, monkeypatch):
    monkeypatch.setattr("grader.analysis.class_report._MOST_LINKED", 2)
    page = class_report(*marked_class(two_boxes, [(9, 9), (1, 2), (5, 5), (2, 2), (8, 8)]))
    panel = re.search("<h3>All scripts</h3>.*?</aside>", page)[0]
    assert re.findall(r"feedback/(\w+)\.html", panel) == ["s002", "s004"]
    assert "And 3 more." in panel
