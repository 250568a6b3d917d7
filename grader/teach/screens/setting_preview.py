"""The pages beside the Set screen's form. They are kept in memory, and never written."""

from collections import OrderedDict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from os.path import relpath
from typing import NamedTuple

from werkzeug.datastructures import MultiDict

from grader.authoring.exam_editing.checking import Checked, Flaw, check_problem
from grader.authoring.exam_editing.draft import Draft
from grader.authoring.exam_editing.preview import page_png, sample_paper
from grader.authoring.exam_editing.problem_list import append_problem
from grader.course.folder import Assignment
from grader.course.setting import surroundings_of
from grader.exams.student_variants import UndrawableError
from grader.files.digests import content_digest
from grader.render.pdf.typesetting import page_count
from grader.teach import web
from problems.catalogue import bank_ids
from problems.errors import KeelmarkError
from problems.variant import Variant

_MOST_KEPT = 40
_VIEWS = ("paper", "solution", "whole")
_STAGES = ("form", "preview", "all")
_PDFS: OrderedDict[str, bytes] = OrderedDict()


class Wanted(NamedTuple):
    view: str
    numbers: int
    stage: str
    """A page comes quickly with its `form` alone. Its script then asks for it again with the
    `preview`, and at last with `all` the problems checked."""

    @classmethod
    def of(cls, query: "MultiDict[str, str]") -> "Wanted":
        view, stage = query.get("view", ""), query.get("stage", "")
        return cls(
            view if view in _VIEWS else _VIEWS[0],
            min(max(query.get("numbers", 1, int), 1), 10**6),
            stage if stage in _STAGES else _STAGES[0],
        )

    @property
    def in_address(self) -> dict[str, str | int]:
        usual = ("view", _VIEWS[0]), ("numbers", 1)
        chosen = ("view", self.view), ("numbers", self.numbers)
        return {key: value for key, value in chosen if (key, value) not in usual}


@dataclass(frozen=True)
class Preview:
    key: str = ""
    """Empty where there is nothing to show."""
    pages: Sequence[int] = ()
    text: str = ""
    answers: Sequence[tuple[str, str]] = ()
    variant: Variant | None = None
    faults: Sequence[Flaw] = ()
    """Those that only drawing the numbers has shown."""


def preview_of(
    checked: Checked, index: int | None, wanted: Wanted, *, is_compulsory: bool = False
) -> Preview:
    """Of one problem, or with no `index` of the whole paper."""
    if not checked.edition:
        return Preview()
    try:
        with web.DRAWING:
            paper = sample_paper(checked, checked.edition, wanted.numbers)
            if wanted.view == "solution":
                pages = paper.solutions(index)
            else:
                pages = paper.questions(index, is_compulsory=is_compulsory)
            _PDFS[key := content_digest(pages.pdf)] = pages.pdf
            _PDFS.move_to_end(key)
            if len(_PDFS) > _MOST_KEPT:
                _PDFS.popitem(last=False)
    except UndrawableError as error:
        why = f"no numbers can be drawn for it on this paper. {error.reason}"
        return Preview(faults=[Flaw(("problem", error.position), why)])
    except KeelmarkError as error:
        return Preview(faults=[Flaw(() if index is None else ("problem", index), str(error))])
    if index is None:
        return Preview(key, pages.shown, pages.text)
    return Preview(key, pages.shown, pages.text, paper.answers(index), paper.variants[index])


def trial_preview(assignment: Assignment, draft: Draft, id: str, wanted: Wanted) -> Preview | None:
    """Of a problem as it would be if it were the paper's only one."""
    if wanted.stage == "form":
        return None
    trial = Draft(draft.path, draft.content)
    if trial.problems:
        trial.arrange(("problem",), [])
    path = id if id in bank_ids() else relpath(assignment.course.folder / id, draft.path.parent)
    append_problem(trial, path)
    surroundings = replace(surroundings_of(assignment, trial), issued_forms={})
    checked = check_problem(trial, 0, surroundings)
    return preview_of(checked, 0, wanted) if checked.edition else Preview(faults=checked.faults)


def page_image(key: str, page: int) -> bytes | None:
    with web.DRAWING:
        pdf = _PDFS.get(key)
        return page_png(pdf, page) if pdf and page < page_count(pdf) else None
