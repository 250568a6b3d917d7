import shutil
import sqlite3
from contextlib import closing

import pytest

from grader.practice.progress import DAY, progress_of, suggest
from grader.practice.records import Record
from problems.errors import InputError
from tests.tui.driving import RAFT, RAFT_ANSWERS, SAMPLES, driven, practising
from tui.mock.mock_exam import MockPaper
from tui.practice.attempt import Attempt
from tui.practice.history import History
from tui.practice.overview import Overview
from tui.practice.problem_library import library_for


@pytest.fixture
def history(home):
    with closing(History(home / "history.sqlite")) as history:
        yield history


def dump(path):
    with closing(sqlite3.connect(path)) as db:
        tables = db.execute("SELECT name FROM sqlite_master WHERE type = 'table'").fetchall()
        return {name: db.execute(f"SELECT * FROM {name}").fetchall() for (name,) in tables}


def run_sql(path, statement):
    with closing(sqlite3.connect(path)) as db:
        db.execute(statement)


def test_the_first_format_still_opens_though_its_template_is_gone(tmp_path):
    with closing(History(shutil.copy(SAMPLES / "history-1.sqlite", tmp_path / "h"))) as history:
        (record,) = history.records()
        attempt = Attempt.resume(history, record)
    assert attempt.work.texts == {"h": "=length/3", "areas.1.sm": "1"}
    assert (attempt.variant.givens["length"], record.hints, record.filled) == (12, 2, 2)


def test_a_history_that_the_release_wrote_opens_whole(tmp_path):
    path = shutil.copy(SAMPLES / "history-1-bank.sqlite", tmp_path / "h")
    before = dump(path)
    with closing(History(path)) as history:
        after = dump(path)
        for table, rows in before.items():
            assert [row[: len(rows[0])] for row in after[table]] == rows
        overview = Overview(library_for(None), history)
        attempts = [Attempt.resume(history, record) for record in history.records()]
    shown = {key: one.summary(1_790_000_700) for key, one in overview.progress.items()}
    assert (shown["weight-shift"], shown["cone-vertex-down"]) == ("✓ mastered", "with hints")
    assert (shown["buoy"], shown["list-after-loading"]) == ("□□□□□  0 %", "begun")
    assert [count for _, count in overview.mistakes] == [2]
    # KM is 7.35 m and KG 6.45 m; 80 t comes off from 7.2 m.
    entries = attempts[0].work.entries
    assert (entries["initial_gm"], entries["moments.1.vertical"]) == (0.9, -576)
    assert [one.is_complete for one in attempts] == [False] * 3 + [True] * 3


def test_a_migration_that_fails_changes_nothing(tmp_path):
    path = shutil.copy(SAMPLES / "history-1.sqlite", tmp_path / "h")
    run_sql(path, "CREATE TABLE studied (other)")
    before = path.read_bytes()
    with pytest.raises(InputError, match="left as it is"):
        History(path)
    assert path.read_bytes() == before


def test_the_second_format_opens(tmp_path):
    with closing(History(shutil.copy(SAMPLES / "history-2.sqlite", tmp_path / "h"))) as history:
        faded = Attempt.resume(history, history.records()[-1])
        assert (faded.asked, faded.work.texts["tangent"]) == (["tangent", "heel"], "=GM/GG₁")
        assert history.studied() == {"lesson:Weights and list"}
        assert MockPaper.resume(history, history.latest_mock()).marks == (0.5, 4)


def test_hints_are_not_unaided_unless_the_cell_was_already_right(history):
    def progress_after(typed_first):
        attempt = Attempt.start(history, str(RAFT))
        attempt.work.edit(typed_first)
        attempt.take_hint("h")
        attempt.work.edit(dict(zip(attempt.asked, RAFT_ANSWERS, strict=True)))
        attempt.check(attempt.asked)
        overview = Overview(library_for(str(RAFT)), history)
        return overview.problem(overview.library.problems[0])

    hinted = progress_after({})
    assert (hinted.note, "best 100 % with 1 hint" in hinted.about) == ("with hints", True)
    assert progress_after({"h": "6"}).note == "✓ mastered"


@pytest.mark.parametrize(
    ("days", "due"),
    [
        ({0: 0}, 2),
        ({0: 0, 1: 0}, 2),
        ({0: 0, 2: 0}, 7),
        ({0: 0, 2: 0, 9: 0}, 21),
        ({0: 0, 2: 0, 7: 3}, 8),
        ({0: 0, 2: 0, 7: 3, 8: 0}, 10),
    ],
)
def test_a_mastered_problem_comes_back_after_growing_gaps(days, due):
    """`days` has the hints taken on each day that it was finished."""
    records = [Record(0, "a", "1", day * DAY, 5, 5, 5, 3, hints) for day, hints in days.items()]
    progress = progress_of("ab", records[::-1])
    assert progress["a"].due == due * DAY
    assert suggest(progress, (due - 1) * DAY) == ("b", "not tried yet")
    assert suggest(progress, due * DAY) == ("a", "due for review")


@pytest.mark.parametrize(
    ("old", "new"), [("[12, 12]", "[50, 90]"), ("length", "span"), ('id = "h"', "id = ")]
)
def test_saved_work_keeps_its_numbers_when_the_template_changes(history, tmp_path, old, new):
    template = tmp_path / "raft.toml"
    text = RAFT.read_text(encoding="utf-8")
    template.write_text(text, encoding="utf-8")
    Attempt.start(history, str(template)).work.edit({"h": "6"})
    template.write_text(text.replace(old, new), encoding="utf-8")
    attempt = Attempt.resume(history, history.records()[0])
    assert attempt.variant.question.data[0].text == "12"
    assert attempt.report.cells["h"].verdict == "correct"


def test_two_copies_keep_each_others_cells_and_reveals(history):
    first = Attempt.start(history, str(RAFT))
    with closing(History(history.path)) as other:
        second = Attempt.resume(other, other.records()[0])
        first.work.edit({"h": "6"})
        second.work.edit({"area": "38"})
        second.reveal_solution()
    first.check(["h"])
    assert Attempt.resume(history, history.records()[0]).work.entries == {"h": "6", "area": "38"}
    # Both cells are right, and worth a mark each, but the other copy had h revealed.
    assert (history.records()[0].score, history.records()[0].unrevealed) == (2, 1)


def test_a_hint_that_prints_earlier_values_reveals_them(history):
    attempt = Attempt.start(history, str(RAFT))
    attempt.work.edit({"h": "6"})
    for _ in range(3):
        assert attempt.revealed == set()
        attempt.take_hint("area")
    assert attempt.revealed == {"areas.total.f_area"}


def test_a_common_slip_that_is_repeated_is_told_in_a_sentence(history):
    for typed in ("60", "0.06"):
        attempt = Attempt.start(history, str(RAFT))
        attempt.work.edit({"h": typed})
        attempt.check(["h"])
    assert history.repeated_mistakes() == [("A value is out by a power of ten.", 2)]


def test_the_solution_costs_nothing_once_the_work_is_right(history):
    attempt = Attempt.start(history, str(RAFT))
    attempt.work.edit(dict(zip(attempt.work.outcomes, RAFT_ANSWERS, strict=True)))
    attempt.reveal_solution()
    attempt.check(attempt.work.outcomes)
    assert progress_of([str(RAFT)], history.records())[str(RAFT)].is_mastered


@pytest.mark.parametrize(
    ("spoil", "said"),
    [
        (lambda path: path.write_bytes(b"not a database" * 50), "damaged"),
        (lambda path: path.write_bytes(path.read_bytes()[:9000]), "damaged"),
        (lambda path: run_sql(path, "DROP TABLE cell"), "damaged"),
        (lambda path: run_sql(path, "DROP TABLE setting"), "damaged"),
        (lambda path: run_sql(path, "PRAGMA user_version = 0"), "not a Keelmark history"),
        (lambda path: run_sql(path, "PRAGMA user_version = 4"), "Upgrade Keelmark"),
    ],
)
@driven
async def test_an_unusable_history_is_reported_and_left_alone(home, spoil, said):
    path = home / "history.sqlite"
    History(path).close()
    spoil(path)
    before = path.read_bytes()
    async with practising() as student:
        assert said in student.sees
        await student.press("escape")
        await student.enter("6")
        assert "NOT SAVED · 1 of 10 filled" in student.sees
    assert path.read_bytes() == before


def test_a_folder_that_cannot_be_made_is_reported(tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(InputError, match="KEELMARK_HOME"):
        History(tmp_path / "file" / "history.sqlite")


@pytest.mark.parametrize(
    ("tried", "suggestion"),
    [
        ({}, ("a", "not tried yet")),
        ({"a": 10}, ("b", "not tried yet")),
        ({"a": 8, "c": 3}, ("c", "your weakest")),
        ({"b": 10, "a": 10, "c": 10}, ("b", "longest unseen")),
    ],
)
def test_the_suggestion(tried, suggestion):
    records = [
        Record(time, problem, "1", time, 10, unaided, 10, filled=5, hints=0)
        for time, (problem, unaided) in enumerate(tried.items())
    ]
    assert suggest(progress_of("abc", records[::-1]), now=9) == suggestion


def test_a_folder_offers_its_good_templates_and_names_the_bad(tmp_path):
    (tmp_path / "bad.toml").write_text("id = ", encoding="utf-8")
    with pytest.raises(InputError, match="no usable template"):
        library_for(str(tmp_path))
    shutil.copy(RAFT, tmp_path)
    library = library_for(str(tmp_path))
    assert [problem.title for problem in library.problems] == ["A raft [bold]"]
    assert "bad.toml" in library.left_out[0]
