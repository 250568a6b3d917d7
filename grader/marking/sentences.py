"""Verdicts in words. They say what went wrong, and never what the right value is."""

from collections.abc import Iterator

from grader.files.entries import entry_text
from grader.marking.empty_working import FILLER_SHARE
from grader.marking.errors.edit import IMPOSSIBLE
from grader.marking.explanation import Explanation
from grader.marking.judging import Finding, Judgement
from problems.compose.givens_text import both_sides
from problems.compose.line import Line
from problems.compose.question_builder import cell_label
from problems.formula.display import display
from problems.formula.equation import Equation
from problems.formula.tree import Name, Tree, names_in
from problems.numbers import show
from problems.phrases import listed
from problems.template.template import Template, once_per_template
from problems.worksheet.graph import Worksheet
from problems.worksheet.layout import Cell
from problems.worksheet.scope import VariantScope

_MOST_NAMED = 3
_RULED = {
    "slip": "a slip",
    "principle": "an error of principle",
    "precision": "rounding too far",
    "unexplained": "a value with no working behind it",
}


class Wording:
    def __init__(self, judgement: Judgement, explanation: Explanation) -> None:
        self.judgement, self.explanation = judgement, explanation
        self.script, self.cells = judgement.script, judgement.comparer.cells
        self._errors = {id: error for error in explanation.errors for id in error.cells}
        self._labels: dict[tuple[str, ...], str] = {}
        self._reasons: dict[str, str] = {}

    def of_cell(self, id: str, followers: int) -> tuple[str | None, str]:
        """The id of the cell's mistake, if it has one, and its feedback."""
        finding = self.explanation.findings.get(id)
        if finding is None:
            return None, self._unwritten(id)
        if id not in self._errors:
            mistake = finding.accepted or (IMPOSSIBLE if finding.is_impossible else None)
            return mistake, self._credit(id, finding)
        sentence = self.why_wrong(id)
        if finding.repeats:
            sentence += f" This was charged once, at {self._names((finding.repeats,))}."
        elif followers and not finding.empty_source:
            cells_follow = "cell follows" if followers == 1 else "cells follow"
            sentence += f" {followers} later {cells_follow} from it."
        return self._errors[id].mistake, sentence

    def why_wrong(self, id: str) -> str:
        if id in self._reasons:
            return self._reasons[id]
        cell, error, mistakes = self.cells[id], self._errors[id], self.judgement.variant.mistakes
        if empty_source := self.judgement.findings[id].empty_source:
            source = self._names((empty_source,))
            sentence = f"It follows from {source}, but that value is impossible or leaves no work."
        elif error.mistake in mistakes and not error.sentence:
            own = (mistake.say for mistake in cell.working.mistake if mistake.id == error.mistake)
            sentence = next(own, "") or mistakes[error.mistake]
        else:
            sentence = error.sentence or self._what_it_follows_from(cell)
        if (side := cell.kind.positive) and self._lacks_its_side(cell):
            sentence += f" Write the side in words: {both_sides(side)}."
        if error.is_ruled:
            sentence += f" Your instructor has ruled that it counts as {_RULED[error.kind]}."
        self._reasons[id] = sentence
        return sentence

    def _lacks_its_side(self, cell: Cell) -> bool:
        """A step with no side in words, which was read as the wrong side."""
        written = self.judgement.comparer.written.get(cell.id, 0.0)
        is_bare = cell.has_box and not cell.table and cell.id not in self.script.sided
        return is_bare and written * self.judgement.key[cell.id] < 0

    def notes(self) -> Iterator[str]:
        for id in self.script.unsure:
            typed, value = entry_text(self.script.entries[id]), self.judgement.comparer.written[id]
            if "," in typed or value != self.script.numbers[id]:
                yield (
                    f'"{typed}" in {self._names((id,))} can be read in two ways, and the sheet '
                    f"does not settle which. It was read as {show(value, 10)}, which fits better."
                )
        for id in self.judgement.comparer.negated:
            cell = self.cells[id]
            is_boxed = cell.has_box and not cell.table
            if cell.kind.positive and is_boxed and not self._lacks_its_side(cell):
                yield (
                    f"{self._names((id,))} has no side. That cost nothing here, but always "
                    f"write {both_sides(cell.kind.positive)}."
                )
        if self.explanation.is_filler:
            yield f"One number in every cell earns at most {FILLER_SHARE:.0%} of the marks."

    def _unwritten(self, id: str) -> str:
        if id in self.explanation.answered:
            return ""
        if id in self.explanation.implied:
            return "Left blank, but your other working shows it, so it earns its marks."
        if self.script.is_blank(id):
            return "Left blank."
        typed = entry_text(self.script.entries[id])
        shown = typed if len(typed) <= 60 else typed[:59] + "…"
        return f'"{shown}" could not be read. {self.script.reading(id).reason}'

    def _credit(self, id: str, finding: Finding) -> str:
        if finding.is_upheld:
            return "Your instructor has ruled that it is right."
        sentences = []
        if finding.accepted:
            why = self.judgement.variant.template.mistakes[finding.accepted]
            sentences.append(f"Accepted in this course. Strictly: {why}")
        if finding.origins:
            sentences.append(f"Right working from your value of {self._names(finding.origins)}.")
        if finding.is_impossible:
            sentences.append("But no real case could give this value.")
        if sentences or id in self.script.unsure:
            return " ".join(sentences)
        if id in self.judgement.comparer.negated:
            cell = self.cells[id]
            if cell.side_in_words and (side := cell.kind.positive):
                return f"It has no side, but is taken as right. Write {both_sides(side)}."
            return "It has no sign or side, but your next lines show which is meant."
        return "It differs from the key, but follows from your own accepted figures."

    def _what_it_follows_from(self, cell: Cell) -> str:
        """Where no cause is clear. It uses only words that the question printed."""
        if cell.kind.is_worded:
            return f"That is not the right {'word' if cell.kind.word else 'option'}."
        judgement, node = self.judgement, self.judgement.worksheet.nodes[cell.id]
        sources = judgement.comparer.working.sources(node)
        if cell.working.formula is None and sources:
            return "It is not the sum of your column. Add it again, with the signs."
        names = {name: self._as_printed(name, cell) for name in node.names}
        # A column's rule is arithmetic. A step's is what the question tests, so it stays unsaid.
        template, worksheet = judgement.variant.template, judgement.worksheet
        is_printed = cell.table and all(names.values())
        if is_printed and (rule := _rule(template, worksheet, cell.id, *names.values())):
            return f"It does not follow from its row. Check: {cell.heading} = {rule}."
        own = dict.fromkeys(f"“{self._as_printed(id, cell)}”" for id in sources)
        known = judgement.variant.known
        data = dict.fromkeys(f"“{label}”" for id, label in names.items() if label and id in known)
        bases = [f"your {_listed(list(own))}"] if own else []
        is_all = all(names.values()) and set(node.inputs) <= set(sources)
        if data and is_all and len(data) <= _MOST_NAMED:
            bases.append(f"the question's {_listed(list(data))}")
        elif data or not own:
            bases.append("the data in the question")
        return f"It does not follow from {', with '.join(bases)}. Work it again."

    def _as_printed(self, id: str, within: Cell) -> str:
        """Empty for what the question does not show."""
        if (cell := self.cells.get(id)) is None:
            name = id.partition(".")[0]
            given = self.judgement.variant.template.file.given[name]
            is_shown = not (given.derived or given.booklet)
            return given.called(name) if is_shown else ""
        if not (cell.asked or cell.printed):
            return ""
        if cell.row_index is not None and (cell.row == within.row or not within.table):
            return cell.heading
        return cell_label(cell, self.judgement.variant.scope)

    def _names(self, ids: tuple[str, ...]) -> str:
        if ids not in self._labels:
            scope = self.judgement.variant.scope
            self._labels[ids] = _listed([f"“{cell_label(self.cells[id], scope)}”" for id in ids])
        return self._labels[ids]


@once_per_template
def _rule(_: Template, worksheet: Worksheet, id: str, *names: str) -> str:
    """A cell's formula with these words for its names, if it is plain arithmetic."""
    tree, cell = worksheet.nodes[id].tree, worksheet.layout.cells[id]
    if Equation.of(tree):
        return ""
    # A space would make a name look like a product, which is bracketed.
    unbroken = (name.replace(" ", "\xa0") for name in names)
    words: dict[Tree, str] = dict(zip(map(Name, names_in(tree)), unbroken, strict=True))
    is_plain = Line(cell, VariantScope(worksheet, {}, {})).general_rule
    return display(tree, words.get).replace("\xa0", " ") if is_plain else ""


def _listed(names: list[str]) -> str:
    if len(names) > _MOST_NAMED:
        names = [*names[:_MOST_NAMED], f"{len(names) - _MOST_NAMED} more"]
    return listed(names)
