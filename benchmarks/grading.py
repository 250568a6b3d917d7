"""`exam grade`, the first time and with a late sheet, and opening the review."""

import shutil
import subprocess
import time
from collections.abc import Iterator
from pathlib import Path
from urllib.request import ProxyHandler, build_opener

from benchmarks.comparing import Bench, Comparison
from benchmarks.exams import HEADING, PROBLEMS, listed
from benchmarks.installation import Installation, Run

# Grading needs only the manifest, and writing 10,000 papers would take longer than all the rest.
_WITHOUT_PAPERS = """
from grader.exams import building
from keelmark.cli import main
building.write_keys = lambda *_, **__: None
raise SystemExit(main())
"""


def compare(bench: Bench) -> Iterator[Comparison]:
    yield from _grading(bench, 200 if bench.quick else 10_000)
    yield _reviewing(bench, 60 if bench.quick else 300)


def _grading(bench: Bench, sheets: int) -> Iterator[Comparison]:
    folder, results = _sat(bench, "large", sheets), bench.folder / "large" / "results"
    sheet, late = next((folder / "sheets").iterdir()), folder / "late.csv"

    def grade_twice(side: Installation) -> tuple[Run, Run]:
        shutil.rmtree(results, ignore_errors=True)
        sheet.rename(late)
        first = _grade(side, folder)
        late.rename(sheet)
        return first, _grade(side, folder)

    (first, again), (first_then, again_then) = bench.in_turns(grade_twice, 1)
    for work, now, then, target in (
        (f"`exam grade`, {sheets:,} CSV sheets with feedback", first, first_then, "1×"),
        ("`exam grade` again, with one new sheet among them", again, again_then, "10×"),
    ):
        yield Comparison(work, now.seconds, then.seconds, "s", target)
        if now.megabytes and then.megabytes:
            yield Comparison("The same, peak memory", now.megabytes, then.megabytes, "MB", "500 MB")


def _reviewing(bench: Bench, students: int) -> Comparison:
    """The time waited, from the command to the first page."""
    folder = _sat(bench, "small", students)

    def first_page(side: Installation) -> float:
        shutil.rmtree(folder / "results", ignore_errors=True)
        _grade(side, folder)
        command, start = [*side.command, "exam", "review", "results", "--no-browser"], time.time()
        with subprocess.Popen(
            command, cwd=folder, env=side.environment, stdout=subprocess.PIPE, text=True
        ) as review:
            address = next(line.strip() for line in review.stdout or () if "http://" in line)
            build_opener(ProxyHandler({})).open(address).read()
            waited = time.time() - start
            review.terminate()
        return waited

    work = f"Opening review for {students} students"
    return Comparison(work, *bench.in_turns(first_page, 3), "s", "3×")


def _sat(bench: Bench, name: str, sheets: int) -> Path:
    """An exam that the release built, and the sheets of its simulated students."""
    (folder := bench.folder / name).mkdir()
    (folder / "exam.toml").write_text(HEADING + listed(PROBLEMS), encoding="utf-8")
    copies = sheets * 40 // 39 + 1  # One in forty is absent.
    words = "exam", "build", "exam.toml", "--copies", str(copies), "--no-pdf", "--out", "exam"
    command = [str(bench.release.python), "-c", _WITHOUT_PAPERS, *words]
    subprocess.run(
        command, cwd=folder, env=bench.release.environment, capture_output=True, check=True
    )
    bench.release.keelmark(folder, "exam", "simulate", "exam", "--out", "sheets")
    return folder


def _grade(side: Installation, folder: Path) -> Run:
    return side.keelmark(folder, "exam", "grade", "exam", "sheets", "--out", "results", "--no-pdf")
