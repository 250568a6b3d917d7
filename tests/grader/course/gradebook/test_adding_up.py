"""The marks are those in the table of `mock_term.build_term`."""

import random
import shutil
from datetime import datetime
from fractions import Fraction
from itertools import combinations
from pathlib import Path

import pytest

from grader.course.course_file import parse_course
from grader.course.gradebook.enrolment import Enrolment
from grader.course.gradebook.falling_behind import falling_behind
from grader.course.gradebook.totals import Weighted, best_total
from grader.exams.roster_reading.class_table import RosterEntry
from problems.errors import InputError
from tests.grader.course.gradebook import mock_term
from tests.grader.course.gradebook.mock_term import book_of, mark_of, totals, write_course

SAMPLE = Path(__file__).parents[1] / "samples" / "course-1.toml"


def statuses(book, id):
    return [mark.status for mark in book.row_of(id).marks]


def test_the_total_is_the_weighted_mean_of_what_counts(term):
    write_course(term, test="weight = 2")
    book = book_of(term)
    # Ann (100 + 100 + 2·90)/4, Bo (80 + 0 + 2·60)/4, Cy (0 + 50 + 2·0)/4, Ed the test alone.
    assert totals(book) == {"ann": 95, "bo": 50, "cy": 12.5, "ed": 100, "di": 70}
    assert statuses(book, "cy") == ["marked", "marked", "missing", "missing"]
    assert statuses(book, "ed") == ["no_paper", "unreadable", "marked", "no_paper"]
    assert [row.student.id for row in book.withdrawn] == ["di"]
    assert book.mean_total == (95 + 50 + 12.5 + 100) / 4
    write_course(term, test="weight = 6")
    assert totals(book_of(term))["cy"] == 6.3  # 50/8 is 6.25, and a half goes up.


def test_a_course_file_of_format_1_gives_the_same_totals_in_every_release(term):
    shutil.copy(SAMPLE, term / "course.toml")
    # Bo: week 1 is 8 less two days, week 2 is excused, and the resit is 6. Cy drops the zero.
    assert totals(book_of(term)) == {"ann": 95, "bo": 60, "cy": 16.7, "ed": 100, "di": 70}


def test_an_excused_mark_is_left_out_and_an_unknown_id_is_named(term):
    write_course(term, week_1='excused = ["CY@college.example", "nobody"]')
    book = book_of(term)
    assert (mark_of(book, "cy", "week-1").status, totals(book)["cy"]) == ("excused", 25)
    assert any('"nobody" is excused' in note for note in book.notes)


@pytest.mark.parametrize(
    ("keys", "now", "status", "total"),
    [
        ("due = 2025-03-14", datetime(2025, 3, 14, 23, 59, 30), "not_due", 70),
        ("due = 2025-03-14", datetime(2025, 3, 15), "missing", 46.7),
        ("due = 2025-03-14\nextensions.bo = 2025-03-20", datetime(2025, 3, 20, 9), "not_due", 70),
        ("due = 2025-03-14\nextensions.bo = 2025-03-20", datetime(2025, 3, 21), "missing", 46.7),
        ("due = 2025-03-14\nextensions.bo = 2025-03-01", datetime(2025, 3, 10), "not_due", 70),
        ("extensions.bo = 2025-03-20", datetime(2025, 3, 19), "not_due", 70),
    ],
)
def test_work_is_missing_only_once_its_time_has_passed(term, keys, now, status, total):
    write_course(term, week_2=keys)
    book = book_of(term, now)
    assert (mark_of(book, "bo", "week-2").status, totals(book)["bo"]) == (status, total)


def test_results_from_before_the_due_date_are_named(term):
    write_course(term, week_2="due = 2190-01-01")
    notes = book_of(term, datetime(2190, 1, 2)).notes
    assert any("last marked before it was due" in n and "Bo Diaz" in n for n in notes)


def test_what_may_be_a_mistake_in_a_course_made_by_hand_is_named(term):
    (term / "week-1/results").rename(term / "week-1/marks")
    (term / "resit/exam").rename(term / "resit/papers")
    (term / "test/exam/instructor/first-sitting.json").touch()
    (term / "test/handed-in/scan.jpg").write_bytes(b"\xff\xd8\xff\xe0 a mock photograph")
    mock_term.mark(term, "test")
    keys = "due = 2025-06-02\nextensions.ann = 2024-06-09"
    write_course(term, 'roster = "class.csv"', week_2=keys)
    notes = "\n".join(book_of(term).notes)
    for words in (
        "There is no file class.csv",
        'Week-1: It is left out until its results are in the folder "week-1/results"',
        "Week-2: These extensions end before the due date, and have no effect: Ann Lee.",
        "Week-2: It is not due yet, so it counts only for those who have handed it in.",
        "Test: It is a resit, but counts as an assignment of its own",
        "have no owner: scan.jpg. They may be the missing work of Cy Roe.",
        'Its papers are not in the folder "resit/exam"',
    ):
        assert words in notes


def test_work_that_awaits_review_or_marking_is_no_zero(term):
    part = '[[problem]]\n[[problem.part]]\nprompt = "Why?"\nmarks = 2\nmodel_answer = "Because."'
    papers = mock_term.set_assignment(term, "essay", ["ann", "bo", "cy", "ed"], part)
    with (term / "course.toml").open("a") as file:
        file.write('[[assignment]]\nfolder = "essay"\n')
    before = totals(book := book_of(term))
    assert [statuses(book, id)[-1] for id in ("ann", "di")] == ["not_marked", "no_paper"]
    sheet = mock_term.sheet_of(papers, papers.students[0], [{}, {"theory_1": "It floats."}])
    (term / "essay/handed-in").mkdir()
    (term / "essay/handed-in/ann.csv").write_bytes(mock_term.sheet_bytes(sheet, ".csv"))
    mock_term.mark(term, "essay")
    book = book_of(term)
    assert (statuses(book, "ann")[-1], totals(book)["ann"]) == ("in_review", before["ann"])


@pytest.mark.parametrize(
    ("rules", "first", "counts", "total"),
    [
        ("", 3, ["replaced", "yes"], 60),
        ("", 9, ["yes", "replaced"], 90),
        ('resit_counts = "latest"', 9, ["replaced", "yes"], 60),
    ],
)
def test_one_of_a_first_sitting_and_its_resit_counts(term, rules, first, counts, total):
    mock_term.mark(term, "test", bo=first)
    write_course(term, rules, week_1="weight = 0", week_2="weight = 0", resit="weight = 0")
    row = book_of(term).row_of("bo")
    assert ([mark.counts for mark in row.marks[2:]], row.total) == (counts, total)


def test_a_resit_stands_beside_its_first_sitting_and_takes_nothing_if_it_is_not_sat(term):
    listed = ['"test"\nexcused = ["cy"]', '"week-2"', '"resit"\nresit_of = "test"']
    (term / "course.toml").write_text("".join(f"[[assignment]]\nfolder = {a}\n" for a in listed))
    book = book_of(term)
    assert [column.name for column in book.columns] == ["test", "resit", "week-2"]
    assert totals(book)["cy"] == 50


@pytest.mark.parametrize("first", ["gone", "resit"])
def test_a_resit_without_a_first_sitting_is_named(term, first):
    (term / "course.toml").write_text(f'[[assignment]]\nfolder = "resit"\nresit_of = "{first}"')
    book = book_of(term)
    assert totals(book)["bo"] is None
    assert "first sitting is not in the course" in book.notes[0]


def test_the_mark_to_drop_is_not_always_the_lowest():
    # Without the 20: (500 + 100)/11 = 54.5. Without the 50: (20 + 100)/2 = 60.
    marks = [Weighted(0.2, 1), Weighted(0.5, 10), Weighted(1, 1)]
    assert best_total(marks, 1) == (pytest.approx(0.6), {1})


def test_dropping_gives_the_best_of_all_choices_and_keeps_a_mark():
    dice = random.Random(1)
    for _ in range(300):
        size, most = dice.randint(1, 6), dice.randint(0, 7)
        marks = [
            (Fraction(dice.randint(0, 10), 10), dice.randint(1, 9), dice.random() < 0.7)
            for _ in range(size)
        ]

        def mean(dropped, marks=marks):
            kept = [mark for at, mark in enumerate(marks) if at not in dropped]
            return sum(s * w for s, w, _ in kept) / sum(w for _, w, _ in kept)

        free = [at for at, mark in enumerate(marks) if mark[2]]
        choices = [c for n in range(min(most, size - 1) + 1) for c in combinations(free, n)]
        total, dropped = best_total([Weighted(float(s), w, d) for s, w, d in marks], most)
        assert tuple(sorted(dropped)) in choices
        assert mean(dropped) == max(map(mean, choices))
        assert total == pytest.approx(float(mean(dropped)))


@pytest.mark.parametrize(
    ("file", "text", "words", "bo"),
    [
        ("results/results.json", "{", "damaged", "not_marked"),
        ("results/results.json", '{"format": 9}', "Upgrade", "not_marked"),
        ("", None, "folder is gone", "not_marked"),
        ("results/UNFINISHED.txt", "", "stopped midway", "not_marked"),
        ("handed-in/bo.csv", "a", "added", "not_marked"),
        ("exam/instructor/manifest.jsonl", "{", "damaged", "not_marked"),
        ("submission-times.csv", "a,b", "dates cannot", "missing"),
    ],
)
def test_a_fault_in_one_assignment_is_named_and_stops_nothing(term, file, text, words, bo):
    if file:
        (term / "week-2" / file).write_text(text)
    else:
        shutil.rmtree(term / "week-2")
    book = book_of(term)
    assert any(note.lower().startswith("week-2") and words in note for note in book.notes)
    assert mark_of(book, "bo", "week-2").status == bo
    assert [mark_of(book, "ann", name).score for name in ("week-1", "test")] == [10, 9]


def test_a_student_keeps_their_history_under_a_new_id_and_a_new_name(term):
    (term / "roster.csv").write_text("id,name,email\n2041,Ann Moss,ann@college.example\n")
    write_course(term, test='excused = ["ann"]')
    book = book_of(term)
    assert [row.student.id for row in book.enrolled] == ["2041"]
    assert statuses(book, "2041") == ["marked", "marked", "excused", "no_paper"]
    assert {row.student.id for row in book.withdrawn} == {"bo", "cy", "di", "ed"}


def test_of_two_papers_of_one_student_the_higher_mark_counts(term):
    results = term / "week-1/results/results.json"
    results.write_text(results.read_text("utf-8").replace("Di Fox", "Bo Diaz"), "utf-8")
    (term / "roster.csv").write_text("id,name,other id\ndi,Bo Diaz,bo\n")
    book = book_of(term)
    assert mark_of(book, "di", "week-1").score == 8
    assert "Week-1: Bo Diaz has marks as bo and di. The higher one counts." in book.notes


def test_a_history_that_may_have_been_split_is_named(term):
    (term / "roster.csv").write_text("id,name\nann,Ann Lee\n77,Diaz Bo\n")
    notes = book_of(term).notes
    assert notes[0].startswith("Bo Diaz has had papers as bo, and is on the class list as 77.")
    assert "Resit: None of its papers has the id of a student on the class list." in notes
    twins = Enrolment([RosterEntry("a", "Sam Roe")])
    owners = twins.follow([RosterEntry("a", "Sam Roe"), RosterEntry("b", "Sam Roe")])
    assert list(twins.namesakes([owners])) == []
    assert [student.shown for student in owners] == ["Sam Roe (a)", "Sam Roe (b)"]


def test_with_no_class_list_no_one_has_withdrawn(term):
    (term / "roster.csv").unlink()
    assert len(book_of(term).enrolled) == 5


@pytest.mark.parametrize(
    ("roster", "papers", "owners"),
    [
        ([("0429", "Ann Lee")], [("429", "Lee, Ann")], ["0429"]),
        ([("7", "Ann Lee", ("12",))], [("12", "Bo Diaz")], ["12"]),
        ([("a", "Ann Lee", ("Participant 4",))], [("b", "Ann Lee", ("Participant 4",))], ["b"]),
        ([("a", "Ann Lee")], [("b", "Ann Lee")], ["b"]),
        ([("1", "Ann Lee")], [("001", "")], ["001"]),
        ([("a", "Ann Lee", ("x@y.example",))],
         [("a", "Ann Lee"), ("b", "Tom Lee", ("x@y.example",))], ["a", "b"]),
        ([("a", "Ann Lee", ("old",))], [("old", "Ann Lee"), ("a", "Ann Lee")], ["a", "a"]),
        ([("1", "Ann Lee", ("a@y.example",)), ("2", "Bo Diaz", ("b@y.example",))],
         [("2", "Ann Lee", ("a@y.example",)), ("1", "Bo Diaz", ("b@y.example",))], ["1", "2"]),
    ],
)  # fmt: skip
def test_papers_go_to_students_by_their_ids_and_never_by_name_alone(roster, papers, owners):
    enrolment = Enrolment(RosterEntry(*entry) for entry in roster)
    found = enrolment.follow([RosterEntry(*paper) for paper in papers])
    assert [student.id for student in found] == owners


def test_an_id_that_has_had_two_names_is_named():
    enrolment = Enrolment([RosterEntry("a", "Ann Lee"), RosterEntry("b", "Jon Roe")])
    enrolment.follow([RosterEntry("a", "Bo Diaz"), RosterEntry("b", "John Roe")])
    (doubt,) = enrolment.doubts
    assert "Bo Diaz and Ann Lee" in doubt


def test_who_is_falling_behind_and_why(term):
    write_course(term, "behind_below = 47", week_2='excused = ["cy"]')
    found = {row.student.id: why for row, why in falling_behind(book_of(term))}
    assert found == {"cy": ["The total is below 47 %."], "bo": ["The total is below 47 %."]}
    # Ann has 10, 10, 4, 3 against means of 10, 10, 8 and 7.67. Cy misses the last two.
    listed = (f'[[assignment]]\nfolder = "{n}"\n' for n in ("week-1", "week-2", "test", "again"))
    (term / "course.toml").write_text("behind_below = 0\n" + "".join(listed))
    shutil.copytree(term / "test", term / "again")
    mock_term.mark(term, "week-1", bo=10, cy=10)
    mock_term.mark(term, "week-2", cy=10)
    mock_term.mark(term, "test", ann=4, bo=10)
    mock_term.mark(term, "again", ann=3, bo=10)
    found = {row.student.id: why for row, why in falling_behind(book_of(term))}
    assert found == {
        "cy": ["Work is missing for 2 of the last 3 assignments."],
        "ann": ["Compared with the class, the last 2 marks fell by 40 points in 100."],
    }


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ('due = "07/03/2025"', "line 3: assignment 1, due: write a day as"),
        ("due = 7/3/2025", "line 3: .* Write a day as"),
        ("due = 20250307", "write a day as"),
        ("weight = -1", "weight"),
        ("wieght = 2", '"weight"'),
        ('[[assignment]]\nfolder = "A"', "listed twice"),
        ('[[assignment]]\nfolder = "../a"', "one folder"),
    ],
)
def test_a_fault_in_the_course_file_is_placed(line, words):
    with pytest.raises(InputError, match=words):
        parse_course(f'[[assignment]]\nfolder = "a"\n{line}', "course.toml")
