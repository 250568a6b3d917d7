"""The template file, laid out and commented for its author to read and change."""

import re
import textwrap
from collections.abc import Iterable, Iterator
from functools import cache, partial
from pathlib import PurePath

from grader.authoring.workbook.formula_text import (
    Formulas,
    number_text,
    one_line,
    quoted,
    quoted_list,
    text_of,
)
from grader.authoring.workbook.formulas.values import address, cells_in, is_test
from grader.authoring.workbook.layout.captions import Caption, Names
from grader.authoring.workbook.layout.outline import Column, Given, Outline, Step, Table, cells_of
from grader.authoring.workbook.layout.parts import Part
from grader.authoring.workbook.layout.placeholders import plain_text
from grader.authoring.workbook.marking_guesses import (
    answer_label,
    marking_keys,
    rows_to_take,
    text_answer,
    typed_factors,
)
from grader.authoring.workbook.method_words import method_in_words, symbols_of
from grader.authoring.workbook.varying.kept_conditions import Tests
from grader.authoring.workbook.varying.ranges import Draw
from grader.authoring.workbook.varying.trials import Trials
from grader.files.workbook.book import Address
from problems.formula.tree import Call, Name, Tree

_WIDTH = 96
_MOST_SHOWN = 12
_NO_MODEL_ANSWER = "The workbook gives no model answer. Mark it by your own scheme."


def _comment(text: str) -> str:
    return f"# {textwrap.shorten(one_line(text), 160, placeholder=' …')}"


def _listed(values: Iterable[float]) -> str:
    return f"[{', '.join(map(number_text, values))}]"


def _drawn_from(draw: Draw, values: list[float]) -> str:
    """The key that says where a given's numbers come from."""
    if draw.anchor and draw.ends:
        sign, ends = ("+", draw.ends) if sum(draw.ends) > 0 else ("-", draw.ends[::-1])
        low, high = (number_text(abs(end)) for end in ends)
        return f'formula = "{draw.anchor.id} {sign} uniform({low}, {high})"'
    if draw.ends:
        return f"range = {_listed(draw.ends)}"
    if draw.options:
        return f"options = {_listed(draw.options)}"
    if not draw.varies:
        return f"formula = {_listed(values) if len(values) > 1 else number_text(values[0])}"
    factors = [_listed(values)]
    if draw.together:
        factors.append(draw.scale or f"uniform({1 - draw.together:g}, {1 + draw.together:g})")
    if draw.share:
        factors.append(f"scatter(repeat(1, {len(values)}), {draw.share:g})")
    return f'formula = "{" * ".join(factors)}"'


def _text_keys(texts: dict[str, str]) -> list[str]:
    """For those that are not empty."""
    return [f"{key} = {quoted(plain_text(text))}" for key, text in texts.items() if text]


def _caption_keys(caption: Caption, key: str, label: str) -> list[str]:
    symbol = caption.symbol or (caption.label if key == "label" or label != caption.label else "")
    return _text_keys({key: label, "symbol": symbol, "unit": caption.unit})


class TemplateText:
    def __init__(
        self, outline: Outline, trials: Trials, conditions: dict[Tests, str], id: str
    ) -> None:
        self.outline, self.trials, self.book = outline, trials, outline.book
        self.formulas = Formulas(outline)
        self.symbols = cache(partial(symbols_of, outline))
        self.has_text_answers = False
        self.statement = list(outline.statement)
        self.parts = [part for part in outline.parts if part.is_wanted]
        self.by_hand = [
            part
            for part in self.parts
            if all(block.part is not part for block in outline.in_order())
        ]
        if not any(part.rows for part in self.parts):
            self.statement += (f"({part.id}) {part.prompt}" for part in self.parts)
            self.parts, self.by_hand = [], [part for part in self.parts if part.is_in_words]
        # The work comes first, since it settles the format and adds to the statement.
        work = [(place, line) for place, lines in self._work() for line in lines]
        self.lines = [("", line) for line in self._head(id, conditions)]
        """Each after the cells that it was made from."""
        for given in outline.givens:
            self.lines += [(given.place, line) for line in self._given(given, trials.draws[given])]
        self.lines += work
        self.text = "".join(f"{line}\n" for _, line in self.lines)

    def _work(self) -> Iterator[tuple[str, Iterator[str]]]:
        for part in self.parts:
            yield self.book.place(part.places[0]), self._part(part)
        order, waiting = self.outline.parts, list(self.by_hand)
        for block in self.outline.in_order():
            while waiting and block.part and order.index(waiting[0]) < order.index(block.part):
                yield "", self._by_hand(waiting.pop(0))
            if isinstance(block, Step):
                yield self.book.place(block.at), self._step(block)
            else:
                yield self.book.place(block.corner), self._table(block)
                for column in block.columns:
                    yield self.book.places(column.cells), self._column(block, column)
        yield from (("", self._by_hand(part)) for part in waiting)

    def _part(self, part: Part) -> Iterator[str]:
        yield from ("", _comment(self.book.place(part.places[0])), "[[part]]")
        yield from (f'id = "{part.id}"', f"prompt = {quoted(part.prompt)}")

    def _by_hand(self, part: Part) -> Iterator[str]:
        self.has_text_answers = True
        yield from ("", _comment(f"{self.book.place(part.places[0])}: a person marks it."))
        id = Names(*self.formulas.ids.values(), *self.symbols(None)).new(f"part {part.id}")
        yield from ("[[step]]", f'id = "{id}"', *self._part_key(part))
        yield f'label = "Your answer to ({part.id})"'
        yield from _text_keys({"model_answer": " ".join(part.model_answer) or _NO_MODEL_ANSWER})
        yield from ["sketch = true", "lines = 8"] if part.is_sketch else []
        yield from [] if part.marks is None else [f"marks = {number_text(part.marks)}"]

    def _part_key(self, part: Part | None) -> list[str]:
        return [f'part = "{part.id}"'] if part and self.parts else []

    def _marking(self, cells: list[Address], is_number: bool = True) -> list[str]:
        """The author's marks come before a guess."""
        keys = marking_keys(self.outline, self.trials, cells) if is_number else []
        if (marks := self.outline.marks.get(cells[0])) is None:
            return keys
        return [f"marks = {number_text(marks)}", *(k for k in keys if not k.startswith("marks"))]

    def _head(self, id: str, conditions: dict[Tests, str]) -> Iterator[str]:
        outline, file = self.outline, PurePath(self.book.file)
        yield _comment(f"Made from {file.name}, whose numbers give the answers that it saved.")
        yield "# Each comment names the cells. Change what you like, and then run keelmark check."
        for remark in outline.remarks:
            yield from (f"# {line}" for line in textwrap.wrap(one_line(remark), _WIDTH))
        yield f"format = {2 if self.has_text_answers else 1}"
        yield f"id = {quoted(id)}"
        title = outline.title or re.sub("[-_]", " ", plain_text(file.stem)).capitalize()
        yield f"title = {quoted(title)}"
        if outline.total_marks and not outline.marks and not outline.is_excerpt:
            yield f"marks = {number_text(outline.total_marks)}"
        yield 'statement = """'
        for index, paragraph in enumerate(self.statement or ["Work out the values below."]):
            if index:
                yield ""
            text = quoted(paragraph)[1:-1]
            yield from textwrap.wrap(text, _WIDTH, break_long_words=False, break_on_hyphens=False)
        yield '"""'
        yield "# The final answers, for an exam that asks for no working."
        yield f"results = {quoted_list(self._results())}"
        if conditions:
            yield "# Numbers are drawn again until all of these hold."
            yield "require = ["
            for tests, why in conditions.items():
                joint = Call("all", tests) if len(tests) > 1 else tests[0]
                is_long = len(text_of(self.formulas.single(joint))) > 2 * _WIDTH
                for test in tests if is_long else [joint]:
                    text = text_of(self.formulas.single(test))
                    yield f"  {quoted(text)},  {_comment(why)}"
            yield "]"
        yield ""
        yield "[given]"
        scales = {draw.scale: draw.together for draw in self.trials.draws.values() if draw.scale}
        for scale, reach in scales.items():
            yield f"{scale} = {{ range = [{1 - reach:g}, {1 + reach:g}], hidden = true }}"

    def _results(self) -> Iterator[str]:
        """Those that were named. Or else what no other number of its part is worked from."""
        outline = self.outline
        parts = {at: block.part for block in outline.in_order() for at in cells_of(block)}
        group = {at: column for _, column in outline.columns() for at in column.cells}
        read = {
            cell
            for at, tree in outline.trees.items()
            if outline.gives_a_number(at)
            for cell in cells_in(tree)
            if group.get(cell, cell) is not group.get(at) and parts.get(cell) is parts.get(at)
        }
        read |= {step.at for step in outline.steps if step.is_hidden}
        read |= {at for at in outline.read_cells() if at.sheet not in outline.sheets}
        if outline.named:
            read = outline.trees.keys() - outline.named
        for table, column in outline.columns():
            if column.is_hidden:
                continue
            if column.total and column.total not in read:
                yield f"{table.id}.total.{column.id}"
            elif not outline.named.isdisjoint(outline.asked_in(column)) or (
                outline.is_worked(column) and read.isdisjoint(column.cells)
            ):
                yield f"{table.id}.{column.id}"
        yield from (step.id for step in outline.steps if step.at not in read)

    def _given(self, given: Given, draw: Draw) -> Iterator[str]:
        keys = [_drawn_from(draw, self.outline.values_at(given.cells))]
        if given.is_list and (draw.ends or draw.options):
            keys.append(f"count = {len(given.cells)}")
        if draw.step:
            keys.append(f"step = {number_text(draw.step)}")
        if words := self.outline.words.get(given.cells[0]):
            pairs = (f"{quoted(word)} = {place}" for place, word in enumerate(words, 1))
            keys.append(f"words = {{ {', '.join(pairs)} }}")
        keys += _caption_keys(given.caption, "label", given.caption.label)
        yield _comment(f"{given.place}: {described(self.outline, given, draw)}")
        yield f"{given.id} = {{ {', '.join(keys)} }}"

    def _source(self, at: Address) -> str:
        entry = self.book.cells[at]
        return f"{self.book.place(at if entry.is_array else entry.origin or at)}: ={entry.formula}"

    def _method(self, caption: Caption, formula: Tree, table: Table | None) -> list[str]:
        words = method_in_words(formula, self.symbols(table))
        method = f"{caption.symbol or caption.label} {'if' if is_test(formula) else '='} {words}"
        return _text_keys({"method": method}) if words else []

    def _step(self, step: Step) -> Iterator[str]:
        yield from ("", _comment(self._source(step.at)), "[[step]]", f'id = "{step.id}"')
        yield from ["hidden = true"] if step.is_hidden else self._part_key(step.part)
        text = text_answer(self.outline, [step.at], in_table=False)
        label = answer_label(self.outline, step.caption.label, [step.at], text)
        yield from _caption_keys(step.caption, "label", label)
        formula = self.formulas.single(self.outline.trees[step.at])
        if text:
            self.has_text_answers = True
            yield from (text.key, f"formula = {quoted(text_of(text.spelt_out(formula)))}")
            yield from self._marking([step.at], is_number=False)
            return
        yield f"formula = {quoted(text_of(formula))}"
        yield from self._method(step.caption, formula, None)
        self.statement += map(plain_text, rows_to_take(step.caption, self.outline.trees[step.at]))
        verdict = self.outline.verdicts.get(step.at, ())
        for key, word in zip(("yes_words", "no_words"), verdict, strict=False):
            if any(map(str.isalnum, word)):
                yield f"{key} = [{quoted(word.strip())}]"
        yield from [] if step.is_hidden else self._marking([step.at])

    def _table(self, table: Table) -> Iterator[str]:
        first, last = table.columns[0].cells[0], table.columns[-1].cells[-1]
        yield from ("", _comment(self.book.place(first, last)), "[[table]]", f'id = "{table.id}"')
        yield from self._part_key(table.part)
        yield from _text_keys({"title": table.title, "row_heading": table.row_heading})
        if table.rows[0][1]:
            yield "rows = ["
            for id, label in table.rows:
                yield f'  {{ id = "{id}", label = {quoted(plain_text(label))} }},'
            yield "]"
        else:
            full = next(c.given for c in table.columns if c.given and c.given.cells == c.cells)
            yield f'rows = [{{ each = "{full.id}" }}]'

    def _column(self, table: Table, column: Column) -> Iterator[str]:
        outline, formulas = self.outline, self.formulas
        trees = {
            row: outline.trees[at] for row, at in enumerate(column.cells) if at in outline.trees
        }
        singles = outline.single_givens()
        printed = {row: singles[at].id for row, at in enumerate(column.cells) if at in singles}
        for row, tree in list(trees.items()):
            # A copy of a given is printed, not asked for.
            if type(tree) is Name and address(tree.id) in singles:
                printed[row] = singles[address(tree.id)].id
                del trees[row]
        asked = [column.cells[row] for row in trees]
        own = {row: f'given = "{id}"' for row, id in printed.items()}
        covered: set[int] = set()
        method: list[str] = []
        text = None if column.given or column.total else text_answer(outline, asked, in_table=True)
        if column.given:
            base, source = f'given = "{column.given.id}"', self.book.places(column.given.cells)
        elif trees:
            pattern, covered = formulas.column(table, trees)
            pattern = text.spelt_out(pattern) if text else pattern
            base = f"formula = {quoted(text_of(pattern))}"
            source = self._source(column.cells[min(covered)])
            method = [] if text else self._method(column.caption, pattern, table)
            self.statement += map(plain_text, typed_factors(column.caption, pattern))
        else:
            base, source = own.pop(min(own)), self.book.places(column.cells)
        for row in trees.keys() - covered:
            own[row] = f"formula = {quoted(text_of(formulas.in_row(table, row, trees[row])))}"
        yield from ("", _comment(source), "[[table.column]]", f'id = "{column.id}"')
        heading = answer_label(outline, column.caption.label, asked, text)
        yield from _caption_keys(column.caption, "heading", heading)
        if text:
            self.has_text_answers = True
            yield text.key
        yield from (base, *method)
        filled = {*trees, *printed}
        if column.given:
            filled.update(map(column.cells.index, column.given.cells))
        if blank := [id for row, (id, _) in enumerate(table.rows) if row not in filled]:
            yield f"blank = {quoted_list(blank)}"
        if column.is_hidden:
            yield "hidden = true"
        elif asked:
            yield from self._marking(asked, is_number=not text)
        if column.total:
            keys = self._marking([column.total])
            yield f"total = {{ {', '.join(keys)} }}" if keys else "total = true"
        yield from (f"cell.{table.rows[row][0]} = {{ {own[row]} }}" for row in sorted(own))


def described(outline: Outline, given: Given, draw: Draw) -> str:
    """A guess in words, as `120 m, drawn from 100 to 140 step 5`."""
    words = outline.words.get(given.cells[0])
    values = outline.values_at(given.cells)
    shown = [f"{value:.7g}" for value in values[:3]] + (["…"] if values[3:] else [])
    own = words[int(values[0]) - 1] if words else ", ".join(shown)
    own = f"{own} {given.caption.unit}" if given.caption.unit else own
    if draw.ends:
        how = "{} to {} step {}".format(*map(number_text, (*draw.ends, draw.step)))
        how = f"{draw.anchor.id} plus {how}" if draw.anchor else how
    elif draw.options:
        options = list(words or map(number_text, draw.options))
        options = options if len(options) <= _MOST_SHOWN else [*options[:3], "…", options[-1]]
        how = f"one of {', '.join(options)}"
    elif draw.varies:
        moves = [f"all ±{draw.together:.0%}"] if draw.together else []
        moves += [f"each ±{draw.share * 100:g}%"] if draw.share else []
        how = f"{' and '.join(moves)}, step {number_text(draw.step)}"
    else:
        how = "fixed"
    return f"{own} → {how} ({draw.why})" if draw.why else f"{own} → {how}"
