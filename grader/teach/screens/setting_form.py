"""What the Set screen shows of a draft: its fields, and each fault at the field that mends it."""

import json
from collections import defaultdict
from contextlib import suppress
from pathlib import PurePosixPath
from typing import NamedTuple

from grader.authoring.exam_editing import part_fields as parts
from grader.authoring.exam_editing.checking import Checked, Flaw, check_paper, check_problem
from grader.authoring.exam_editing.draft import Draft
from grader.authoring.exam_editing.fault_words import in_plain_words
from grader.authoring.exam_editing.new_exam import OWN_PROBLEMS
from grader.authoring.exam_editing.number_fields import numbers_of
from grader.authoring.exam_editing.paper_fields import paper_field_at, paper_fields
from grader.authoring.exam_editing.problem_fields import problem_field_at, problem_fields
from grader.authoring.exam_editing.problem_in_hand import ProblemInHand, landmark
from grader.authoring.exam_editing.question_fields import offers_of, own_parts
from grader.authoring.exam_editing.typed_values import is_number
from grader.authoring.exam_editing.wording import placeholders
from grader.course.folder import Assignment
from grader.course.kept import stamp
from grader.course.setting import surroundings_of
from grader.course.workbook_import import SUFFIXES
from grader.teach import web
from grader.teach.screens.setting_preview import Preview, Wanted, preview_of
from problems.draw.giving_up import GaveUpError, giving_up
from problems.errors import KeelmarkError

_FAILURES_BEFORE_A_WORD = 800
"""Attempts at numbers, of about half a second in all."""
_FAILURES_BETWEEN_LOOKS = 20


class Remark(NamedTuple):
    words: str
    is_fault: bool
    removable: str = ""
    """The path of its key, in JSON, where no field shows that key."""


class SetForm:
    """Of one problem, or with no `index` of the paper's own settings."""

    def __init__(
        self, assignment: Assignment, draft: Draft, index: int | None, wanted: Wanted
    ) -> None:
        self.draft, self.index, self.wanted = draft, index, wanted
        self._surroundings = surroundings_of(assignment, draft)
        self.problems = [
            ProblemInHand(draft, each, self._surroundings) for each in range(len(draft.problems))
        ]
        self.problem = None if index is None else self.problems[index]
        self.sample = self.problem.sample if self.problem else None
        self.fields = problem_fields(self.problem) if self.problem else paper_fields(draft)
        self.is_built = False
        with suppress(KeelmarkError):
            self.is_built = assignment.built() is not None

        self.preview: Preview | None = None
        self.paper: Checked | None = None
        """None until the whole paper has been checked."""
        self.remarks: dict[str, list[Remark]] = defaultdict(list)
        """By the name of a field or of a group. Those of no field are under the empty name."""
        self.faulty: dict[int | None, Flaw] = {}
        """The first fault of each problem, by its place, and under None that of the paper."""
        self.still_trying = ""
        """Why no numbers have suited so far. The last stage goes on until it is sure."""
        if self.problem:
            self._offer(self.problem)
        if wanted.stage != "form":
            self._check_in_time()

    def _offer(self, problem: ProblemInHand) -> None:
        sample = self.sample
        self.landmark = landmark(self.draft, problem.index)
        self.part_landmarks = parts.part_landmarks(problem)
        self.marks_of_parts = parts.marks_of_parts(problem)
        self.offers = offers_of(problem, sample) if sample else []
        self.results = sample.results([]) if sample else []
        self.own_parts = own_parts(problem, sample) if sample else {}
        self.numbers = numbers_of(problem, sample) if sample else []

    def _check_in_time(self) -> None:
        """A later change to the file also ends the search, since its own preview is waiting."""
        paths = [self.draft.path]
        as_read = stamp(paths)

        def is_enough(failures: int) -> bool:
            if self.wanted.stage == "preview":
                return failures > _FAILURES_BEFORE_A_WORD
            return failures % _FAILURES_BETWEEN_LOOKS == 0 and stamp(paths) != as_read

        try:
            with giving_up(is_enough):
                self._check()
        except GaveUpError as error:
            why = web.plain(in_plain_words(Flaw((), str(error)), "", self.label))
            self.still_trying = f"Keelmark is still looking for numbers that suit. {why}"
            self.preview = self.preview or Preview()

    def _check(self) -> None:
        draft, index, wanted = self.draft, self.index, self.wanted
        if index is None or wanted.view == "whole":
            self._place(paper := check_paper(draft, self._surroundings))
            self.paper, preview = paper, preview_of(paper, None, wanted)
        else:
            self._place(checked := check_problem(draft, index, self._surroundings))
            is_compulsory = bool(draft.get("choose") and draft.get("problem", index, "compulsory"))
            preview = preview_of(checked, index, wanted, is_compulsory=is_compulsory)
            # Finding that no numbers suit a problem takes seconds, so it is not found twice.
            if any(flaw.message.startswith("no numbers") for flaw in checked.faults):
                self.paper = checked
            elif wanted.stage == "all":
                self._place(paper := check_paper(draft, self._surroundings))
                self.paper = paper
        self.preview = preview
        self._place(Checked(tuple(preview.faults)))
        if self.paper and wanted.stage == "all" and not preview.faults:
            self._place(Checked(self.paper.faults_in_dealing))

    def _place(self, checked: Checked) -> None:
        for flaw in checked.faults:
            self.faulty.setdefault(_owner(flaw), flaw)
        for flaws, is_fault in ((checked.faults, True), (checked.warnings, False)):
            for flaw in (flaw for flaw in flaws if _owner(flaw) == self.index):
                self._remark(flaw, is_fault)

    def _remark(self, flaw: Flaw, is_fault: bool) -> None:
        within = flaw.path[2:] if self.problem else flaw.path
        if self.problem:
            name = problem_field_at(self.problem, within, flaw.message)
        else:
            name = paper_field_at(flaw.path)
        words, removable = web.plain(in_plain_words(flaw, name, self.label)), ""
        if not any(field == name or field.startswith(f"{name}:") for field in self._places):
            name, path = "", flaw.path
            while path and isinstance(path[-1], int):
                path = path[:-1]
            if (
                is_fault
                and within
                and within[0] not in ("id", "one_of")
                and self.draft.get(*path) is not None
            ):
                words = f"The exam file's setting “{path[-1]}” cannot be used. {words}"
                removable = json.dumps(path)
        if (remark := Remark(words, is_fault, removable)) not in self.remarks[name]:
            self.remarks[name].append(remark)

    @property
    def _places(self) -> list[str]:
        return [*self.fields, *(("question", "numbers") if self.sample else ())]

    def label(self, id: str) -> str:
        return self.sample.label(id) if self.sample else ""

    def has_fault(self, *starts: str) -> bool:
        """In any field whose name starts so."""
        found = (
            each for name in self.remarks if name.startswith(starts) for each in self.remarks[name]
        )
        return any(remark.is_fault for remark in found)

    @property
    def first_fault(self) -> str:
        """In this form, or else in another."""
        for remark in (remark for own in self.remarks.values() for remark in own):
            if remark.is_fault:
                return remark.words
        for index, flaw in self.faulty.items():
            problem = None if index is None else self.problems[index]
            sample = problem.sample if problem else None
            words = in_plain_words(flaw, "", sample.label if sample else lambda _: "")
            where = f"Problem {problem.number}" if problem else "The paper's settings"
            return f"{where}: {web.plain(words)}"
        return ""

    @property
    def workbook(self) -> str:
        """The name by which Import knows the workbook that this problem was made from."""
        id = str(self.problem.entry.get("id")) if self.problem else ""
        if id not in self._surroundings.readable or PurePosixPath(id).parent.name != OWN_PROBLEMS:
            return ""
        template = self.draft.path.parent / id
        is_there = any(template.with_suffix(suffix).is_file() for suffix in SUFFIXES)
        return template.stem if is_there else ""

    def has_tick(self, prefixes: list[str], ids: list[str]) -> bool:
        return any(self.fields.get(prefix + id) for prefix in prefixes for id in ids)

    @property
    def placeholders(self) -> dict[str, str]:
        variant = self.preview.variant if self.preview else None
        return placeholders(self.sample, variant) if self.sample else {}

    def marks(self, problem: ProblemInHand) -> float | None:
        """None where only its template knows, and that has not been checked."""
        if self.paper and self.paper.edition:
            return self.paper.edition.marks[self.draft.numbers[problem.index]]
        if is_number(marks := problem.entry.get("marks")):
            return marks
        return parts.marks_of_parts(problem) if parts.is_sum_of_parts(problem) else None


def _owner(flaw: Flaw) -> int | None:
    """The place of the problem that it is about."""
    key, place, *_ = (*flaw.path, None, None)
    return place if key == "problem" and isinstance(place, int) else None
