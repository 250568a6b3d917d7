"""One problem of a draft, with its template, and finding it again after other changes."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cache, cached_property, lru_cache
from pathlib import Path
from typing import Any

from grader.authoring.exam_editing.draft import Draft, Entry, listed_in
from grader.authoring.exam_editing.landmarks import entry_landmark, entry_place
from grader.authoring.exam_editing.sample import Sample, sample_of
from grader.render.numbering import printed_number
from problems.catalogue import bank_entries, bank_ids, open_problem
from problems.errors import KeelmarkError
from problems.seeded_booklet import Units
from problems.source.toml_lines import KeyPath
from problems.template.template import Template
from problems.turning.asking import names_from


@dataclass(frozen=True)
class Surroundings:
    """What the paper depends on, beside the exam file."""

    readable: Mapping[str, object] = field(default_factory=dict)
    """The named files that may be opened, each with a value that changes when the file does."""
    issued_forms: Mapping[int, str] = field(default_factory=dict)
    """By a problem's place, the form that its papers have."""


@dataclass(frozen=True, eq=False)
class ProblemInHand:
    draft: Draft
    index: int
    surroundings: Surroundings

    @property
    def path(self) -> KeyPath:
        return "problem", self.index

    @property
    def entry(self) -> Entry:
        return self.draft.problems[self.index]

    @property
    def number(self) -> str:
        return printed_number(self.draft.numbers[self.index])

    @property
    def title(self) -> str:
        if own := str(self.entry.get("title", "")).strip():
            return own
        return " or ".join(map(self._title_of, _ids(self.entry))) or "Theory"

    @property
    def is_theory(self) -> bool:
        return not _ids(self.entry)

    @property
    def parts(self) -> list[Entry]:
        return list(self.entry.get("part", ()))

    @property
    def asks_by_part(self) -> bool:
        return any("ask" in part for part in self.parts)

    @property
    def units(self) -> Units:
        is_imperial = (self.entry.get("units") or self.draft.get("units")) == "imperial"
        return "imperial" if is_imperial else "metric"

    def names(self, *path: str | int) -> list[str]:
        """Those of a list such as `ask`, by its path within the problem."""
        holder = self.draft.get(*self.path, *path[:-1]) or {}
        return list(names_from(listed_in(holder, str(path[-1]))))

    def set(self, within: KeyPath, value: Any) -> None:
        self.draft.set((*self.path, *within), value)

    @cached_property
    def template(self) -> Template | None:
        """None for theory, for one of several, and for a template that is at fault."""
        return self._template(str(self.entry["id"])) if "id" in self.entry else None

    @property
    def sample(self) -> Sample | None:
        form = self.entry.get("form") or self.surroundings.issued_forms.get(self.index)
        with suppress(KeelmarkError):
            if self.template:
                return sample_of(self.template, form and str(form), self.units)
        return None

    def _title_of(self, id: str) -> str:
        if id in bank_ids():
            return _bank_titles()[id]
        template = self._template(id)
        return template.title if template else id

    def _template(self, id: str) -> Template | None:
        name, readable = id.replace("\\", "/"), self.surroundings.readable
        if id in bank_ids():
            return open_problem(id)
        if name in readable:
            return _own_template(self.draft.path.parent / name, readable[name])
        return None


def landmark(draft: Draft, index: int) -> str:
    """By which a form finds its problem, though another tab has moved or changed it since."""
    return entry_landmark(draft.problems, index, _ids)


def place_of(draft: Draft, mark: str) -> int:
    return entry_place(draft.problems, mark, _ids, "problem")


def _ids(entry: Entry) -> list[str]:
    choices = entry.get("one_of")
    if isinstance(choices, list):
        return [str(each.get("id") if isinstance(each, dict) else each) for each in choices]
    return listed_in(entry, "id")


@cache
def _bank_titles() -> dict[str, str]:
    return {entry.id: entry.title for entry in bank_entries()}


@lru_cache(maxsize=64)
def _own_template(path: Path, state: object) -> Template | None:
    with suppress(KeelmarkError):
        return open_problem(path)
    return None
