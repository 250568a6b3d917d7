"""The faults of a draft, each at its key, and the exam that it makes. Both are kept in memory."""

import json
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from pathlib import Path
from typing import NamedTuple

from grader.authoring.exam_editing.draft import Draft, Entry
from grader.authoring.exam_editing.problem_in_hand import Surroundings
from grader.authoring.exam_editing.problem_list import links_in
from grader.exams.edition import Edition, Slot
from grader.exams.exam_file import deal_a_trial_hand, open_exam
from grader.exams.named_files import named_files
from grader.exams.schema import ExamFile
from problems.errors import Fault, InputError, KeelmarkError
from problems.source.document import Document, folded_path
from problems.source.syntax import decimal_comma_lists
from problems.source.toml_lines import KeyPath

_ON_THE_COVER = (
    *("title", "course", "date", "duration", "instructions", "materials", "page_size"),
    *("handwritten", "spares", "candidate_numbers"),
)
"""No problem depends on these, so a change to one needs no problem to be checked again."""
_FOR_EVERY_PROBLEM = ("format", "secret", "mix_forms", "units", "words", "ship", "marking")
_STAND_IN = {"part": [{"prompt": "-", "marks": 1, "model_answer": "-"}]}


class Flaw(NamedTuple):
    path: KeyPath
    message: str


@dataclass(frozen=True, eq=False)
class _Placing(Document):
    """Remembers the key of each fault that it words."""

    flaws: dict[str, Flaw] = field(default_factory=dict)

    def fault(self, path: KeyPath, message: str) -> Fault:
        fault = super().fault(path, message)
        self.flaws[str(fault)] = Flaw(path if "cell" in path else folded_path(path), message)
        return fault

    def flaw(self, fault: Fault | str) -> Flaw:
        """A template's own fault belongs to the problem that names the template."""
        if str(fault) in self.flaws or isinstance(fault, str):
            return self.flaws.get(str(fault), Flaw((), str(fault)))
        for index, entry in enumerate(self.data.get("problem", ())):
            name = str(entry.get("id")).replace("\\", "/")
            if Path(self.file).parent / name == Path(fault.file):
                return Flaw(("problem", index), f"Its template has a fault. {fault}")
        return Flaw((), str(fault))


@dataclass(frozen=True, eq=False)
class Checked:
    faults: tuple[Flaw, ...] = ()
    warnings: tuple[Flaw, ...] = ()
    edition: Edition | None = None
    """None if there are faults."""
    file: str = ""
    without_cover: "Checked | None" = None
    """Which holds what is slow to find."""

    @cached_property
    def slots(self) -> tuple[Slot, ...]:
        if self.without_cover:
            return self.without_cover.slots
        return self.edition.slots(self.file) if self.edition else ()

    @cached_property
    def faults_in_dealing(self) -> tuple[Flaw, ...]:
        """Of problems that are sound one by one, and do not suit one ship."""
        if self.without_cover or not self.edition:
            return self.without_cover.faults_in_dealing if self.without_cover else ()
        document = _Placing(self.file, {})
        try:
            deal_a_trial_hand(document, self.edition)
        except InputError as error:
            return tuple(map(document.flaw, error.faults))
        return ()


def check_paper(draft: Draft, surroundings: Surroundings) -> Checked:
    """As a build would, except for `faults_in_dealing`. Having no problem yet is no fault."""
    others = {key: value for key, value in draft.data.items() if key not in _ON_THE_COVER}
    if not draft.problems:
        return Checked(tuple(_cover(draft.path, draft.data | {"problem": [_STAND_IN]})[1]))
    # A reissue holds an exam's own words against every form that the file leaves open.
    if any(draft.problems[at].keys() & {"statement", "part"} for at in surroundings.issued_forms):
        as_written = check_paper(draft, replace(surroundings, issued_forms={}))
        if as_written.faults:
            return as_written
    others["problem"] = list(_in_issued_forms(draft, surroundings))
    checked = _with_cover(draft, others, surroundings, is_fussy=True)
    if misread := tuple(_decimal_commas(draft)):
        return Checked((*checked.faults, *misread), checked.warnings)
    return replace(checked, warnings=(*checked.warnings, *_untrue_instructions(draft)))


def check_problem(draft: Draft, index: int, surroundings: Surroundings) -> Checked:
    """With the problems that it goes on from. Stand-ins keep the places of the others."""
    needed = {index}
    for later in range(index, -1, -1):
        if later in needed:
            needed.update(link.position for link in links_in(draft, later))
    others = {key: value for key, value in draft.data.items() if key in _FOR_EVERY_PROBLEM}
    others["problem"] = [
        entry if at in needed else _STAND_IN | {"join": at > 0 and entry.get("join") is True}
        for at, entry in enumerate(_in_issued_forms(draft, surroundings))
    ]
    checked = _with_cover(draft, others, surroundings, is_fussy=False)
    # A mistake that the whole paper accepts may be one that only another problem has.
    if unknown := [f.path[2] for f in checked.faults if f.path[:-1] == ("marking", "accept")]:
        own = [id for at, id in enumerate(draft.get("marking", "accept")) if at not in unknown]
        others["marking"] = others["marking"] | {"accept": own}
        return _with_cover(draft, others, surroundings, is_fussy=False)
    return checked


def _decimal_commas(draft: Draft) -> Iterator[Flaw]:
    for fault in decimal_comma_lists(draft.text, str(draft.path)):
        keys = (path for path, line in draft.document.lines.items() if line == fault.line)
        yield Flaw(max(keys, key=len, default=()), fault.message)


def _untrue_instructions(draft: Draft) -> Iterator[Flaw]:
    """The ready papers say this."""
    if draft.get("choose") and "answer every" in str(draft.get("instructions")).lower():
        yield Flaw(("instructions",), "This says to answer every problem, but there is a choice.")


def _in_issued_forms(draft: Draft, surroundings: Surroundings) -> Iterator[Entry]:
    for index, entry in enumerate(draft.problems):
        form = surroundings.issued_forms.get(index)
        yield {"form": form} | entry if form else entry


def _with_cover(draft: Draft, others: Entry, surroundings: Surroundings, is_fussy: bool) -> Checked:
    """Unless it `is_fussy`, a fault on the cover does not keep a problem from being shown."""
    states = tuple(surroundings.readable.items())
    checked = _check(draft.path, json.dumps(others | {"title": "-"}, default=str), states)
    cover = {key: value for key, value in draft.data.items() if key in _ON_THE_COVER}
    exam, faults = _cover(draft.path, cover | {"problem": [_STAND_IN]})
    if (faults and is_fussy) or not checked.edition:
        return Checked((*(faults if is_fussy else ()), *checked.faults), checked.warnings)
    keys = {key: getattr(exam, key) for key in _ON_THE_COVER} if exam else {}
    whole = checked.edition.exam.model_copy(update=keys)
    edition = checked.edition.model_copy(update={"exam": whole})
    return replace(checked, edition=edition, without_cover=checked)


def _cover(path: Path, data: Entry) -> tuple[ExamFile | None, Sequence[Flaw]]:
    document = _Placing(str(path), data)
    exam, faults = document.salvage(ExamFile)
    return exam, [document.flaw(fault) for fault in faults]


@lru_cache(maxsize=12)
def _check(path: Path, data: str, states: tuple[tuple[str, object], ...]) -> Checked:
    document, readable = _Placing(str(path), json.loads(data)), dict(states)
    if outside := [named for named in named_files(document) if named.name not in readable]:
        return Checked(tuple(Flaw(named.key, named.why_not_read) for named in outside))
    told: list[str] = []
    try:
        edition = open_exam(document, to_deal=False, tell=told.append).edition
    except InputError as error:
        return Checked(tuple(map(document.flaw, error.faults)), tuple(map(document.flaw, told)))
    except KeelmarkError as error:
        return Checked((Flaw((), str(error)),))
    return Checked((), tuple(map(document.flaw, told)), edition, str(path))
