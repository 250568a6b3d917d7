"""The template file, laid out and commented for its author to read and change."""

import re
import textwrap
from collections.abc import Iterable, Iterator
from pathlib import PurePath

from grader.authoring.workbook.formula_text import (
    Formulas,
    cells_of,
    number_text,
    one_line,
    quoted,
    text_of,
)
from grader.authoring.workbook.formulas.values import address, cells_in, is_test
from grader.authoring.workbook.layout.captions import Caption
from grader.authoring.workbook.layout.outline import Column, Given, Outline, Step, Table
from grader.authoring.workbook.layout.statement import plain_text
from grader.authoring.workbook.marking_guesses import answer_label, marking_keys, typed_factors
from grader.authoring.workbook.method_words import method_in_words, symbols_of
from grader.authoring.workbook.text_answers import TextAnswer, text_answer
from grader.authoring.workbook.varying.draw import Draw
from grader.authoring.workbook.varying.narrowing import Variation
from grader.files.workbook.book import Address
from problems.formula.tree import Call, Name, Tree

_WIDTH = 96


def _comment(text: str) -> str:
    return f"# {textwrap.shorten(one_line(text), 160, placeholder=' …')}"


def _listed(values: list[float] | tuple[float, ...]) -> str:
    return f"[{', '.join(map(number_text, values))}]"


class TemplateText:
    def __init__(self, outline: Outline, variation: Variation, id: str) -> None:
        self.outline, self.variation, self.book = outline, variation, outline.book
        self.formulas = Formulas(outline)
        self.lines: list[str] = []
        self.places: list[str] = []
        """For each line, the cells that it was made from."""
        self.symbols: dict[Table | None, dict[str, str]] = {}
        self.has_text_answers = False
        self.statement = list(outline.statement)
        work: list[tuple[str, list[str]]] = []
        for block in outline.in_order():
            if isinstance(block, Step):
                work.append((self.book.place(block.at), list(self._step(block))))
                continue
            work.append((self.book.place(block.corner), list(self._table(block))))
            work += [
                (self.book.places(c.cells), list(self._column(block, c))) for c in block.columns
            ]
        self._add("", self._head(id))
        for scale, reach in {
            draw.scale: draw.together for draw in variation.draws.values()
        }.items():
            self._add(
                "",
                [f"{scale} = {{ range = [{1 - reach:g}, {1 + reach:g}], hidden = true }}"]
                * bool(scale),
            )
        for given in outline.givens:
            self._add(given.place, self._given(given, variation.draws[given]))
        for place, lines in work:
            self._add(place, lines)

    @property
    def text(self) -> str:
        return "\n".join(self.lines) + "\n"

    def _add(self, place: str, lines: Iterable[str]) -> None:
        self.lines += lines
        self.places += [place] * (len(self.lines) - len(self.places))

    def _head(self, id: str) -> Iterator[str]:
        outline, file = self.outline, PurePath(self.book.file)
        yield _comment(f"Made from {file.name}, whose numbers give the answers that it saved.")
        yield "# Each comment names the cells. Change what you like, and then run keelmark check."
        yield from map(_comment, outline.remarks)
        yield f"format = {2 if self.has_text_answers else 1}"
        yield f"id = {quoted(id)}"
        title = outline.title or re.sub("[-_]", " ", plain_text(file.stem)).capitalize()
        yield f"title = {quoted(title)}"
        yield 'statement = """'
        for index, paragraph in enumerate(self.statement or ["Work out the values below."]):
            yield from [""] * bool(index)
            text = quoted(paragraph)[1:-1]
            yield from textwrap.wrap(text, _WIDTH, break_long_words=False, break_on_hyphens=False)
        yield '"""'
        yield "# The final answers, for an exam that asks for no working."
        yield f"results = [{', '.join(map(quoted, self._results()))}]"
        if conditions := self.variation.conditions:
            yield "# Numbers are drawn again until all of these hold."
            yield "require = ["
            for one in conditions:
                test = Call("all", one.tests) if len(one.tests) > 1 else one.tests[0]
                texts = [text_of(self.formulas.single(test))]
                if len(texts[0]) > 2 * _WIDTH:
                    texts = [text_of(self.formulas.single(test)) for test in one.tests]
                yield from (f"  {quoted(text)},  {_comment(one.why)}" for text in texts)
            yield "]"
        yield ""
        yield "[given]"

    def _results(self) -> Iterator[str]:
        """What nothing else is worked from; and what only a verdict is."""
        outline = self.outline
        group = {at: column for _, column in outline.columns() for at in column.cells}
        read = {
            cell
            for at, tree in outline.trees.items()
            if at not in outline.words and not is_test(tree)
            for cell in cells_in(tree)
            if group.get(cell, cell) is not group.get(at)
        }
        for table, column in outline.columns():
            if column.total and column.total not in read:
                yield f"{table.id}.total.{column.id}"
            elif cells_of(column, outline.trees) and read.isdisjoint(column.cells):
                yield f"{table.id}.{column.id}"
        yield from (step.id for step in outline.steps if step.at not in read)

    def _given(self, given: Given, draw: Draw) -> Iterator[str]:
        values = [self.outline.value(at) for at in given.cells]
        words = self.outline.words.get(given.cells[0])
        if draw.anchor and draw.ends:
            sign, ends = ("+", draw.ends) if sum(draw.ends) > 0 else ("-", draw.ends[::-1])
            low, high = (number_text(abs(end)) for end in ends)
            keys = [f'formula = "{draw.anchor.id} {sign} uniform({low}, {high})"']
        elif draw.ends or draw.options:
            keys = [
                f"range = {_listed(draw.ends)}"
                if draw.ends
                else f"options = {_listed(draw.options)}"
            ]
            keys += [f"count = {len(values)}"] * given.is_list
        elif draw.varies:
            factors = [
                draw.scale or f"uniform({1 - draw.together:g}, {1 + draw.together:g})"
            ] * bool(draw.together)
            factors += [f"scatter(repeat(1, {len(values)}), {draw.share:g})"] * bool(draw.share)
            keys = [f'formula = "{" * ".join([_listed(values), *factors])}"']
        else:
            keys = [f"formula = {_listed(values) if given.is_list else number_text(values[0])}"]
        keys += [f"step = {number_text(draw.step)}"] * bool(draw.step)
        if words:
            pairs = (f"{quoted(word)} = {place}" for place, word in enumerate(words, 1))
            keys.append(f"words = {{ {', '.join(pairs)} }}")
        keys += self._caption(given.caption, "label", given.caption.label)
        yield _comment(f"{given.place}: {described(self.outline, given, draw)}")
        yield f"{given.id} = {{ {', '.join(keys)} }}"

    def _caption(self, caption: Caption, key: str, label: str) -> list[str]:
        symbol = caption.symbol or (
            caption.label if key == "label" or label != caption.label else ""
        )
        texts = {key: label, "symbol": symbol, "unit": caption.unit}
        return [f"{key} = {quoted(plain_text(text))}" for key, text in texts.items() if text]

    def _source(self, at: Address) -> str:
        entry = self.book.cells[at]
        return f"{self.book.place(at if entry.is_array else entry.origin or at)}: ={entry.formula}"

    def _method(self, caption: Caption, formula: Tree, table: Table | None) -> list[str]:
        if table not in self.symbols:
            self.symbols[table] = symbols_of(self.outline, table)
        words = method_in_words(formula, self.symbols[table])
        method = f"{caption.symbol or caption.label} {'if' if is_test(formula) else '='} {words}"
        return [f"method = {quoted(plain_text(method))}"] * bool(words)

    def _text_answer(self, cells: list[Address], in_table: bool) -> TextAnswer | None:
        text = text_answer(self.outline, cells, in_table)
        self.has_text_answers |= bool(text)
        return text

    def _label(self, caption: Caption, cells: list[Address], text: TextAnswer | None) -> str:
        return text.label(caption.label) if text else answer_label(self.outline, caption, cells)

    def _step(self, step: Step) -> Iterator[str]:
        yield from ("", _comment(self._source(step.at)), "[[step]]", f'id = "{step.id}"')
        text = self._text_answer([step.at], in_table=False)
        yield from self._caption(step.caption, "label", self._label(step.caption, [step.at], text))
        formula = self.formulas.single(self.outline.trees[step.at])
        if text:
            yield from (text.key, f"formula = {quoted(text_of(text.spelt_out(formula)))}")
            return
        yield f"formula = {quoted(text_of(formula))}"
        yield from self._method(step.caption, formula, None)
        for key, word in zip(
            ("yes_words", "no_words"), self.outline.verdicts.get(step.at, ()), strict=False
        ):
            yield from [f"{key} = [{quoted(word.strip())}]"] * any(map(str.isalnum, word))
        yield from marking_keys(self.outline, self.variation, [step.at])

    def _table(self, table: Table) -> Iterator[str]:
        first, last = table.columns[0].cells[0], table.columns[-1].cells[-1]
        yield from ("", _comment(self.book.place(first, last)), "[[table]]", f'id = "{table.id}"')
        for key, text in (("title", table.title), ("row_heading", table.row_heading)):
            yield from [f"{key} = {quoted(plain_text(text))}"] * bool(text)
        if table.rows[0][1]:
            yield "rows = ["
            yield from (
                f'  {{ id = "{id}", label = {quoted(plain_text(label))} }},'
                for id, label in table.rows
            )
            yield "]"
        else:
            full = next(c.given for c in table.columns if c.given and c.given.cells == c.cells)
            yield f'rows = [{{ each = "{full.id}" }}]'

    def _column(self, table: Table, column: Column) -> Iterator[str]:
        outline, formulas = self.outline, self.formulas
        trees = cells_of(column, outline.trees)
        singles = {given.cells[0]: given.id for given in outline.givens if not given.is_list}
        printed = {row: singles[at] for row, at in enumerate(column.cells) if at in singles}
        for row, tree in list(trees.items()):
            # A copy of a given is printed, not asked for.
            if type(tree) is Name and address(tree.id) in singles:
                printed[row] = singles[address(trees.pop(row).id)]  # type: ignore[union-attr]
        asked = [column.cells[row] for row in trees]
        own = {row: f'given = "{id}"' for row, id in printed.items()}
        covered: set[int] = set()
        method: list[str] = []
        text = None if column.given or column.total else self._text_answer(asked, in_table=True)
        if column.given:
            base, source = f'given = "{column.given.id}"', self.book.places(column.given.cells)
        elif trees:
            pattern, covered = formulas.column(table, trees)
            pattern = text.spelt_out(pattern) if text else pattern
            base, source = (
                f"formula = {quoted(text_of(pattern))}",
                self._source(column.cells[min(covered)]),
            )
            method = [] if text else self._method(column.caption, pattern, table)
            self.statement += map(plain_text, typed_factors(column.caption, pattern))
        else:
            base, source = own.pop(min(own)), self.book.places(column.cells)
        for row in trees.keys() - covered:
            own[row] = f"formula = {quoted(text_of(formulas.in_row(table, row, trees[row])))}"
        yield from ("", _comment(source), "[[table.column]]", f'id = "{column.id}"')
        yield from self._caption(
            column.caption, "heading", self._label(column.caption, asked, text)
        )
        yield from [text.key] if text else ()
        yield from (base, *method)
        filled = {
            *trees,
            *printed,
            *(column.cells.index(at) for at in (column.given.cells if column.given else ())),
        }
        if blank := [id for row, (id, _) in enumerate(table.rows) if row not in filled]:
            yield f"blank = [{', '.join(map(quoted, blank))}]"
        yield from marking_keys(outline, self.variation, asked) if asked and not text else ()
        if column.total:
            keys = marking_keys(outline, self.variation, [column.total])
            yield f"total = {{ {', '.join(keys)} }}" if keys else "total = true"
        yield from (f"cell.{table.rows[row][0]} = {{ {own[row]} }}" for row in sorted(own))


def described(outline: Outline, given: Given, draw: Draw) -> str:
    """A guess in words, as `120 m, drawn from 100 to 140 step 5`."""
    words = outline.words.get(given.cells[0])
    values = [outline.value(at) for at in given.cells]
    own = words[int(values[0]) - 1] if words else ", ".join(f"{v:.7g}" for v in values[:3])
    own += ", …" * (len(values) > 3) + f" {given.caption.unit}" * bool(given.caption.unit)
    if draw.ends:
        how = "{} to {} step {}".format(*map(number_text, (*draw.ends, draw.step)))
        how = f"{draw.anchor.id} plus {how}" if draw.anchor else how
    elif draw.options:
        how = f"one of {', '.join(words or map(number_text, draw.options))}"
    elif draw.varies:
        moves = [f"all ±{draw.together:.0%}"] * bool(draw.together)
        moves += [f"each ±{draw.share * 100:g}%"] * bool(draw.share)
        how = f"{' and '.join(moves)}, step {number_text(draw.step)}"
    else:
        how = "fixed"
    return f"{own} → {how}" + f" ({draw.why})" * bool(draw.why)
