"""The instructor's view of a whole class."""

import statistics
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence

from grader.analysis.class_tally import FEWEST_TO_CORRELATE, ClassTally, Script
from grader.analysis.common_slips import COMMON_SLIPS
from grader.analysis.summary import StudentSummary
from grader.exams.manifest import Manifest
from grader.render.html.frame import filled_layout, whole_page
from grader.results.attention import Attention, attention
from grader.results.record import Results

_BANDS = 10
_MOST_MISTAKES = 15
_FEWEST_TO_TRUST = 30
_MOST_LINKED = 500


def class_report(
    manifest: Manifest, results: Results, summaries: Mapping[str, StudentSummary]
) -> str:
    tally = ClassTally()
    for summary in summaries.values():
        tally.add(summary)
    statuses = (one.status.replace("_", " ") for one in results.students if one.status != "graded")
    return class_page(
        tally,
        title=results.title,
        course=manifest.exam.course,
        attention=attention(results),
        counts=Counter(statuses),
        groups=standings(results),
    )


def standings(results: Results) -> dict[str, list[Script]]:
    """Who passed, who failed, and who has each grade."""
    names = ["passed", "failed"] if results.pass_mark is not None else []
    groups: dict[str, list[Script]] = {
        name: [] for name in (*names, *(f"grade {grade}" for grade in results.bands))
    }
    for one in results.students if groups else ():
        for name in ("passed" if one.passed else "failed", f"grade {one.grade}"):
            if one.score is not None and name in groups:
                groups[name].append(Script(one.shown, one.feedback or "", one.score))
    return groups


def class_page(
    tally: ClassTally,
    *,
    title: str,
    course: str = "",
    attention: Sequence[Attention] = (),
    counts: Mapping[str, int] | None = None,
    groups: Mapping[str, Sequence[Script]] | None = None,
) -> str:
    """`counts` are further figures for the top of the page, such as `{"absent": 3}`, and
    `groups` those that have scripts behind them."""
    lists: list[tuple[str, list[Script]]] = []

    def behind(title: str, scripts: Iterable[Script]) -> str:
        """The address of a list of these scripts, which the page ends with."""
        lists.append((title, sorted(scripts, key=lambda script: script.score)))
        return f"#s{len(lists)}"

    banded: list[list[Script]] = [[] for _ in range(_BANDS)]
    for script in tally.scripts:
        banded[_band(script.score, tally.out_of)].append(script)
    kinds: dict[str, list[Attention]] = {}
    for item in attention:
        kinds.setdefault(item.kind, []).append(item)
    mistakes = [
        (count, problem, id) for problem in tally.problems for id, count in problem.mistakes.items()
    ]
    body = filled_layout(
        "class_report.html",
        title=title,
        course=course,
        tally=tally,
        counts=counts or {},
        groups=groups or {},
        behind=behind,
        lists=lists,
        banded=banded,
        most_linked=_MOST_LINKED,
        attention=kinds,
        spread=spread(tally.scores),
        bands=mark_bands(tally.scores, tally.out_of),
        mistakes=sorted(mistakes, key=lambda one: (-one[0], one[2]))[:_MOST_MISTAKES],
        common_slips=COMMON_SLIPS,
        fewest_to_correlate=FEWEST_TO_CORRELATE,
        fewest_to_trust=_FEWEST_TO_TRUST,
    )
    return whole_page(f"{title}: class report", body, "class_report.css")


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
