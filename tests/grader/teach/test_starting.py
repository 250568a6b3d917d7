import io
import zipfile

import pytest

from grader.exams.exam_file import open_exam
from grader.exams.starter import READY_PAPERS
from tests.grader.teach.running_app import QuickApp
from tests.grader.teach.set_papers import BOX, TEMPLATE, course_with, keys, png, put_template

OLD = """\
# Set by Ann.
title = "Last year"
Secret = "the old numbers"
date = 2025-03-14
logo = "pictures/crest.png"

[[problem]]
one_of = ["own/deck.toml", "box-stability"]
"""
FILES = {
    "exam.toml": OLD.encode(),
    "own/deck.toml": TEMPLATE.encode(),
    "own/art/deck.png": png(),
    "pictures/crest.png": png(),
}


def start(folder, source, title="Week 1", **fields):
    return QuickApp(folder).get("new").press("Start", title=title, source=source, **fields)


def upload(folder, *files):
    return QuickApp(folder).get("new").drop("files", *files, title="Week 1", source="upload")


def zipped(files):
    with zipfile.ZipFile(output := io.BytesIO(), "w") as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return "old.zip", output.getvalue()


def assert_is_a_fresh_copy(path):
    opened = open_exam(path, to_deal=False)
    exam = opened.edition.exam
    assert (opened.secret, exam.date, exam.format, exam.title) == (None, "", 2, "Week 1")
    assert opened.edition.logo.content == png()
    assert path.read_text().startswith("# Set by Ann.\n")


@pytest.mark.parametrize(("source", "leads_to"), [("bank", "/set/bank"), ("workbook", "/import")])
def test_an_empty_start_leads_to_where_problems_come_from(tmp_path, source, leads_to):
    assert start(tmp_path, source).url.endswith(f"/assignments/week-1{leads_to}")
    assert keys(tmp_path / "week-1/exam.toml") == {"format": 2, "title": "Week 1"}


def test_a_ready_paper_is_copied_under_the_new_title_once(tmp_path):
    page = QuickApp(tmp_path).get("new")
    for _ in range(2):
        page.press("Start", title="Mock exam", source="ready:chief-mate")
    ready = (READY_PAPERS / "chief-mate.toml").read_text("utf-8")
    assert [path.read_text("utf-8") for path in tmp_path.glob("*/exam.toml")] == [
        ready.replace('title = "Stability and trim"', 'title = "Mock exam"')
    ]
    offered = {tag["value"] for tag in page.soup.select("[name=source][value^=ready]")}
    assert offered == {f"ready:{path.stem}" for path in READY_PAPERS.glob("*.toml")}


def test_an_earlier_assignment_is_copied_without_its_secret_or_date(tmp_path):
    home = course_with(tmp_path, OLD).parent
    put_template(home / "own")
    (home / "pictures").mkdir()
    (home / "pictures/crest.png").write_bytes(png())
    start(tmp_path, "earlier")
    assert_is_a_fresh_copy(tmp_path / "week-1/exam.toml")
    assert (home / "exam.toml").read_text() == OLD


def test_last_years_zip_gives_only_the_files_that_its_exam_needs(tmp_path):
    others = {"exam/instructor/exam.toml": b"", "grades.csv": b"", "../../out.toml": b""}
    upload(tmp_path, zipped({f"2025/{name}": data for name, data in (FILES | others).items()}))
    assert_is_a_fresh_copy(tmp_path / "week-1/exam.toml")
    written = {path.name for path in (tmp_path / "week-1").rglob("*.*")}
    assert written == {"exam.toml", "crest.png", "deck.toml", "deck.png"}


def test_last_years_loose_files_are_found_by_their_names(tmp_path):
    upload(tmp_path, *((name.rpartition("/")[2], data) for name, data in FILES.items()))
    assert_is_a_fresh_copy(tmp_path / "week-1/exam.toml")


def test_fixed_metric_numbers_of_an_old_paper_in_feet_keep_their_meaning(tmp_path):
    old = 'title = "A"\nunits = "imperial"\n[[problem]]\nid = "weight-shift"\ngiven.gm = 0.6\n'
    upload(tmp_path, ("final.toml", old.encode()))
    assert "format" not in keys(tmp_path / "week-1/exam.toml")


@pytest.mark.parametrize(
    ("files", "words"),
    [
        ([("exam.toml", OLD.encode())], "own/deck.toml: the exam file needs this file"),
        ([("exam.toml", b"title = Final")], "exam.toml, line 1: this is not valid TOML"),
        ([("deck.toml", TEMPLATE.encode())], "no exam file with problems"),
        ([("a.toml", BOX.encode()), ("b.toml", BOX.encode())], "several exam files"),
        ([("old.zip", b"PK")], "damaged"),
        ([], "Choose a file first"),
    ],
)
def test_a_refused_upload_keeps_the_title_and_makes_nothing(tmp_path, files, words):
    page = upload(tmp_path, *files)
    assert words in page.all("#files-words")[0]
    assert page.soup.select_one("[name=title]")["value"] == "Week 1"
    assert not list(tmp_path.iterdir())


def test_a_title_is_needed(tmp_path):
    assert "Give it a title." in start(tmp_path, "bank", " ").all("#title-words")[0]
    assert not list(tmp_path.iterdir())
