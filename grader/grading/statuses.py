"""From what became of each file to a status for every file and every student."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property

from grader.exams.choice import Choice, Counting
from grader.exams.hand_overrides import TOTAL, final_total, total_by_hand
from grader.exams.handouts import PAPER_ENDINGS
from grader.exams.manifest import Manifest, Student
from grader.exams.overrides_file import Overrides
from grader.grading.outcome import Outcome, Scores
from grader.intake.attempts import Attempt, counting_attempt, is_simulated, why_superseded
from grader.intake.gathering import Upload
from grader.render.plurals import counted as so_many
from grader.results.attention import HEADINGS, is_settled, misfit_item
from grader.results.folder import FEEDBACK, record_path
from grader.results.record import (
    FORMAT_1_RULINGS,
    FileRecord,
    Move,
    Results,
    ReviewItem,
    SlotRecord,
    StudentRecord,
    StudentStatus,
)
from problems.numbers import show_marks


class Account:
    def __init__(
        self,
        manifest: Manifest,
        overrides: Overrides,
        uploads: Mapping[int, Upload],
        outcomes: Mapping[int, Outcome],
    ) -> None:
        """Both are by the file's number."""
        self.manifest, self.overrides = manifest, overrides
        self.uploads, self.outcomes = uploads, {number: outcomes[number] for number in uploads}
        self.rule = manifest.exam.marking.attempt
        self.failures: dict[str, StudentStatus] = {}
        self._sheets: dict[str, dict[Attempt, int]] = {}
        for number, outcome in self.outcomes.items():
            if outcome.student and outcome.status == "graded":
                self._sheets.setdefault(outcome.student, {})[self._attempt(number)] = number
            elif outcome.student and outcome.status == "error":
                self.failures[outcome.student] = "error"
            elif outcome.student and outcome.status == "unreadable":
                self.failures.setdefault(outcome.student, "unreadable")
        self.counted: dict[str, int] = {}
        """By student id, the number of the file that counts."""
        for id, found in self._sheets.items():
            number = found[counting_attempt(list(found), self.rule)]
            # Beside work that could not be read, a blank sheet must not turn into a zero.
            if outcomes[number].filled or id not in self.failures:
                self.counted[id] = number
        self.marks = {id: outcomes[number] for id, number in self.counted.items()}
        self.summaries = {id: outcome.summary for id, outcome in self.marks.items()}

    def results(self, earlier: Mapping[str, Scores] | None) -> Results:
        manifest = self.manifest
        students = tuple(map(self._student, manifest.students))
        if earlier is None:
            earlier = {id: o.scores_before for id, o in self.marks.items() if o.scores_before}
        order = list(HEADINGS)
        review = [*self._file_items(), *self._simulated(), *self._override_items(students)]
        review += self._borderline_items(students)
        review = [item for item in review if not self._is_settled(item)]
        rulings = {override.ruling for student in students for override in student.overrides}
        has_working = any(item.kind == "unfollowed" for item in review)
        scale, choice = manifest.exam.grades, manifest.choice
        has_new_keys = bool(choice.optional) or scale.cap is not None
        is_format_1 = rulings.issubset(FORMAT_1_RULINGS) and not (has_working or has_new_keys)
        return Results(
            format=1 if is_format_1 else 2,
            exam=manifest.exam_id,
            title=manifest.exam.title,
            out_of=manifest.out_of,
            choose=manifest.exam.choose,
            cap=scale.cap_line(manifest.out_of),
            pass_mark=scale.pass_line(manifest.out_of),
            bands=scale.band_lines(manifest.out_of),
            regraded=manifest.regraded is not None,
            problems=tuple(
                SlotRecord(
                    problem=slot.id,
                    title=slot.title,
                    out_of=slot.marks,
                    optional=choice.is_optional(slot.id),
                )
                for slot in manifest.slots
            ),
            students=students,
            files=self.files,
            review=tuple(sorted(review, key=lambda item: order.index(item.kind))),
            moved=tuple(_moves(earlier, students)),
        )

    def _is_settled(self, item: ReviewItem) -> bool:
        """A decision that a later one has replaced has still settled its case."""
        rows = self.overrides.history.get(item.student or "", ())
        return is_settled(item, (row.override for row in rows))

    @cached_property
    def files(self) -> tuple[FileRecord, ...]:
        return tuple(map(self._file, self.uploads))

    def complete(self, student: Student) -> int | None:
        """The number of the file that counts, if it is wholly marked."""
        number = self.counted.get(student.id)
        return None if number is None or self.outcomes[number].awaited else number

    def others(self, student: Student) -> list[int]:
        """The student's sheets that are superseded, or await a person."""
        numbers = self._sheets.get(student.id, {}).values()
        return [number for number in numbers if number != self.complete(student)]

    def _attempt(self, number: int) -> Attempt:
        outcome = self.outcomes[number]
        # Until a person has seen it, an attempt may yet prove to be the best.
        score = self.manifest.out_of if outcome.awaited else outcome.before_cap
        return Attempt(self.uploads[number], outcome.filled, score, bool(outcome.sent_by))

    def _student(self, student: Student) -> StudentRecord:
        manifest, overrides = self.manifest, tuple(self.overrides.get(student.id, ()))
        scale, out_of, name, file = manifest.exam.grades, manifest.out_of, student.name, None
        status: StudentStatus
        total: float | None = None
        counting: Mapping[str, Counting] = {}
        if outcome := self.marks.get(student.id):
            name, file = name or outcome.written_name, self.uploads[self.counted[student.id]].name
            status, total, problems = "graded", outcome.before_cap, outcome.scores[1]
            counting = outcome.counting
            if awaited := {case.problem for case in outcome.awaited}:
                status, total = "incomplete", None
                problems = {n: None if awaited & {n, TOTAL} else problems[n] for n in problems}
        else:
            marks = {o.problem: o.marks for o in overrides if o.marks is not None and not o.cell}
            status = "by_hand" if marks else self.failures.get(student.id, "missing")
            problems = {slot.id: marks.get(slot.id) for slot in manifest.slots}
            scores = {number: score or 0 for number, score in problems.items()}
            if marks:
                earned = scale.rounded(manifest.choice.total(scores), out_of)
                total = final_total(earned, total_by_hand(overrides))
            if manifest.choice.optional and marks.keys() - {TOTAL}:
                counting = manifest.choice.counting(scores, attempted=marks)
        score = None if total is None else scale.capped(total, out_of)
        return StudentRecord(
            id=student.id,
            name=name,
            aliases=student.aliases,
            status=status,
            score=score,
            out_of=out_of,
            problems=problems,
            counting=counting,
            before_cap=None if scale.cap is None else total,
            file=file,
            feedback=f"{FEEDBACK}/{student.folder}.html" if status == "graded" else None,
            record=record_path(student.folder) if status == "graded" else None,
            overrides=overrides,
            candidate=student.folder if manifest.is_anonymous else None,
            passed=None if score is None else scale.passes(score, out_of),
            grade=None if score is None else scale.grade(score, out_of),
        )

    def _file(self, number: int) -> FileRecord:
        outcome = self.outcomes[number]
        status, reason = outcome.status, outcome.reason
        if status == "graded" and (counted := self.counted.get(outcome.student or "")) != number:
            status = "superseded"
            reason = "This sheet is blank, and the student's other file gave no marks."
            if counted is not None:
                reason = why_superseded(self._attempt(number), self._attempt(counted), self.rule)
        elif self._is_spare_paper(number):
            status, reason = "ignored", "The question paper, handed in beside the sheet."
        reason = " ".join(filter(None, (reason, *(doubt.detail for doubt in outcome.doubts))))
        file = self.uploads[number].name
        return FileRecord(file=file, status=status, student=outcome.student, reason=reason)

    def _file_items(self) -> Iterator[ReviewItem]:
        for number, outcome in self.outcomes.items():
            upload, status, student = self.uploads[number], outcome.status, outcome.student
            counted = self.counted.get(student or "")
            yield from outcome.doubts
            if self._is_spare_paper(number):
                continue
            if status in ("unreadable", "other_exam", "unknown_student", "error"):
                other = "" if counted is None else " Another file of this student's was graded."
                detail = outcome.reason + other
                yield ReviewItem(kind=status, detail=detail, student=student, file=upload.name)
            elif counted == number:
                yield from outcome.review
                if awaited := outcome.awaited:
                    detail = f"{so_many(len(awaited), 'thing')} to decide in review."
                    yield ReviewItem(kind="awaiting", detail=detail, student=student)
            elif counted is not None and (loss := self._passed_over(number, counted)):
                yield ReviewItem(
                    kind="better_attempt", detail=loss, student=student, file=upload.name
                )

    def _is_spare_paper(self, number: int) -> bool:
        """Students zip the whole folder that they were given."""
        outcome = self.outcomes[number]
        return (
            outcome.status == "unreadable"
            and outcome.student in self.counted
            and self.uploads[number].name.endswith(PAPER_ENDINGS)
        )

    def _passed_over(self, number: int, counted: int) -> str:
        """What the student loses because this attempt does not count."""
        if self.outcomes[number].sent_by or is_simulated(self.uploads[number]):
            return ""
        score, problems = self.outcomes[number].scores
        standing, counted_problems = self.outcomes[counted].scores
        rule = f"The {self.rule} attempt counts, with {show_marks(standing or 0)}."
        if (score or 0) > (standing or 0):
            return f"It would score {show_marks(score or 0)}. {rule}"
        if only := [id for id, marks in problems.items() if marks and not counted_problems[id]]:
            return f"It earns marks for problem {', '.join(only)}, and the other none. {rule}"
        return ""

    def _simulated(self) -> Iterator[ReviewItem]:
        found = [id for id, number in self.counted.items() if is_simulated(self.uploads[number])]
        if len(found) < len(self.counted):
            detail = "This mark is for a simulated sheet. Delete the file, and grade again."
            for id in found:
                file = self.uploads[self.counted[id]].name
                yield ReviewItem(kind="simulated", detail=detail, student=id, file=file)

    def _override_items(self, students: Sequence[StudentRecord]) -> Iterator[ReviewItem]:
        for student in students:
            rows = self.overrides.latest.get(student.id, ())
            yield from (misfit_item(row) for row in rows if row.misfit)
            if any(row.may_be_old_raise and not row.misfit for row in rows):
                yield from _lowered_total(student, self.manifest.choice)
            unmarked = _without_marks(student, self.manifest.choice)
            changed = {o.problem for o in student.overrides if o.ruling != "keep"}
            if changed and unmarked and TOTAL not in changed and not student.file:
                detail = (
                    f"There is no sheet, and no mark by hand for problem {', '.join(unmarked)}."
                )
                yield ReviewItem(kind="override", detail=detail, student=student.id)

    def _borderline_items(self, students: Sequence[StudentRecord]) -> Iterator[ReviewItem]:
        scale, out_of = self.manifest.exam.grades, self.manifest.out_of
        line = show_marks(scale.pass_line(out_of) or 0)
        for student in students:
            # A total that a cap has brought down to the pass mark is no near thing.
            if (total := student.uncapped) is None or not scale.is_borderline(total, out_of):
                continue
            if not total_by_hand(student.overrides):
                verdict = "passes" if student.passed else "fails"
                detail = f"{show_marks(total)} {verdict}: the pass mark is {line}."
                yield ReviewItem(kind="borderline", detail=detail, student=student.id)


def _without_marks(student: StudentRecord, choice: Choice) -> list[str]:
    """Once enough questions have marks, the others are taken as not chosen."""
    unmarked = [number for number, score in student.problems.items() if score is None]
    marked = [own for own in choice.optional.values() if not set(own).issubset(unmarked)]
    if len(marked) < choice.count:
        return unmarked
    return [number for number in unmarked if student.counting.get(number) != "not_chosen"]


def _lowered_total(student: StudentRecord, choice: Choice) -> Iterator[ReviewItem]:
    score = student.uncapped or 0
    earned = choice.total({number: marks or 0 for number, marks in student.problems.items()})
    if earned > score:
        detail = (
            f"The total is set to {show_marks(score)}, but the problems add up to "
            f"{show_marks(earned)}."
        )
        yield ReviewItem(kind="override", detail=detail, student=student.id)


def _moves(earlier: Mapping[str, Scores], students: Sequence[StudentRecord]) -> Iterator[Move]:
    for student in students:
        before, problems = earlier.get(student.id, (student.score, student.problems))
        changed = tuple(n for n, score in student.problems.items() if score != problems.get(n))
        # The first marks of a script that is still incomplete have not moved from anywhere.
        are_first = student.score is None and all(problems.get(n) is None for n in changed)
        if before != student.score or (changed and not are_first):
            yield Move(
                id=student.id,
                name=student.name,
                before=before,
                after=student.score,
                problems=changed,
            )
