"""A formula that gives text, as a multiple choice or a one-word answer."""

from collections.abc import Sequence
from typing import NamedTuple

from grader.authoring.workbook.formula_text import quoted_list
from grader.authoring.workbook.formulas.values import arguments
from grader.authoring.workbook.layout.outline import Outline
from grader.authoring.workbook.layout.statement import plain_text
from grader.files.workbook.book import Address
from problems.formula.tree import Call, Name, Number, Tree
from problems.question import LETTERS
from problems.template.schema import LONGEST_ANSWER, MOST_WORDS
from problems.template.worded_steps import check_answers


class TextAnswer(NamedTuple):
    texts: tuple[str, ...]
    is_choice: bool

    @property
    def key(self) -> str:
        return f"{'options' if self.is_choice else 'words'} = {quoted_list(self.texts)}"

    def label(self, label: str) -> str:
        """A student cannot guess which words the workbook uses."""
        *others, last = self.texts
        return label if self.is_choice else f"{label} ({', '.join(others)} or {last})"

    def spelt_out(self, tree: Tree) -> Tree:
        """With the texts in place of their numbers, where quotes can hold them."""
        if branches := arguments(tree, "if"):
            return Call("if", (branches[0], *map(self.spelt_out, branches[1:])))
        if isinstance(tree, Number) and tree.value in range(1, len(self.texts) + 1):
            text = self.texts[int(tree.value) - 1]
            return Name(f"'{text}'") if set(text).isdisjoint("'\"‘’“”") else tree
        return tree


def text_answer(outline: Outline, cells: Sequence[Address], in_table: bool) -> TextAnswer | None:
    """None for numbers, for a yes or no, and for texts that could not be told apart as typed."""
    lists = {None if at in outline.verdicts else outline.words.get(at) for at in cells}
    if len(lists) != 1 or not (words := lists.pop()):
        return None
    texts = tuple(" ".join(plain_text(word).split()) or "none" for word in words)
    if len(texts) > MOST_WORDS or max(map(len, texts)) > LONGEST_ANSWER:
        return None
    if not in_table and len(texts) <= len(LETTERS) and _are_sound(texts, ()):
        return TextAnswer(texts, is_choice=True)
    can_be_typed = all(any(map(str.isalnum, text)) for text in texts)
    if can_be_typed and _are_sound((), [(text,) for text in texts]):
        return TextAnswer(texts, is_choice=False)
    return None


def _are_sound(options: Sequence[str], words: Sequence[Sequence[str]]) -> bool:
    try:
        check_answers(options, words)
    except ValueError:
        return False
    return True
