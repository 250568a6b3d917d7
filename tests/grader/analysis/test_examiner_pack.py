import csv
import re

import pytest
from pypdf import PdfReader
from scipy.stats import pearsonr

from grader.exams.handouts import sheet_of
from grader.exams.overrides_file import OVERRIDES
from grader.results.folder import CLASS_REPORT
from grader.sheets import sheet_bytes
from keelmark.cli import main
from tests.grader.exams.mock_exam import BOX_EXAM, box_answers, box_sheet, grade, issue
from tests.grader.review.mock_class import cases, desk_of, essay_class

MARKUP = "#panic() *not bold* <b>"
EXAM = BOX_EXAM + (
    '[[problem]]\nid = "box.toml"\ncell.mass.tolerance = "2%"\n'
    "[grades]\npass_mark = 5\nborderline = 0\n[marking]\nslip_most = 0.15\n"
)
# For each student, how many of each problem's two cells are filled in. Each is worth 2.
FILLED = [(2, 2)] * 3 + [(2, 1)] * 4 + [(1, 1)] * 2 + [(0, 1), (1, 0)]


def sections_of(path):
    """Each bookmark's first page, and its text with the spaces evened out."""
    reader = PdfReader(path)
    marks = [one for each in reader.outline for one in (each if isinstance(each, list) else [each])]
    lines = [
        (number, line.strip())
        for number, page in enumerate(reader.pages, 1)
        for line in page.extract_text().split("\n")
    ]
    starts = {"Cover": 0}
    for mark in marks:
        page = reader.get_destination_page_number(mark) + 1
        top = next(at for at, (number, _) in enumerate(lines) if number == page)
        starts[mark.title] = lines.index((page, mark.title)) if (page, mark.title) in lines else top
    ends = [*starts.values(), len(lines)][1:]
    return {
        title: (lines[start][0], " ".join(" ".join(text for _, text in lines[start:end]).split()))
        for (title, start), end in zip(starts.items(), ends, strict=True)
    }


@pytest.fixture(scope="module")
def pack(tmp_path_factory):
    folder = tmp_path_factory.mktemp("class")
    manifest, files = issue(folder, EXAM, 12), {}
    for student, counts in zip(manifest.students, FILLED, strict=False):
        entries = [
            dict([*box_answers(student, position=n).items()][:count])
            for n, count in enumerate(counts)
        ]
        files[f"{student.id}.csv"] = sheet_bytes(sheet_of(manifest, student, entries), ".csv")
    rows = f"id,problem,marks,reason\ns011,total,1,{MARKUP}\n"
    (folder / "exam" / OVERRIDES).write_text(rows, encoding="utf-8")
    grade(folder, files)
    assert main(["exam", "pack", str(folder / "out"), "--out", str(folder / "pack.pdf")]) == 0
    return manifest, sections_of(folder / "pack.pdf")


def test_the_contents_give_each_sections_page(pack):
    (_, cover), *_ = pack[1].values()
    for title, (page, _) in [*pack[1].items()][1:]:
        assert f"{title} {page} " in cover + " "
    assert "12: 11 graded, 1 missing" in cover


def test_the_scripts_are_the_top_middle_borderline_and_bottom_without_names(pack):
    manifest, sections = pack
    scripts = {
        title: re.search(r"(s\d+) (\d) / 8", text).groups()
        for title, (_, text) in sections.items()
        if title.startswith("Marked script")
    }
    assert scripts == {
        "Marked script: top": ("s001", "8"),
        "Marked script: middle": ("s006", "6"),
        "Marked script: lowest pass": ("s007", "6"),
        "Marked script: highest fail": ("s008", "4"),
        "Marked script: bottom": ("s011", "1"),
    }
    everything = " ".join(text for _, text in sections.values())
    assert not [one.name for one in manifest.students if one.name in everything]


def test_the_scheme_has_this_exams_prices_and_tolerances(pack):
    scheme = pack[1]["Mark scheme"][1]
    for words in ("to 15 %", "in the idea that is tested", "lettered part", "±2 %"):
        assert words in scheme
    assert "no wedge" not in " ".join(text for _, text in pack[1].values())  # No one made it.
    assert "Specimen" in pack[1]["Specimen paper"][1]


def test_the_figures_are_those_worked_from_the_marks(pack):
    firsts, seconds = zip(*FILLED, strict=True)
    # Problem 1 has 17 of 22 cells filled. A single box has no figures.
    figures = pack[1]["Facility and discrimination"][1]
    assert f"Problem 1: A box 11 77 % {pearsonr(firsts, seconds)[0]:.2f}" in figures
    assert "ass 11" not in figures
    assert "Pass 5 or more 7 64 %" in pack[1]["Spread of marks"][1]


def test_every_override_is_listed_with_its_reason_as_text(pack):
    assert f"s011 Total Marks set to 1 {MARKUP}" in pack[1]["Overrides, and their reasons"][1]


def test_scripts_that_are_not_wholly_marked_are_left_out_and_said_to_be(tmp_path, capsys):
    essay_class(tmp_path)
    for out, said in (
        ("pack.pdf", "no script is wholly marked"),
        ("pack.txt", "ends in .pdf"),
        ("out/feedback/s1.pdf", "students are given"),
        ("exam/students/pack.pdf", "students are given"),
    ):
        assert main(["exam", "pack", str(tmp_path / "out"), "--out", str(tmp_path / out)]) == 2
        assert said in capsys.readouterr().err
    with desk_of(tmp_path) as desk:
        desk.decide(cases(desk, "person_marked")[:1], "marks", "2", "Nearly")
    assert main(["exam", "pack", str(tmp_path / "out"), "--out", str(tmp_path / "pack.pdf")]) == 0
    sections = sections_of(tmp_path / "pack.pdf")
    assert "2 scripts not yet wholly marked" in sections["Cover"][1]
    assert "Were some draws harder?" not in sections
    assert "Problem 1: A box 1 2 2 / 3 2 to 2" in sections["Parts marked by a person"][1]
    assert "Marker: Nearly 2 / 3" in sections["Marked script: top, middle, bottom"][1]


def test_the_report_the_pack_and_the_grades_agree_on_marks_given_by_hand(tmp_path):
    manifest = issue(tmp_path, BOX_EXAM, 4)
    rows = "id,problem,marks,reason\ns003,1,1,Oral\n"
    (tmp_path / "exam" / OVERRIDES).write_text(rows, encoding="utf-8")
    grade(tmp_path, {f"{n}.csv": box_sheet(manifest, n) for n in (0, 1)})
    assert main(["exam", "pack", str(tmp_path / "out"), "--out", str(tmp_path / "pack.pdf")]) == 0
    with (tmp_path / "out" / "grades.csv").open(encoding="utf-8") as file:
        assert [row["problem_1"] for row in csv.DictReader(file)] == ["4", "4", "1", ""]
    page = (tmp_path / "out" / CLASS_REPORT).read_text("utf-8")
    report = " ".join(re.sub("<[^>]*>", " ", page).split())
    pack = " ".join(text for _, text in sections_of(tmp_path / "pack.pdf").values())
    for shown in (report, pack):
        assert "3 mean" in shown
        assert "Problem 1: A box 3 75 %" in shown
        assert re.search(r"by hand, with no sheet \(1\) \W?s003", shown)
        assert re.search(r"nothing was handed in \(1\) \W?s004", shown)
    assert manifest.students[3].name in report and manifest.students[3].name not in pack


def test_the_report_shows_written_parts_before_any_script_is_wholly_marked(tmp_path):
    essay_class(tmp_path)
    page = (tmp_path / "out" / CLASS_REPORT).read_text("utf-8")
    section = page.partition("Parts marked by a person")[2].partition("</table>")[0]
    assert " ".join(re.sub("<[^>]*>", " ", section).split()).endswith("A box 0 3 – –")
