import pytest
import xlsxwriter

from grader.exams.overrides_file import OVERRIDES, blank_overrides
from problems.errors import InputError
from tests.grader.exams.mock_exam import (
    BOX_EXAM,
    box_sheet,
    grade,
    issue,
    standing,
    write_exam,
)


def override(folder, rows):
    (folder / "exam" / OVERRIDES).write_bytes(blank_overrides() + rows.encode())


def test_one_cells_marks_can_be_set_by_its_id_or_its_label(tmp_path):
    manifest = issue(tmp_path, BOX_EXAM + "marks = 8")
    rows = ["s001,1,volume,full,Appeal", "s002,1,VOLUME,1,Half", "s002,1,mass,0.5,No working"]
    override(tmp_path, "\n".join((*rows, "s004,1,mass,4,On paper")))
    # The volume is wrong and the mass follows from it. Each is worth 4.
    results = grade(tmp_path, {f"{n}.csv": box_sheet(manifest, n, 1.3) for n in range(3)})
    assert standing(results) == [("graded", 8), ("graded", 1.5), ("graded", 4), ("missing", None)]
    listed = [(item.kind, item.student) for item in results.review]
    assert listed == [("unexplained", "s003"), ("override", "s004")]
    text = (tmp_path / "out/feedback/s001.txt").read_text(encoding="utf-8")
    assert "Marks for volume set to 4 by hand: Appeal" in text
    regraded = grade(tmp_path, regrade=write_exam(tmp_path, BOX_EXAM + "marks = 20"))
    assert standing(regraded)[:3] == [("graded", 20), ("graded", 1.5), ("graded", 10)]


@pytest.mark.parametrize(
    ("rows", "said"),
    [
        ("s001,1,volme,1,a", 'Did you mean "[Vv]olume"'),
        ("s001,1,mass,3,a", "more than the 2 marks"),
        ("s001,1,mass,101%,a", "more than full marks"),
        ("s001,1,,5 of 4,a", "more than full marks"),
        ("s001,1,,1 of 0,a", "does not fit under marks"),
        ("s001,1,,upheld,a", "is said of one cell"),
        ("s001,1,,at least 2,a", "is said of the total"),
        ("s001,total,,at least the pass mark,a", "the exam has no pass mark"),
        ("s001,total,mass,1,a", "the total has no cells"),
        ("s001,1,mass,restore,a", "a whole problem"),
        ("s001,1,,3,5", "a decimal comma seems to have split the marks"),
        ("s001,1,,3,5,Good method", "a decimal comma seems to have split the marks"),
        ("s001,1,mass,read: 3,6", "a decimal comma seems to have split the marks"),
        ("s001,1,mass,1,a\ns001,1,,3,b", "both this problem and one of its cells"),
    ],
)
def test_a_cells_override_that_does_not_fit_is_refused(tmp_path, rows, said):
    issue(tmp_path)
    override(tmp_path, rows)
    with pytest.raises(InputError, match=said):
        grade(tmp_path, {"a.csv": b""})


def test_a_dropped_zero_gives_no_one_elses_marks(tmp_path):
    issue(tmp_path, students="id,name\n0429,Ann\n429,Bob\n07,Cy\n")
    override(tmp_path, "429,1,,3,a")
    with pytest.raises(InputError, match='"id: 0429" or "id: 429"'):
        grade(tmp_path, {"a.csv": b""})
    override(tmp_path, "id: 429,1,,3,a\n7,1,,2,a")
    assert standing(grade(tmp_path)) == [("missing", None), ("by_hand", 3), ("by_hand", 2)]


def test_hand_overrides_count_are_explained_and_survive_a_regrade(tmp_path):
    manifest = issue(tmp_path)
    rows = 's001,1,,"3,5",Slip of the pen, no more\nS002,Total,,1,Late\ns003,1,,2.5,On paper\n'
    overrides = blank_overrides() + rows.encode()
    (tmp_path / "exam" / OVERRIDES).write_bytes(overrides)
    files = {f"{n}.csv": box_sheet(manifest, n, 1.3) for n in (0, 1, 3)}
    by_hand = [("graded", 3.5), ("graded", 1), ("by_hand", 2.5)]
    assert standing(grade(tmp_path, files)) == [*by_hand, ("graded", 2)]
    regrade = write_exam(tmp_path, BOX_EXAM + "marks = 8")
    assert standing(grade(tmp_path, regrade=regrade)) == [*by_hand, ("graded", 4)]
    assert (tmp_path / "exam" / OVERRIDES).read_bytes() == overrides
    page = (tmp_path / "out" / "feedback" / "s001.html").read_text(encoding="utf-8")
    assert "Slip of the pen, no more" in page


def test_every_fault_of_the_overrides_is_named_before_anything_is_graded(tmp_path):
    manifest = issue(tmp_path)
    rows = "s01,1,1,a\ns001,2,1,a\ns001,1,5,a\ns002,1,1,\ns003,1,lots,a\ns004,1,1,a\ns004,1,2,b\n"
    text = "id,problem,marks,reason\n" + rows + "s003,total,3,5,a\n"
    (tmp_path / "exam" / OVERRIDES).write_text(text, encoding="utf-8")
    with pytest.raises(InputError) as caught:
        grade(tmp_path, {"a.csv": box_sheet(manifest, 0)})
    assert [fault.line for fault in caught.value.faults] == [2, 3, 4, 5, 6, 8, 9]
    assert not (tmp_path / "out").exists()
    (tmp_path / "exam" / OVERRIDES).write_text("[keelmark:4]\n" + text, encoding="utf-8")
    with pytest.raises(InputError, match="Upgrade Keelmark"):
        grade(tmp_path)


def test_a_row_with_more_cells_than_headings_is_refused_unless_the_reason_is_last(tmp_path):
    issue(tmp_path)
    (tmp_path / "exam" / OVERRIDES).write_text("id,problem,reason,marks\ns001,1,Appeal,3,5\n")
    with pytest.raises(InputError, match="line 2: the row has more cells than headings"):
        grade(tmp_path, {"a.csv": b""})


def overrides_workbook(folder, marks, number_format):
    """On the second of three tabs, after a hidden one."""
    with xlsxwriter.Workbook((folder / "exam" / OVERRIDES).with_suffix(".xlsx")) as book:
        for student in ("s001", "s002", "s003"):
            page = book.add_worksheet(student)
            page.write_row(0, 0, ["id", "problem", "marks", "reason"])
            page.write_row(1, 0, [student, 1, 2, "Appeal"])
        old, second, _ = book.worksheets()
        second.write(1, 2, marks, book.add_format({"num_format": number_format}))
        second.activate()
        old.hide()


def test_a_workbooks_overrides_are_those_of_every_tab_that_can_be_seen(tmp_path):
    issue(tmp_path)
    overrides_workbook(tmp_path, 3.5, "0.00")
    found = standing(grade(tmp_path, {"a.csv": b""}))
    assert found[:3] == [("missing", None), ("by_hand", 3.5), ("by_hand", 2)]


def test_marks_that_a_workbook_shows_otherwise_are_refused(tmp_path):
    issue(tmp_path)
    overrides_workbook(tmp_path, 2.5, "0")
    with pytest.raises(InputError, match=r"show as 3, but are 2\.5"):
        grade(tmp_path, {"a.csv": b""})


def test_a_workbooks_percentage_is_a_share(tmp_path):
    issue(tmp_path)
    overrides_workbook(tmp_path, 0.75, "0%")
    assert standing(grade(tmp_path, {"a.csv": b""}))[1] == ("by_hand", 3)
