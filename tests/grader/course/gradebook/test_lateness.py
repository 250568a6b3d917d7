import os
from datetime import datetime, timezone

import pytest

from grader.course.folder import open_course
from grader.course.gradebook.lateness import keep_times
from grader.course.gradebook.words import remarks, story
from grader.intake.download_names import Timing, timing_of
from grader.platforms.gradebook.written_times import day_order, read_time
from problems.errors import KeelmarkError
from tests.grader.course.gradebook import mock_term
from tests.grader.course.gradebook.mock_term import book_of, mark_of, worksheet, write_course

PENALTY = "late_penalty = 15"
SUNDAY = "Sunday, 16 March 2025, 9:05 AM"


def late(book, id, name):
    mark = mark_of(book, id, name)
    return mark.lateness and (mark.lateness.days or "unknown"), mark.earned, mark.score


def drop_in(term, content):
    return keep_times(open_course(term).assignments["week-2"], content, "times.csv")


def test_each_day_that_has_begun_costs_its_share_and_no_mark_goes_below_0(term):
    write_course(term, PENALTY, week_1="due = 2025-03-07")
    os.utime(term / "week-1/handed-in/di.csv", (2e9, 2e9))
    mock_term.mark(term, "week-1", bo=8, di=7)
    book = book_of(term)
    found = [late(book, id, "week-1") for id in ("ann", "bo", "cy", "di")]
    assert found == [(None, 10, 10), (2, 8, 5), (1, 0, 0), (None, 7, 7)]


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        ("extensions.bo = 2025-03-08", (1, 8, 6.5)),
        ("extensions.bo = 2025-03-09 00:00:00", (None, 8, 8)),
        ("handed_in.bo = 2025-03-07", (None, 8, 8)),
        ("handed_in.bo = 2025-03-08\nextensions.bo = 2025-03-08 12:00:00", (None, 8, 8)),
        ('excused = ["bo"]', (None, 8, None)),
    ],
)
def test_the_instructor_has_the_last_word(term, keys, expected):
    write_course(term, PENALTY, week_1=f"due = 2025-03-07\n{keys}")
    assert late(book_of(term), "bo", "week-1") == expected


def test_canvas_flags_late_work_and_no_days_are_invented(term):
    write_course(term, PENALTY, test="due = 2025-03-01")
    book = book_of(term)
    assert [late(book, id, "test") for id in ("ed", "ann")] == [("unknown", 10, 10), (None, 9, 9)]
    assert any("flagged as late, but has no penalty" in note for note in book.notes)


def test_moodle_s_dates_come_from_its_worksheet(term):
    write_course(term, PENALTY, week_2="due = 2025-03-14")
    assert any("Ann Lee, Cy Roe has no date" in note for note in book_of(term).notes)
    drop_in(term, worksheet(ann=SUNDAY, cy="Friday, 14 March 2025, 11:59 PM"))
    book = book_of(term)
    assert [late(book, id, "week-2") for id in ("ann", "cy")] == [(2, 10, 7), (None, 5, 5)]
    granted = "Submitted - Extension granted until: Saturday, 15 March 2025, 12:00 PM - Graded"
    drop_in(term, worksheet(status=granted, ann=SUNDAY))
    assert late(book_of(term), "ann", "week-2") == (1, 10, 8.5)


@pytest.mark.parametrize(
    ("answer", "days"), [("one side", 2), ("blank", "unknown"), ("photo", "unknown")]
)
def test_a_worksheet_s_date_is_charged_only_to_the_attempt_that_it_belongs_to(term, answer, days):
    write_course(term, PENALTY, week_2="due = 2025-03-14")
    papers = open_course(term).assignments["week-2"].built()
    mock_term.hand_in(term, "week-2", papers, "ann", mock_term.moodle("ann", "second"), answer)
    mock_term.mark(term, "week-2")
    drop_in(term, worksheet(ann=SUNDAY))
    assert late(book_of(term), "ann", "week-2")[0] == days


def test_a_row_with_someone_else_s_name_gives_no_date_and_is_named(term):
    write_course(term, PENALTY, week_2="due = 2025-03-14")
    drop_in(term, b"Student ID,Name,Submitted\nann,Tom Hay,2025-03-20\ncy,Cy Roe,2025-03-15")
    book = book_of(term)
    assert [late(book, id, "week-2") for id in ("ann", "cy")] == [(None, 10, 10), (1, 5, 3.5)]
    assert any("no date: ann Ann Lee." in note for note in book.notes)


@pytest.mark.parametrize(
    ("rule", "expected"),
    [("best", [(3, 10, 10), (3, 10, 8.5), (3, 10, 10)]), ("last", [(3, 10, 5.5)] * 3)],
)
def test_where_the_best_attempt_counts_a_late_one_takes_nothing_away(tmp_path, rule, expected):
    ids, name = ["ann", "bo", "cy"], "week-1"
    papers = mock_term.set_assignment(tmp_path, name, ids, f'[marking]\nattempt = "{rule}"')
    # Each is right twice, and the second time is 3 days late. Bo's first is a day late.
    files = [
        *(("ann", mock_term.blackboard("ann", f"{day}-12-00-00")) for day in ("07", "10")),
        *(("bo", mock_term.blackboard("bo", f"{day}-12-00-00")) for day in ("08", "10")),
        *(("cy", file) for file in ("roecy_13_901_a.csv", "roecy_LATE_13_902_a.csv")),
    ]
    for id, file in files:
        mock_term.hand_in(tmp_path, name, papers, id, file)
    mock_term.mark(tmp_path, name)
    write_course(tmp_path, PENALTY, week_1="due = 2025-03-07\nhanded_in.cy = 2025-03-10")
    assert [late(book_of(tmp_path), id, name) for id in ids] == expected


def test_a_blank_attempt_on_time_spares_no_penalty(tmp_path):
    papers = mock_term.set_assignment(tmp_path, "week-1", ["ann"], '[marking]\nattempt = "best"')
    for day, answer in (("07", "blank"), ("10", "right")):
        file = mock_term.blackboard("ann", f"{day}-12-00-00")
        mock_term.hand_in(tmp_path, "week-1", papers, "ann", file, answer)
    mock_term.mark(tmp_path, "week-1")
    write_course(tmp_path, PENALTY, week_1="due = 2025-03-07")
    assert late(book_of(tmp_path), "ann", "week-1") == (3, 10, 5.5)


@pytest.mark.parametrize(
    ("came", "words"),
    [
        ("a mistyped id", "fits no one"),
        ("Ann's id", "another student's id"),
        ("another week's sheet", "another exam"),
        ("a receipt", "no file came"),
        ("a date", "no file came"),
    ],
)
def test_a_zero_for_work_that_may_have_come_is_pointed_out(term, came, words):
    work, ann = term / "week-2/handed-in", term / "week-2/handed-in" / mock_term.moodle("ann")
    (own := work / mock_term.moodle("bo")).parent.mkdir()
    if came == "a date":
        drop_in(term, worksheet(bo=SUNDAY))
    elif came == "a receipt":
        (work / mock_term.blackboard("bo", "08-10-00-00", ".txt")).write_text("Name: Bo Diaz")
    elif came == "another week's sheet":
        own.write_bytes((term / "test/handed-in/diazbo_12_90002_sheet.csv").read_bytes())
    else:
        own.write_bytes(
            ann.read_bytes().replace(b"id: ann", b"id: ann" if "Ann" in came else b"id: zz")
        )
    mock_term.mark(term, "week-2")
    book = book_of(term)
    mark = mark_of(book, "bo", "week-2")
    assert (mark.status, list(remarks(mark))) == ("missing", ["please check"])
    assert words in next(story(mark))
    assert "Week-2: Work seems to have come from Bo Diaz, but it counts as missing." in book.notes


def test_on_blackboard_the_attempt_that_counts_gives_the_date(term):
    write_course(term, PENALTY, week_1="due = 2025-03-07")
    papers = open_course(term).assignments["week-1"].built()
    blank, receipt = (
        mock_term.blackboard(*parts)
        for parts in (("ann", "20-10-00-00"), ("di", "08-10-00-00", ".txt"))
    )
    mock_term.hand_in(term, "week-1", papers, "ann", blank, "blank")
    mock_term.hand_in(term, "week-1", papers, "di", receipt, "receipt")
    mock_term.mark(term, "week-1")
    book = book_of(term)
    assert [late(book, id, "week-1") for id in ("ann", "di")] == [(None, 10, 10), (1, 10, 8.5)]


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (worksheet(start=500, ann=SUNDAY), "another Moodle assignment"),
        (worksheet(ann="03/04/2025 10:00"), "row 2: .* which number is the day"),
        (worksheet(ann="soon"), "not a date"),
        (worksheet(), "no date for any student"),
        (b"Student ID,Grade\nann,3", "no column says when"),
        (b"Who,Submitted\nann,2025-03-01", "no column of ids"),
        (b"Student ID,Submitted\nzed,2025-03-01", "no row has the id"),
        (b"Student ID,Submitted\nann,2025-03-01\nann,2025-03-20", "ann has several rows"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_file_of_dates_that_is_in_doubt_is_refused_and_the_earlier_one_stays(
    term, content, words
):
    drop_in(term, earlier := worksheet(ann=SUNDAY))
    with pytest.raises(KeelmarkError, match=words):
        drop_in(term, content)
    assert (term / "week-2/submission-times.csv").read_bytes() == earlier


@pytest.mark.parametrize(
    "text",
    [
        "ID;Vollständiger Name;Matrikelnummer;Zuletzt geändert (Abgabe);"
        "Zuletzt geändert (Bewertung)\n"
        "Teilnehmer/in100;Ann Lee;ann;Sonntag, 16. März 2025, 09:05;Montag, 17. März 2025, 10:00",
        "Name,SID,Status,Submission Time,Lateness\nAnn Lee,ann,Graded,2025-03-16 09:05:59,0",
        "Student ID,Submitted\nann,16/03/2025 09:05\ncy,01/03/2025 10:00",
    ],
    ids=["German Moodle", "Gradescope", "plain"],
)
def test_other_exports_are_read(term, text):
    assert drop_in(term, text.encode()).handed_in["ann"] == datetime(2025, 3, 16, 9, 5)


@pytest.mark.parametrize(
    ("text", "hour"),
    [
        ("Tuesday, 4 March 2025, 12:30 AM", 0),
        ("Tuesday, March 4, 2025 12:30:07 PM CST", 12),
        ("mardi 4 mars 2025, 17:30", 17),
        ("martes, 4 de marzo de 2025, 5:30 p. m.", 17),
        ("4 Mart 2025, Salı, 5:30 PM", 17),
        ("2025年 03月 4日(火曜日) 午後5:30", 17),
        ("2025-03-04T17:30:59", 17),
        ("4-Mar-2025 17:30", 17),
        ("4 March 2025, 5.30 pm", 17),
    ],
)
def test_a_time_is_read_as_platforms_write_it(text, hour):
    assert read_time(text) == datetime(2025, 3, 4, hour, 30)


@pytest.mark.parametrize("text", ["2025-03-04 12:30:00 -0500", "2025-03-04T17:30:00Z"])
def test_a_time_with_an_offset_is_put_on_this_computer_s_clock(text):
    assert read_time(text).astimezone() == datetime(2025, 3, 4, 17, 30, tzinfo=timezone.utc)


@pytest.mark.parametrize("text", ["31 February 2025", "4 March", "45720.7", "2025-03-04 25:00"])
def test_what_is_no_time_is_refused(text):
    with pytest.raises(ValueError, match="not a date"):
        read_time(text)


def test_the_other_dates_of_a_file_show_which_number_is_the_day():
    assert read_time("3/4/25", day_order(["3/4/25", "3/14/25"])) == datetime(2025, 3, 4)
    assert day_order(["14/3/25", "3/14/25"]) is None


@pytest.mark.parametrize(
    ("path", "expected"),
    [
        ("g.zip/hw_2_500_attempt_2025-03-09-10-00-00_a_attempt_2025-03-01-10-00-00.csv",
         Timing(datetime(2025, 3, 9, 10))),
        ("m.zip/Ann Lee_4_assignsubmission_file/a_attempt_2025-03-01-10-00-00.csv", Timing()),
        ("c.zip/leeann_LATE_4_9_a_attempt_2025-03-01-10-00-00.csv", Timing(is_flagged_late=True)),
        ("c.zip/LATE_anon_x7Yq2_9_a.csv", Timing(is_flagged_late=True)),
        ("c.zip/leeann_4_9_not_LATE_1_2_a.csv", Timing()),
    ],
)  # fmt: skip
def test_a_student_s_own_name_for_a_file_gives_no_date(path, expected):
    assert timing_of(path) == expected
