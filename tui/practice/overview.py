"""What the history says of a library, as the lines of the home screen."""

import time
from collections.abc import Iterator

from grader.practice.progress import percent, progress_of, suggest
from grader.practice.records import COURSE, Stage
from grader.render.plurals import counted
from problems.lessons.lesson import Lesson
from tui.practice.history import History
from tui.practice.home_entries import Entry, Goal
from tui.practice.problem_library import Library, Problem

_MOST_DRILLS = 2


class Overview:
    def __init__(self, library: Library, history: History) -> None:
        self.library, self.now = library, time.time()
        self.problems = {problem.key: problem for problem in library.problems}
        self.studied = history.studied()
        self.records = [r for r in history.records() if r.problem in self.problems and r.is_begun]
        self.progress = progress_of(self.problems, self.records, self.studied)
        self.mistakes = history.repeated_mistakes()
        self.drills = [drill for drill in history.drills() if drill.problem in self.problems]
        self.mock = history.latest_mock()

    @property
    def mastered(self) -> str:
        count = sum(progress.is_mastered for progress in self.progress.values())
        return f"{count} of {len(self.problems)} mastered"

    @property
    def is_new(self) -> bool:
        return not (self.records or self.studied or self.mock)

    def entries(self) -> Iterator[Entry]:
        if self.is_new:
            yield Entry("New here?")
            about = "Try a worksheet, a check, a hint and a lesson. Nothing in it is recorded."
            yield Entry("Take the one-minute tour", Goal("tour"), about=about)
        yield from self._next()
        yield Entry("Learn")
        yield from self.places()
        for topic, problems in self.library.topics.items():
            yield Entry(topic)
            if lesson := self.library.lesson(topic):
                yield self.lesson(lesson)
            yield from map(self.problem, problems)

    def lesson(self, lesson: Lesson) -> Entry:
        note = "✓ read" if f"lesson:{lesson.topic}" in self.studied else ""
        goal = Goal("lesson", lesson.topic)
        return Entry(f"Lesson: {lesson.topic}", goal, note, "correct", lesson.summary)

    def problem(self, problem: Problem, stage: Stage | None = None) -> Entry:
        progress = self.progress[problem.key]
        is_done = progress.is_mastered and progress.days_until_due(self.now)
        note, role = progress.summary(self.now), "correct" if is_done else "unreadable"
        goal = Goal("problem", problem.key, stage)
        return Entry(problem.title, goal, note, role, self._facts(problem.key))

    def to_do(self) -> Iterator[Entry]:
        """The drills."""
        for drill in self.drills[:_MOST_DRILLS]:
            title = f"Drill: {self.problems[drill.problem].title}"
            goal = Goal("drill", drill.problem, part=drill.step)
            yield Entry(title, goal, f"{drill.rounds} to go", "unreadable", drill.sentence)

    def _next(self) -> Iterator[Entry]:
        latest = next((record for record in self.records if record.stage in COURSE), None)
        left_off = latest.problem if latest and not latest.is_finished else ""
        if latest and left_off:
            yield Entry("Carry on where I left off")
            stage = None if latest.stage is Stage.BLANK else latest.stage
            yield self.problem(self.problems[left_off], stage)
        if self.drills:
            yield Entry("Put right a misunderstanding")
            yield from self.to_do()
        if suggestion := suggest(self.progress, self.now, but=left_off):
            yield Entry(f"Suggested next: {suggestion[1]}")
            yield self.problem(self.problems[suggestion[0]])

    def places(self) -> Iterator[Entry]:
        about = "The topics in order. Each starts with a lesson, and then the help fades."
        yield Entry("The course", Goal("course"), "start here" if self.is_new else "", about=about)
        about = "Heel a barge or a cone, or trim a hull, and watch G, B, M and the GZ curve move."
        yield Entry("The lab", Goal("lab"), about=about)
        note = ""
        if self.mock and not self.mock.finished:
            minutes = int(self.mock.deadline - self.now + 59) // 60
            note = f"{minutes} min left" if minutes > 0 else "time is up"
        about = "A few problems against a clock, with no checks until the end."
        yield Entry("A mock exam", Goal("mock"), note, "unreadable", about)
        yield Entry("The glossary", Goal("glossary"), about="Every symbol and term.")

    def _facts(self, key: str) -> str:
        progress = self.progress[key]
        attempts, best = progress.attempts, progress.best
        if not attempts:
            return "Begun in the course." if progress.records else "Not tried yet."
        facts = [counted(len(attempts), "attempt"), counted(sum(r.hints for r in attempts), "hint")]
        if best:
            help = f"with {counted(best.hints, 'hint')}" if best.hints else "unaided"
            facts.append(f"best {percent(best.share)} % {help}")
        if (days := progress.days_until_due(self.now)) is not None:
            facts.append(f"comes back in {counted(days, 'day')}" if days else "due for review")
        if not attempts[0].is_finished and attempts[0].stage is Stage.BLANK:
            facts.append(f"carries on from {counted(attempts[0].filled, 'cell')} filled")
        return " · ".join(facts)
