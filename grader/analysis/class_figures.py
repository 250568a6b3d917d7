"""A class's figures, as the class report and the examiner's pack both show them."""

import math
import statistics
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from textwrap import shorten
from typing import NamedTuple

from grader.analysis.class_tally import (
    FEWEST_TO_CORRELATE,
    Attempt,
    Marks,
    ProblemTally,
    WrittenStep,
)
from grader.analysis.common_slips import COMMON_SLIPS
from grader.analysis.merged_tables import merged_cells
from grader.render import document as doc
from grader.render.marked_paper import marks_out_of
from grader.render.numbering import split_number
from grader.results.record import Results, SlotRecord, StudentRecord, StudentStatus
from problems.numbers import show_marks

_MOST_MISTAKES = 15
_OTHER_SLIP = "A value is a little out."
FEWEST_TO_TRUST = 30
_HEATS: tuple[doc.Tone, ...] = ("heat1", "heat2", "heat3", "heat4")
_WITHOUT_SCRIPT: dict[StudentStatus, str] = {
    "by_hand": "Marked by hand, with no sheet",
    "missing": "No mark: nothing was handed in",
    "unreadable": "No mark: the file could not be read",
    "error": "No mark: Keelmark failed on the file",
    "incomplete": "No mark yet: the script awaits a person",
}


class ScriptList(NamedTuple):
    """The scripts behind a figure."""

    anchor: str
    title: str
    scripts: Sequence[tuple[StudentRecord, float | None]]
    """With the mark for the paper, or for the problem."""
    place: str
    """The problem's anchor in the feedback."""


@dataclass
class ClassFigures:
    """Only `roll` names students. Figures link to `lists`, which only the class report shows."""

    results: Results
    problems: Sequence[ProblemTally]
    lists: list[ScriptList] = field(default_factory=list)

    @cached_property
    def marked(self) -> list[StudentRecord]:
        """Everyone who has a total, even if it was given by hand and without a sheet."""
        return [record for record in self.results.students if record.score is not None]

    @cached_property
    def everyone(self) -> doc.Span:
        return self._count("All scripts", self.marked)

    @cached_property
    def standings(self) -> list[tuple[str, str, int, doc.Span]]:
        """Pass, fail and each grade: its name, its marks, and how many have it."""
        groups = []
        if self.results.pass_mark is not None:
            line = show_marks(self.results.pass_mark)
            groups.append(("Pass", f"{line} or more", [r for r in self.marked if r.passed]))
            groups.append(("Fail", f"under {line}", [r for r in self.marked if not r.passed]))
        for grade, least in self.results.bands.items():
            records = [record for record in self.marked if record.grade == grade]
            groups.append((f"Grade {grade}", f"from {show_marks(least)}", records))
        return [(name, marks, len(who), self._count(name, who)) for name, marks, who in groups]

    def roll(self, name: Callable[[StudentRecord], str]) -> Iterator[doc.Block]:
        """Everyone who has no wholly marked script, and whether they are in the figures."""
        rows = []
        for status, words in _WITHOUT_SCRIPT.items():
            names: list[doc.Span] = []
            for record in (record for record in self.results.students if record.status == status):
                mark = "" if record.score is None else f" ({show_marks(record.score)})"
                names += doc.Span(name(record), "name"), doc.Span(f"{mark}; ")
            if names:
                names[-1] = doc.Span(names[-1].text.removesuffix("; "))
                rows.append((f"{words} ({len(names) // 2})", doc.Cell(names)))
        if rows:
            yield doc.Table((), rows, wide=(0, 1, 1))
            counted = "A total that was given by hand counts in the mean. No mark is not a zero."
            yield doc.Paragraph(counted, "quiet")

    def written_parts(self, steps: Sequence[WrittenStep]) -> doc.Table:
        rows: list[list[doc.Entry]] = []
        for step in steps:
            title, place = f"{step.problem}: {step.box.label}", f"#p{step.position + 1}"
            marked = self._linked(title, step.marked, place)
            waiting = self._linked(
                f"{title} (not marked)", [(r, None) for r in step.unmarked], place
            )
            given, mean, spread = [marks for _, marks in step.marked], "–", "–"
            if given:
                mean = marks_out_of(statistics.fmean(given), step.box.marks)
                spread = f"{show_marks(min(given))} to {show_marks(max(given))}"
            label = doc.Cell(_short(step.box.label), below=doc.Span(step.problem, "quiet"))
            rows.append([label, doc.Cell([marked]), doc.Cell([waiting]), mean, spread])
        return doc.Table(("Step", "Marked", "Not marked", "Mean", "Range"), rows, wide=(0,))

    def spread_of_marks(self) -> Iterator[doc.Block]:
        scores = [record.uncapped or 0 for record in self.marked]
        spread = {
            "mean" if self.results.cap is None else "mean before the cap": statistics.fmean(scores),
            "median": statistics.median(scores),
            "lowest": min(scores),
            "highest": max(scores),
        }
        if len(scores) > 1:
            spread["standard deviation"] = statistics.stdev(scores)
        link = self.everyone.link
        yield doc.Tiles([(doc.Span(show_marks(x), link=link), name) for name, x in spread.items()])
        tenths: list[list[StudentRecord]] = [[] for _ in range(10)]
        for record in self.marked:
            tenths[tenth_of(record.uncapped or 0, self.results.out_of)].append(record)
        bars = []
        for low, records in zip(range(0, 100, 10), tenths, strict=True):
            link = self._count(f"Marks from {low} to {low + 10} %", records).link
            bars.append(doc.Bar(f"{low}–{low + 10}", len(records), link))
        out_of = show_marks(self.results.out_of)
        caption = f"The {len(scores)} marks, in % of the total of {out_of}"
        if self.results.cap is not None:
            caption += f", before the cap of {show_marks(self.results.cap)}"
        yield doc.Bars(bars, caption)
        if self.standings:
            rows: list[list[doc.Entry]] = [
                [name, marks, doc.Cell([linked]), percent(count / len(scores))]
                for name, marks, count, linked in self.standings
            ]
            yield doc.Table(("Result", "Marks", "Students", "Share"), rows)

    def choices(self) -> Iterator[doc.Block]:
        """How many chose each optional problem, and for how many it counts."""
        if self.results.choose is None:
            return
        questions: dict[str, list[SlotRecord]] = {}
        for slot in (slot for slot in self.results.problems if slot.optional):
            questions.setdefault(split_number(slot.problem)[0], []).append(slot)
        students = [record for record in self.results.students if record.counting]
        rows: list[list[doc.Entry]] = []
        for number, slots in questions.items():
            title = f"Problem {number}: {'; '.join(slot.title for slot in slots)}"
            first = slots[0].problem
            chose = [record for record in students if record.counting[first] != "not_chosen"]
            counts = [record for record in chose if record.counting[first] == "counted"]
            others = [record for record in chose if record.counting[first] != "counted"]
            groups = {"chosen": chose, "counted": counts, "not counted": others}
            cells = (doc.Cell([self._count(f"{title} ({n})", who)]) for n, who in groups.items())
            rows.append([title, doc.Meter(len(chose) / (len(students) or 1)), *cells])
        yield doc.Paragraph(
            f"Each student's best {self.results.choose} of these can count towards the total.",
            "quiet",
        )
        yield doc.Table(("Problem", "", "Chose it", "Counted", "Not counted"), rows, wide=(0,))

    def facility_and_discrimination(
        self, forms: Sequence[ProblemTally] = ()
    ) -> Iterator[doc.Block]:
        """Any `forms` follow their problems, each with its lettered parts."""
        rows: list[list[doc.Entry]] = []
        wholes = []
        for problem in (problem for problem in self.problems if problem.slot.marks):
            scripts = [(a.record, a.problem.score) for a in problem.attempts] + problem.others
            count = self._linked(problem.heading, scripts, f"#p{problem.position + 1}")
            wholes += [len(rows)] if forms else []
            rows.append([problem.heading, doc.Cell([count]), *_statistics(problem.marks)])
            for form in forms:
                if (form.position, form.alternative) == (problem.position, problem.alternative):
                    parts = [(form.heading, form.marks)] if form.form_label else []
                    if not form.form_label or len(form.attempts) >= FEWEST_TO_CORRELATE:
                        parts += form.parts()
                    rows += ([_short(label), str(m.count), *_statistics(m)] for label, m in parts)
        chosen = (
            "" if self.results.choose is None else " Neither counts those who did not choose it."
        )
        yield doc.Paragraph(
            "Facility is the mean share of the marks: the lower it is, the harder the problem. "
            "Discrimination is the correlation with the marks on the rest of the paper. Above 0.3, "
            "it tells strong students from weak ones; under 0.2, it tells little; near or below 0, "
            f"look at the problem. It is rough for fewer than {FEWEST_TO_TRUST} students. A dash "
            f"means fewer than {FEWEST_TO_CORRELATE} students, or marks that do not vary, here or "
            "on the rest of the paper. A problem's facility counts everyone who has a mark for it, "
            f"even by hand. Discrimination counts only scripts that are wholly marked.{chosen}",
            "quiet",
        )
        headings = ("Problem", "Students", "Facility", "", "Discrim\xadination")
        yield doc.Table(headings, rows, wide=(0,), totals=wholes)

    def commonest_mistakes(self) -> Iterator[doc.Block]:
        made = [(id, who, p) for p in self.problems for id, who in p.by_mistake.items()]
        made.sort(key=lambda mistake: (-len(mistake[1]), mistake[0]))
        rows = []
        for id, attempts, problem in made[:_MOST_MISTAKES]:
            sentence, place = problem.sentence(id), problem.place_of(id)
            accepted = "accepted" if id in problem.slot.rules[problem.alternative].accept else ""
            where = doc.Span(" · ".join(filter(None, (problem.heading, place, accepted))), "quiet")
            rows.append((doc.Cell(sentence, below=where), self._share(problem, sentence, attempts)))
        if rows:
            yield doc.Table(("Mistake", "Students"), rows, wide=(0,))
        else:
            yield doc.Paragraph("No named mistake was found.")
        if rarer := len(made) - len(rows):
            yield doc.Paragraph(f"And {rarer} more, none of them commoner than these.", "quiet")

    def slips(self) -> Iterator[doc.Block]:
        """Together, since which digit was miscopied says nothing about the teaching."""
        rows = []
        for problem in (problem for problem in self.problems if problem.by_slip):
            kinds = sorted(problem.by_slip.items(), key=lambda kind: (-len(kind[1]), kind[0]))
            said = (f"{COMMON_SLIPS.get(id, _OTHER_SLIP)[:-1]} ({len(who)})." for id, who in kinds)
            slipped = [attempt for attempt in problem.attempts if attempt.problem.slips]
            what = doc.Cell(problem.heading, below=doc.Span(" ".join(said), "quiet"))
            rows.append((what, self._share(problem, "slips", slipped)))
        if rows:
            yield doc.Table(
                ("Slips of copying, arithmetic or rounding", "Students"), rows, wide=(0,)
            )

    def _share(self, problem: ProblemTally, what: str, attempts: Sequence[Attempt]) -> doc.Cell:
        count = self._count_at(problem, what, attempts)
        return doc.Cell([count._replace(text=f"{count.text} of {problem.attempted}")])

    def first_slips(self) -> Iterator[doc.Block]:
        yield doc.Paragraph(
            "Each student who attempted a problem counts once in it, at their first wrong cell. "
            "The stronger the colour, the more students.",
            "quiet",
        )
        for problem in (problem for problem in self.problems if problem.attempts):
            slips, attempted = sum(map(len, problem.by_first_slip.values())), problem.attempted
            said = f"{slips} of {attempted} went wrong" if attempted else "nobody attempted it"
            yield doc.Heading(f"{problem.heading} ({said})", level=3)
            if slips:
                yield doc.SideBySide([*self._heat_maps(problem)])

    def _heat_maps(self, problem: ProblemTally) -> Iterator[doc.Table]:
        asked, most = problem.students_by_cell(), max(map(len, problem.by_first_slip.values()))

        def heat(cell: str, label: str) -> doc.Entry:
            if not (attempts := problem.by_first_slip.get(cell)):
                return "·" if asked[cell] else None
            count = self._count_at(problem, f"first error in {label}", attempts)
            return doc.Cell([count], _HEATS[math.ceil(len(_HEATS) * len(attempts) / most) - 1])

        tables, steps = merged_cells(problem)
        for id, table in tables.items():
            headings, had = ["", *table.columns.values()], []
            rows: list[list[doc.Entry]] = []
            for row in table.rows:
                label = table.label(row)
                cells = {f"{id}.{row}.{column}": name for column, name in table.columns.items()}
                rows.append([label, *(heat(c, f"{name}, {label}") for c, name in cells.items())])
                had.append(max(asked[cell] for cell in cells))
            if len(set(had) - {0}) > 1:
                headings.append("Had this row")
                for entries, count in zip(rows, had, strict=True):
                    entries.append(doc.Cell(str(count or ""), "quiet"))
            yield doc.Table(headings, rows, table.title)
        if steps:
            rows = [[label, heat(id, label)] for id, label in steps.items()]
            yield doc.Table((), rows, "Steps", wide=(0,))

    def _count(self, title: str, records: Sequence[StudentRecord]) -> doc.Span:
        return self._linked(title, [(record, record.uncapped or 0) for record in records], "")

    def _count_at(self, problem: ProblemTally, what: str, attempts: Sequence[Attempt]) -> doc.Span:
        title = f"{problem.heading}: {what}" if what else problem.heading
        scripts = [(attempt.record, attempt.problem.score) for attempt in attempts]
        return self._linked(title, scripts, f"#p{problem.position + 1}")

    def _linked(
        self, title: str, scripts: Sequence[tuple[StudentRecord, float | None]], place: str
    ) -> doc.Span:
        if not scripts:
            return doc.Span("0")
        anchor = f"s{len(self.lists) + 1}"
        self.lists.append(ScriptList(anchor, title, scripts, place))
        return doc.Span(str(len(scripts)), link=f"#{anchor}")


def _short(label: str) -> str:
    return shorten(label, 110, placeholder=" …")


def _statistics(marks: Marks) -> tuple[str, doc.Meter, str]:
    facility, found, discrimination = marks.facility, marks.discrimination, "–"
    if found is not None:
        # Adding zero turns −0.00 into 0.00.
        discrimination = f"{round(found, 2) + 0:.2f}".replace("-", "−")
        if len(marks.shares) < FEWEST_TO_TRUST:
            discrimination += " (rough)"
    return percent(facility), doc.Meter(facility), discrimination


def tenth_of(score: float, out_of: float) -> int:
    """From 0 to 9. Full marks count in the top one."""
    return min(max(int(10 * score / out_of + 1e-9), 0), 9) if out_of else 0


def percent(share: float, decimals: int = 0) -> str:
    return f"{100 * share:.{decimals}f}\xa0%"
