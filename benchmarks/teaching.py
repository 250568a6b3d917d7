"""The instructor's app, with a term of twelve marked assignments for a simulated class of 300."""

import re
import shutil
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from time import perf_counter
from urllib.request import ProxyHandler, build_opener

from benchmarks.exams import HEADING, PROBLEMS, listed
from benchmarks.timing import Row
from grader.authoring.simulation.download import mock_download
from grader.exams.building import build_exam
from grader.exams.starter import READY_PAPERS, mock_roster
from grader.grading.run import grade_exam

_STUDENTS, _WEEKS = 300, 12
_WEEK = "assignments/week-12"
_PAGES = (
    *("", "class", "new", "term", "term/topics", "term/late", "term/rules", "term/student?id=s150"),
    *(f"{_WEEK}/{page}" for page in ("set", "set?problem=3", "set/bank", "import", "hand-out")),
    *(f"{_WEEK}/{page}" for page in ("mark", "review/", "review/scripts", "hand-back")),
    "assignments/final/set?problem=2",
)
_fetch = build_opener(ProxyHandler({})).open


def measure() -> Iterator[Row]:
    """The time waited for an answer, from the real server."""
    with TemporaryDirectory() as scratch:
        make_term(folder := Path(scratch))
        yield from measure_in(folder)


def measure_in(folder: Path) -> Iterator[Row]:
    start = perf_counter()
    with _served(folder) as url:
        yield "`keelmark teach`, until it gives its address", f"{perf_counter() - start:.1f} s", ""
        for visit in ("first", "second"):
            times = {page or "course": _waited(url + page)[0] for page in _PAGES}
            yield f"{len(times)} pages, {visit} visit", _spread(times), "200 ms"
        problems = (READY_PAPERS / "chief-mate.toml").read_text("utf-8").count("[[problem]]")
        for work, numbers in ("A problem of `chief-mate` previewed", 1), ("With other numbers", 2):
            address = f"{url}assignments/final/set?stage=preview&numbers={numbers}&problem="
            times = {f"problem {n}": _preview(f"{address}{n}") for n in range(1, problems + 1)}
            yield work, _spread(times), "1 s"


def make_term(folder: Path) -> None:
    week, roster = folder / "week-1", folder / "roster.csv"
    week.mkdir()
    roster.write_bytes(mock_roster(_STUDENTS, with_addresses=True))
    (week / "exam.toml").write_text(f"format = 2\n{HEADING}{listed(PROBLEMS)}", encoding="utf-8")
    manifest = build_exam(week / "exam.toml", roster, week / "exam", pdf=False).manifest
    (week / "handed-in").mkdir()
    (week / "handed-in/class.zip").write_bytes(mock_download(manifest).content)
    grade_exam(week / "exam", [week / "handed-in"], week / "results")
    names = [f"week-{number}" for number in range(1, _WEEKS + 1)]
    for name in names[1:]:
        shutil.copytree(week, folder / name)
    (folder / "final").mkdir()
    shutil.copy(READY_PAPERS / "chief-mate.toml", folder / "final/exam.toml")
    entries = (f'[[assignment]]\nfolder = "{name}"\n' for name in (*names, "final"))
    (folder / "course.toml").write_text("drop_lowest = 2\n" + "".join(entries), encoding="utf-8")


@contextmanager
def _served(folder: Path) -> Iterator[str]:
    command = [sys.executable, "-m", "keelmark", "teach", str(folder), "--no-browser"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            yield next(line.strip() for line in server.stdout or () if "http://" in line)
        finally:
            server.terminate()


def _waited(address: str) -> tuple[float, bytes]:
    start = perf_counter()
    with _fetch(address) as answer:
        content = answer.read()
    return perf_counter() - start, content


def _preview(address: str) -> float:
    """The page, and then the picture of each page of the paper."""
    seconds, page = _waited(address)
    pictures = re.findall(r'src="(/[^"]+\.png)"', page.decode())
    assert pictures, f"no preview at {address}"
    origin = "/".join(address.split("/")[:3])
    return seconds + sum(_waited(origin + picture)[0] for picture in pictures)


def _spread(times: dict[str, float]) -> str:
    slowest = max(times, key=times.__getitem__)
    middle, most = 1000 * median(times.values()), 1000 * times[slowest]
    return f"median {middle:.0f} ms, slowest {most:.0f} ms ({slowest})"
