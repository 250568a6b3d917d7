"""`exam build`, as a whole command."""

import shutil
from collections.abc import Iterator
from functools import partial

from benchmarks.comparing import Bench, Comparison
from benchmarks.installation import PRESENT, Installation

PROBLEMS = ("waterplane", "displacement", "barge-heel", "list-after-loading", "inclining")
BOOKLET_PROBLEMS = ("draft-survey", "table-trim", "table-draft", "trim-to-target")
HEADING = 'title = "Benchmark"\nsecret = "the same papers in every run"\n'
_OWN_SHIP = '[ship]\nbooklet = "ship.csv"\npositions = "forward of amidships"\n'


def compare(bench: Bench) -> Iterator[Comparison]:
    papers, runs = (20, 1) if bench.quick else (200, 2)
    seconds = bench.in_turns(partial(_build, bench, papers, listed(PROBLEMS)), runs)
    yield Comparison(f"`exam build`, {papers} five-problem papers with PDFs", *seconds, "s", "2×")
    yield from _long_booklets(bench, 4 if bench.quick else 40)


def _long_booklets(bench: Bench, papers: int) -> Iterator[Comparison]:
    """The release always gets a table of 20 rows, since it refuses the longest."""

    def build(side: Installation, rows: int, scale: float) -> float:
        (bench.folder / "ship.csv").write_text(_booklet(rows, scale), encoding="utf-8")
        return _build(bench, papers, _OWN_SHIP + listed(BOOKLET_PROBLEMS), side)

    for rows, scale in ((20, 1), (476, 1), (1901, 4)):
        work = f"`exam build`, {papers} papers, a booklet of {rows:,} rows (the release: 20)"
        yield Comparison(work, build(PRESENT, rows, scale), build(bench.release, 20, scale), "s")


def listed(problems: tuple[str, ...]) -> str:
    return "".join(f'[[problem]]\nid = "{id}"\n' for id in problems)


def _build(bench: Bench, papers: int, exam: str, side: Installation) -> float:
    (bench.folder / "exam.toml").write_text(HEADING + exam, encoding="utf-8")
    words = "exam", "build", "exam.toml", "--copies", papers, "--out", "built"
    run = side.keelmark(bench.folder, *words)
    shutil.rmtree(bench.folder / "built")
    return run.seconds


def _booklet(rows: int, scale: float) -> str:
    """An invented coaster's, at drafts from 1.5 to 6.25 m, with every length `scale` times hers."""
    length, beam, depth = 94 * scale, 15 * scale, 8 * scale
    lines = [f"LBP,{length}", f"Breadth,{beam}", f"Depth,{depth}", f"Summer draft,{5.5 * scale}"]
    lines += [f"Light displacement,{1600 * scale**3}", "Draft,Displacement,TPC,MCTC,KM,LCB,LCF"]
    for row in range(rows):
        draft = scale * (1.5 + 4.75 * row / (rows - 1))
        share = draft / depth
        area = length * beam * (0.7 + 0.2 * share)
        volume = length * beam * draft * (0.7 + 0.1 * share)
        km = 0.52 * draft + 0.066 * area * beam**2 / volume
        centres = (length * (0.03 - fall * share) for fall in (0.03, 0.06))
        figures = (draft, 1.025 * volume, 0.01025 * area, 6.4e-4 * area * length, km, *centres)
        lines.append(",".join(f"{figure:.2f}" for figure in figures))
    return "\n".join(lines)
