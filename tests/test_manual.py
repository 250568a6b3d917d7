"""The README's and the manual's examples, run as their readers would run them."""

import re
import shlex
from pathlib import Path

import pytest

from grader.exams.exam_file import open_exam
from keelmark.cli import main

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
WORKSHEET = (
    "Identifier,Full name,ID number,Status,Grade,Maximum Grade\nParticipant 11,A B,s001,{},,10\n"
)
DOWNLOADS = {
    "moodle": {
        "worksheet.csv": WORKSHEET.format("No submission"),
        "fresh.csv": WORKSHEET.format("Submitted for grading"),
    },
    "canvas": {
        "grades.csv": "Student,ID,SIS User ID,SIS Login ID,Section,Quiz 1 (7)\nA,1,s001,a,X,\n"
    },
    "blackboard": {
        "grades.csv": "Username,Quiz 1 [Total Pts: 10 Score] |7\ns001,\n",
        "grades.xls": "Username\tQuiz 1 [Total Pts: 10 Score] |7\ns001\t\n",
    },
    "gradescope": {},
}


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def text_of(page):
    return (ROOT / page).read_text(encoding="utf-8")


def run_commands(page, capsys):
    lines = re.findall(r"(?m)^ *keelmark\b(.*)", text_of(page))
    assert lines
    for words in (shlex.split(line, comments=True) for line in lines):
        if words[:1] in ([], ["practice"], ["take"], ["teach"]):
            continue
        assert main(words) == 0, capsys.readouterr().err


@pytest.mark.parametrize("page", ["README.md", "docs/integrator.md"])
def test_commands_and_python_examples_run(page, capsys):
    run_commands(page, capsys)
    (example,) = re.findall(r"```python\n(.*?)```", text_of(page), re.DOTALL)
    assert "assert" in example
    exec(example, {})


def test_the_page_on_chosen_questions_runs(capsys):
    run_commands("docs/questions.md", capsys)
    for problem in re.findall(r"```toml\n(.*?)```", text_of("docs/questions.md"), re.DOTALL):
        Path("exam.toml").write_text(f'title = "Quiz"\n{problem}', encoding="utf-8")
        assert open_exam(Path("exam.toml")).edition.own_marks[0][0] > 0


def test_the_exam_on_the_page_on_free_working_opens():
    (text,) = re.findall(r"```toml\n(.*?)```", text_of("docs/working.md"), re.DOTALL)
    Path("exam.toml").write_text(f'title = "Quiz"\n{text}', encoding="utf-8")
    slots = open_exam(Path("exam.toml")).edition.slots("exam.toml")
    assert [slot.templates[0].free_working for slot in slots] == [True, False]


@pytest.mark.parametrize("platform", DOWNLOADS)
def test_a_platforms_commands_run(platform, capsys):
    Path("exam.toml").write_text('title = "Q"\n[[problem]]\nid = "buoy"', encoding="utf-8")
    Path("roster.csv").write_text("id,name\ns001,A B", encoding="utf-8")
    for line in (
        "build exam.toml --roster roster.csv --out exam",
        "simulate exam --out in",
        "grade exam in --out results",
    ):
        assert main(["exam", *line.split()]) == 0
    for name, text in DOWNLOADS[platform].items():
        Path(name).write_text(text, encoding="utf-8")
    run_commands(f"docs/{platform}.md", capsys)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    prose = re.sub(r"(?s)```.*?```", "", text_of(page))
    targets = re.findall(r"\]\((?!https?:|#)([^)#]+)", prose)
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_readme_leads_to_every_page():
    assert [
        page.name for page in PAGES[1:] if f"docs/{page.name}" not in text_of("README.md")
    ] == []


def test_help_fits_one_screen_and_is_grouped_by_user(capsys, monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")
    assert main(["--help"]) == 0
    shown = capsys.readouterr().out
    assert len(shown.splitlines()) < 24
    assert re.findall(r"For ([a-z ]+) ─", shown) == ["instructors", "students", "grading services"]
