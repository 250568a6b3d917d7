"""What a moderator is given before the exam."""

import re
from dataclasses import replace

import pytest

from grader.analysis.mark_scheme import in_halves, mark_scheme
from grader.analysis.ranges import ranges
from grader.analysis.set_forms import set_forms
from grader.analysis.specimen import Specimen
from grader.exams.arrangements import Arrangement
from grader.exams.manifest import Draw, Student, save_manifest
from grader.render import document as doc
from grader.render.pdf.binding import Section, bound
from grader.render.pdf.typesetting import page_count
from keelmark.cli import main
from tests.grader.analysis.test_examiner_pack import MARKUP, sections_of
from tests.grader.exams.mock_exam import BOX, BOX_EXAM, contents, exam_text, issue

THEORY = f'[[problem.part]]\nprompt = "Why?"\nmarks = 3\nmodel_answer = "{MARKUP}"\n'
TRIMS = """\
format = 3
id = "trims"
title = "Trims"
statement = "Her trim is {trim}, and changes by {changes}."
[given]
trim = { range = [-1, 1], step = 0.1, unit = "m", positive = "stern", label = "Trim" }
changes = { range = [0, 1], step = 0.1, count = 2, unit = "m", label = "Changes" }
[[step]]
id = "final"
label = "Final trim"
formula = "trim + sum(changes)"
unit = "m"
positive = "stern"
[[step]]
id = "is_by_stern"
label = "By the stern?"
formula = "final > 0"
"""


def with_draws(manifest, *givens):
    students = (
        Student.of(f"s{n}", "", f"s{n}", (), [Draw(givens=g)]) for n, g in enumerate(givens)
    )
    return replace(manifest, students=tuple(students))


def test_the_copy_has_a_specimen_its_scheme_the_ranges_and_a_page_to_sign(tmp_path):
    manifest = issue(tmp_path, 'duration = "2 hours"\n' + BOX_EXAM + THEORY)
    extra = Arrangement(extra_minutes=25)
    students = tuple(student.with_arrangement(extra) for student in manifest.students)
    save_manifest(replace(manifest, students=students), tmp_path / "exam")
    before = contents(tmp_path / "exam")
    assert main(["exam", "pack", str(tmp_path / "exam"), "--out", str(tmp_path / "m.pdf")]) == 0
    assert contents(tmp_path / "exam") == before
    copy = {title: text for title, (_, text) in sections_of(tmp_path / "m.pdf").items()}
    assert "2 hours" in copy["Cover"] and "none of their papers" in copy["Cover"]
    everything = " ".join(copy.values())
    assert not any(student.name in everything for student in students)
    assert "25 minutes" not in everything

    sides = re.search(r"A box is (\S+) m by (\S+) m, at a draft of (\S+) m", copy["Specimen paper"])
    length, beam, draft = map(float, sides.groups())
    drawn = [student.draws[0].givens for student in students]
    assert {"length": length, "beam": beam, "draft": draft} not in drawn
    mass = float(re.search(r"× 1.025 (\S+) t", copy["Mark scheme"])[1])
    assert mass == pytest.approx(length * beam * draft * 1.025, rel=0.005)
    assert f"Why? [3] Model answer: {MARKUP}" in copy["Mark scheme"]
    lengths = [givens["length"] for givens in drawn]
    assert f"{min(lengths):g} m to {max(lengths):g} m" in copy["Ranges across the class"]
    for words in ("Checklist", "comments", "Setter", "Moderator", "Signature", "Date"):
        assert words in copy["Moderation record"]


def test_ranges_have_sides_in_words_and_count_lists_and_judgements(tmp_path):
    manifest = with_draws(
        issue(tmp_path, "format = 2\n" + BOX_EXAM, 1, TRIMS),
        {"trim": -0.9, "changes": [0.1, 0.2]},
        {"trim": 0.4, "changes": [0.3, 0.8, 0.2]},
        {"trim": 0.1, "changes": [0.5, 0.5]},
    )
    *_, table = ranges([*set_forms(manifest).values()])
    assert table.rows == [
        (
            *("Trim", "0.9 m by the head to 0.4 m by the stern"),
            *("Final trim", "0.6 m by the head to 1.7 m by the stern"),
        ),
        ("Changes", "0.1 m to 0.8 m (2 to 3 values)", "By the stern?", "yes: 2; no: 1"),
    ]


def test_the_specimen_is_not_called_new_where_everyone_has_the_same_numbers(tmp_path):
    fixed = re.sub(r"range = \[(\d+), \d+\]", r"options = [\1]", BOX)
    assert not Specimen.of(issue(tmp_path, BOX_EXAM, 2, fixed)).has_own_numbers


def test_each_alternative_has_a_scheme_which_states_the_one_that_the_specimen_lacks(tmp_path):
    (tmp_path / "trims.toml").write_text(TRIMS, encoding="utf-8")
    manifest = issue(tmp_path, exam_text() + '[[problem]]\none_of = ["box.toml", "trims.toml"]', 6)
    blocks = [*mark_scheme(manifest, Specimen.of(manifest))]
    headings = [block.text for block in blocks if type(block) is doc.Heading]
    assert headings == ["Problem 1: A box", "Problem 1: Trims"]
    assert len(re.findall("A box is [0-9]|Her trim is", str(blocks))) == 1


def test_a_scheme_with_odd_fractions_is_printed_in_halves(tmp_path):
    odd = "[marking]\nhalf_marks = false\n"
    manifest = issue(tmp_path, exam_text("table-trim") + "marks = 13\n" + odd, 1)
    parts = [b for b in mark_scheme(manifest, Specimen.of(manifest)) if type(b) is doc.Part]
    assert sum(float(part.earned.strip("[]")) for part in parts) == 13
    for part in parts:
        marks = [t.marks for t in part.blocks] + [
            r[-1] for t in part.blocks if t.wide for r in t.rows
        ]
        assert all(re.fullmatch(r"|\d+(\.5)?", figure) for figure in marks)
        assert sum(float(figure or 0) for figure in marks) == float(part.earned.strip("[]"))


def test_what_is_rounded_off_one_step_goes_to_the_next():
    assert [*in_halves(3, [0.2, 0.2, 1.74, 0, 0.86])] == [0, 0.5, 1.5, 0, 1]


def test_a_few_lines_are_not_left_on_a_page_of_their_own():
    def pages(lines):
        return page_count(bound([], [Section("A", [doc.Paragraph("Line")] * lines)], "", "A4")) - 1

    # 39 of these fill a page with the usual margins.
    assert (pages(40), pages(60)) == (1, 2)


@pytest.mark.parametrize(
    ("folder", "out", "said"),
    [
        ("exam", "copy.txt", "ends in .pdf"),
        ("exam", "exam/students/copy.pdf", "students are given"),
        (".", "copy.pdf", "neither a built exam nor results"),
        ("lost", "copy.pdf", "no such folder"),
    ],
)
def test_a_wrong_folder_or_name_is_refused(tmp_path, capsys, folder, out, said):
    issue(tmp_path, students=1)
    assert main(["exam", "pack", str(tmp_path / folder), "--out", str(tmp_path / out)]) == 2
    assert said in " ".join(capsys.readouterr().err.split())
    assert not (tmp_path / out).exists()
