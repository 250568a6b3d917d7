"""One problem with its numbers: the question and its key."""

import math
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property
from numbers import Real
from types import MappingProxyType
from typing import Any

from problems.compose.figure import Drawings
from problems.compose.question_builder import build_question, cell_label
from problems.draw.whole_tables import with_whole_tables
from problems.draw.written_givens import Carried, Givens, carried_in, with_derived, written
from problems.errors import KeelmarkError, did_you_mean
from problems.question import AnswerKind, Question
from problems.seeded_booklet import Booklet
from problems.template.schema import TOTAL
from problems.template.template import Template, once_per_template
from problems.worksheet.choices import allowed_options, choose, combinations
from problems.worksheet.graph import Choices, Worksheet
from problems.worksheet.layout import Lengths, lengths_of
from problems.worksheet.scope import VariantScope
from problems.worksheet.turned_graph import worksheet_of

Answer = float | bool | str
GivenValue = float | str | list[float] | list[float | None] | list[str] | list[list[float]]


def as_answer(kind: AnswerKind, value: float) -> Answer:
    if kind.is_number:
        return value
    return kind.text_of(value) if kind.is_worded else bool(value)


class Answers(dict[str, Answer]):
    """By cell id. A column's name, as `levers.gz` or just `gz`, gives the list of its cells."""

    unasked: Mapping[str, float] = MappingProxyType({})
    """The results that this form does not ask for, since they are given or plain to see."""

    def get(self, name: str, default: Any = None) -> Any:
        try:
            return self[name]
        except KeyError:
            return default

    def __missing__(self, name: str) -> Any:
        if name in self.unasked:
            return self.unasked[name]
        table, _, column = str(name).rpartition(".")
        cells = [(*id.split("."), value) for id, value in self.items() if id.count(".") == 2]
        found = [cell for cell in cells if cell[2] == column and table in ("", cell[0])]
        if len({cell[0] for cell in found}) != 1:
            raise KeyError(name)
        return [value for _, row, _, value in found if row != TOTAL]


@dataclass(frozen=True)
class Variant:
    """Made by `generate`.

    Public: `problem`, `title`, `seed`, `givens`, `answers`, `out_of`, `choices`, `mistakes` and
    `rework`. The rest serves the grader.
    """

    template: Template = field(repr=False)
    seed: int | None
    _givens: Givens
    ship: Booklet | None = field(default=None, repr=False, compare=False)
    """The ship that it was drawn on. A frozen variant needs one only for `on_whole_booklet`."""
    issued: "Variant | None" = field(default=None, repr=False, compare=False)
    """The variant that students were given, where this one has whole tables for its extracts."""

    form: str = field(default="", repr=False, compare=False)
    """The named form that it was drawn in, where one was wanted."""

    def __getstate__(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in self.__dataclass_fields__}

    def __hash__(self) -> int:
        return hash((self.template, *self._givens.values()))

    @property
    def problem(self) -> str:
        return self.template.id

    @property
    def title(self) -> str:
        return self.template.title

    @property
    def givens(self) -> dict[str, GivenValue]:
        """Name → number, list or text."""
        return written(self.template, (self.issued or self)._givens)

    @cached_property
    def carried(self) -> dict[str, Carried]:
        """The givens that are answers to earlier questions."""
        return carried_in(self._givens)

    def as_drawn(self, seed: int, givens: Givens, ship: Booklet | None, form: str) -> "Variant":
        """With its names filled in. Where no number differs, what is worked out so far stands."""
        drawn = Variant(self.template, seed, givens, ship, form=form)
        numeric = (name for name, given in self.template.file.given.items() if not given.fake)
        if all(givens.get(name) == self._givens.get(name) for name in numeric):
            worked = ("choices", "worksheet", "known", "key", "mistakes", "_lengths")
            vars(drawn).update({name: vars(self)[name] for name in worked if name in vars(self)})
        return drawn

    def with_givens(self, changes: Mapping[str, float]) -> "Variant":
        """The same worksheet on other numbers, which may leave it without a key."""
        givens = self._givens | {name: float(value) for name, value in changes.items()}
        return replace(self, _givens=with_derived(self.template.whole, givens))

    @cached_property
    def on_whole_booklet(self) -> "Variant | None":
        """The same question and key, with look-ups that reach every row of its ship's tables."""
        if self.ship and self.template.extracts and not self.issued:
            with suppress(KeelmarkError, KeyError, TypeError):
                givens = with_whole_tables(self.template, self._givens, self.ship)
                wider = replace(self, _givens=givens, issued=self)
                if wider.answers == self.answers:
                    return wider
        return None

    @property
    def _as_printed(self) -> "Variant":
        """With the fallback for each carried given, since the true value is an answer."""
        if self.issued:
            return self.issued._as_printed
        fallbacks = {name: carried.fallback for name, carried in self.carried.items()}
        return self.with_givens(fallbacks) if fallbacks else self

    @property
    def answers(self) -> dict[str, Answer]:
        """Cell id → right value, in working order. A yes/no cell is True or False.

        An option or a word is its text. A step that a person marks is left out.
        """
        answers, key = self._as_answers(self.key), self.key
        if whole := self.template.of:
            results = (id for id in whole.file.results if id in key and id not in answers)
            answers.unasked = {id: key[id] for id in results}
        return answers

    @property
    def out_of(self) -> float:
        return self.worksheet.layout.marks

    @cached_property
    def question(self) -> Question:
        """What a student is shown."""
        return replace(self.bare_question, figure=self._as_printed.drawings.draw(solved=False))

    @cached_property
    def drawings(self) -> Drawings:
        return Drawings(self.scope)

    @cached_property
    def bare_question(self) -> Question:
        """Without its figure, which is slow to draw and which grading never shows."""
        return build_question(self._as_printed.scope)

    @cached_property
    def labels(self) -> dict[str, str]:
        """By cell id, with the cells that are looked for in free working."""
        cells = self.worksheet.layout.asked.values()
        unboxed = {cell.id: cell_label(cell, self.scope) for cell in cells if cell.in_working}
        return self.bare_question.labels | unboxed

    @cached_property
    def with_every_box(self) -> "Variant":
        """A question of free working in its own words, with a box for each cell that has marks."""
        if not self.template.free_working:
            return self
        issued = self.issued and self.issued.with_every_box
        return replace(self, template=_with_every_box(self.template), issued=issued)

    @cached_property
    def choices(self) -> dict[str, list[float]]:
        """Each choice's options that suit these givens. The key uses the first."""
        return allowed_options(self.template, self._givens)

    @cached_property
    def mistakes(self) -> dict[str, str]:
        """Id → feedback, for the named mistakes that can be made, and seen, with these givens."""
        sentences = dict(self.template.mistakes)
        for id, path in self.template.mistake_conditions:
            if not self.template.holds(path, self._givens):
                sentences.pop(id, None)
        for id in self.template.unvetted_mistakes:
            if not self.worksheet.cells_showing(id, self.key):
                sentences.pop(id, None)
        return sentences

    def rework(
        self,
        changes: Mapping[str, Answer] | None = None,
        *,
        choices: Mapping[str, float] | None = None,
        mistake: str | None = None,
    ) -> dict[str, Answer]:
        """All answers, as a student would go on who got these values, or made this mistake.

        Cells that then have no value, after a division by zero say, are left out.
        """
        worksheet = self.worksheet_under(choose(self.choices, choices or {}))
        numbers: dict[str, float] = {}
        for id, value in (changes or {}).items():
            if id not in worksheet.nodes:
                raise KeelmarkError(self.no_such_cell(id))
            kind = worksheet.layout.cells[id].kind
            if isinstance(value, str) and value in kind.texts:
                value = kind.texts.index(value) + 1.0
            if not isinstance(value, Real) or not math.isfinite(value):
                raise KeelmarkError(f'the new value of "{id}" must be a number.')
            numbers[id] = float(value)
        if mistake is not None and mistake not in self.template.mistakes:
            advice = did_you_mean(mistake, self.template.mistakes)
            raise KeelmarkError(f'{self.problem} names no mistake "{mistake}".{advice}')
        values = worksheet.carry(
            self.known,
            lambda id, node, values: numbers[id] if id in numbers else node.compute(values),
            worksheet.mistakes.get(mistake or ""),
        )
        return self._as_answers(values)

    def no_such_cell(self, id: str) -> str:
        advice = did_you_mean(str(id), self.worksheet.layout.asked)
        return f'{self.problem} has no cell "{id}" to fill in.{advice}'

    @cached_property
    def worksheet(self) -> Worksheet:
        return self.worksheet_under(choose(self.choices, {}))

    def worksheet_under(self, choices: Choices) -> Worksheet:
        return worksheet_of(self.template, self._lengths, choices)

    @cached_property
    def combinations(self) -> list[Choices]:
        return combinations(self.choices)

    @cached_property
    def worksheets(self) -> list[Worksheet]:
        """One for each combination of choices."""
        allowed = tuple((name, tuple(options)) for name, options in self.choices.items())
        return _worksheets(self.template, self._lengths, allowed)

    @cached_property
    def known(self) -> dict[str, float]:
        return self.worksheet.known_values(self._givens)

    @cached_property
    def key(self) -> dict[str, float]:
        """The value of every given, printed cell and worked cell."""
        return self.worksheet.solve(self.known)

    @property
    def scope(self) -> VariantScope:
        return VariantScope(self.worksheet, self._givens, self.key)

    @cached_property
    def _lengths(self) -> Lengths:
        return lengths_of(self.template, self._givens)

    def _as_answers(self, values: Mapping[str, float]) -> Answers:
        return Answers(
            (cell.id, as_answer(cell.kind, values[cell.id]))
            for cell in self.worksheet.asked
            if cell.id in values
        )


@once_per_template
def _with_every_box(template: Template) -> Template:
    return replace(template, tables=True, free_working=False)


@once_per_template
def _worksheets(
    template: Template, lengths: Lengths, allowed: tuple[tuple[str, tuple[float, ...]], ...]
) -> list[Worksheet]:
    return [worksheet_of(template, lengths, choices) for choices in combinations(dict(allowed))]
