"""Cells that a student writes otherwise than a spreadsheet holds them: percentages and verdicts."""

from dataclasses import replace

from grader.authoring.workbook.formulas.lookups import LOOKUPS
from grader.authoring.workbook.formulas.values import HUNDRED, ONE, TWO, Blank, name_of, negated
from grader.authoring.workbook.layout.outline import Outline
from grader.files.workbook.book import Address
from problems.formula.parser import COMPARISONS
from problems.formula.tree import Call, Name, Number, Tree, rewritten
from problems.numbers import round_to_figures

_KEEP_SCALE = ("+", "-", "neg", "abs", "sum", "mean", "min", "max", "median", "join")
_NO = ("", "-", "no", "n", "false", "nein", "non")


def use_percentages(outline: Outline) -> None:
    """A cell that shows 5% holds 5, with the unit %, and formulas divide it by 100."""
    book = outline.book
    for owner, cells in outline.owners():
        shown = [book.cells[at].format.is_percent for at in cells if at in book.cells]
        if 2 * sum(shown) > len(shown) or outline.percentages.intersection(cells):
            owner.caption = replace(owner.caption, unit="%")
            outline.percentages.update(at for at in cells if at not in outline.words)
    for at in outline.percentages:
        outline.values[name_of(at).id] = round_to_figures(outline.value(at) * 100, 15)
    outline.replace_cells({at: Call("/", (name_of(at), HUNDRED)) for at in outline.percentages})
    for at, tree in outline.trees.items():
        tree = rewritten(tree, _compared_as_percentages)
        if at in outline.percentages:
            tree = _hundredfold(tree) or Call("*", (tree, HUNDRED))
        outline.trees[at] = tree


def _hundredfold(tree: Tree) -> Tree | None:
    """Where that takes no further operation."""
    if isinstance(tree, Number):
        return Number(round_to_figures(tree.value * 100, 15))
    if isinstance(tree, Name):
        return tree if isinstance(tree, Blank) else None
    if tree.function == "/" and tree.arguments[1] == HUNDRED:
        return tree.arguments[0]
    kept = 2 if tree.function in LOOKUPS else 1 if tree.function == "if" else 0
    if not kept and tree.function not in _KEEP_SCALE:
        return None
    parts = [part for argument in tree.arguments[kept:] if (part := _hundredfold(argument))]
    is_whole = kept + len(parts) == len(tree.arguments)
    return Call(tree.function, (*tree.arguments[:kept], *parts)) if is_whole else None


def _compared_as_percentages(tree: Tree) -> Tree:
    if isinstance(tree, Call) and tree.function in (*COMPARISONS, *LOOKUPS):
        left, right = map(_hundredfold, tree.arguments[:2])
        if left and right:
            return Call(tree.function, (left, right, *tree.arguments[2:]))
    return tree


def use_verdicts(outline: Outline) -> None:
    """A cell with two words becomes a test, which is true for the first of them."""
    places: dict[Address, tuple[Number, Number]] = {}  # Of its words for yes and for no.
    for at, words in outline.words.items():
        if at in outline.trees and len(words) == 2:
            is_swapped = words[0].strip().lower() in _NO
            places[at] = (TWO, ONE) if is_swapped else (ONE, TWO)
            outline.verdicts[at] = (words[1], words[0]) if is_swapped else (words[0], words[1])
            outline.values[name_of(at).id] = float(outline.value(at) == places[at][0].value)
    outline.replace_cells({at: Call("if", (name_of(at), *pair)) for at, pair in places.items()})
    for at, tree in outline.trees.items():
        tree = rewritten(Call("==", (tree, places[at][0])) if at in places else tree, _plain)
        is_copy = at in places and isinstance(tree, Name)
        outline.trees[at] = Call("==", (tree, ONE)) if is_copy else tree


def _plain(tree: Tree) -> Tree:
    """if(test, 1, 2) = 1 is the test itself."""
    match tree:
        case Call("==", (Call("if", (test, then, otherwise)), place)):
            if {then, otherwise} == {ONE, TWO} and place in (ONE, TWO):
                return test if then == place else negated(test)
    return tree
