"""The instructor's view of a whole class."""

import statistics
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence

from grader.analysis.class_tally import FEWEST_TO_CORRELATE, Attempt, tally_class
from grader.analysis.merged_tables import merged_cells
from grader.analysis.summary import StudentSummary
from grader.exams.manifest import Manifest
from grader.render.html.frame import filled_layout, whole_page
from grader.results.attention import Attention, attention
from grader.results.record import Results, StudentRecord

_BANDS = 10
_MOST_MISTAKES = 15
_FEWEST_TO_TRUST = 30
_MOST_LINKED = 500


def class_report(
    manifest: Manifest, results: Results, summaries: Mapping[str, StudentSummary]
) -> str:
    """`summaries` has one for each student whose status is `graded`."""
    problems = tally_class(manifest, results, summaries)
    marked = [record for record in results.students if record.score is not None]
    scores = [record.score or 0 for record in marked]
    lists: list[tuple[str, list[tuple[str, str, float]]]] = []

    def behind(title: str, records: Iterable[StudentRecord]) -> str:
        """The address of a list of these scripts, which the page ends with."""
        scripts = [(record.shown, record.feedback or "", record.score or 0) for record in records]
        lists.append((title, sorted(scripts, key=lambda script: script[2])))
        return f"#s{len(lists)}"

    def at(title: str, position: int, attempts: Iterable[Attempt]) -> str:
        scripts = [
            (a.record.shown, f"{a.record.feedback}#p{position + 1}", a.problem.score)
            for a in attempts
        ]
        lists.append((title, sorted(scripts, key=lambda script: script[2])))
        return f"#s{len(lists)}"

    banded: list[list[StudentRecord]] = [[] for _ in range(_BANDS)]
    for record in marked:
        banded[_band(record.score or 0, results.out_of)].append(record)
    groups = {f"grade {grade}": [r for r in marked if r.grade == grade] for grade in results.bands}
    if results.pass_mark is not None:
        passed, failed = [r for r in marked if r.passed], [r for r in marked if not r.passed]
        groups = {"passed": passed, "failed": failed, **groups}
    kinds: dict[str, list[Attention]] = {}
    for item in attention(results):
        kinds.setdefault(item.kind, []).append(item)
    mistakes = [(len(who), p, id) for p in problems for id, who in p.by_mistake.items()]
    statuses = (r.status.replace("_", " ") for r in results.students if r.status != "graded")
    body = filled_layout(
        "class_report.html",
        title=results.title,
        course=manifest.exam.course,
        out_of=results.out_of,
        problems=problems,
        marked=marked,
        counts=Counter(statuses),
        groups=groups,
        behind=behind,
        at=at,
        merged_cells=merged_cells,
        lists=lists,
        banded=banded,
        most_linked=_MOST_LINKED,
        attention=kinds,
        spread=spread(scores),
        bands=mark_bands(scores, results.out_of),
        mistakes=sorted(mistakes, key=lambda made: (-made[0], made[2]))[:_MOST_MISTAKES],
        fewest_to_correlate=FEWEST_TO_CORRELATE,
        fewest_to_trust=_FEWEST_TO_TRUST,
    )
    return whole_page(f"{results.title}: class report", body, "class_report.css")


def mark_bands(scores: Sequence[float], out_of: float) -> list[int]:
    """How many scored in each tenth of the marks. Full marks count in the top one."""
    bands = [0] * _BANDS
    for score in scores:
        bands[_band(score, out_of)] += 1
    return bands


def _band(score: float, out_of: float) -> int:
    return min(max(int(_BANDS * score / out_of + 1e-9), 0), _BANDS - 1) if out_of else 0


def spread(scores: Sequence[float]) -> dict[str, float]:
    if not scores:
        return {}
    return {
        "mean": statistics.fmean(scores),
        "median": statistics.median(scores),
        "lowest": min(scores),
        "highest": max(scores),
        **({"standard deviation": statistics.stdev(scores)} if len(scores) > 1 else {}),
    }
