"""A formula in words, where its own text would mean nothing to a student."""

from collections.abc import Mapping

from grader.authoring.workbook.formulas.lookups import LOOKUPS
from grader.authoring.workbook.formulas.values import arguments
from grader.authoring.workbook.layout.outline import Outline, Table
from problems.formula.display import PHRASES, display
from problems.formula.tree import Call, Name, Number, Tree, functions_in

_LONGEST = 300
_AS_DISPLAYED = (*LOOKUPS, "slope", "intercept", "correlation", "cumulative", "if")
_WORDS = {name: PHRASES[name] for name in _AS_DISPLAYED} | {
    "forecast": "{2} at {0} on the line of best fit",
    "previous": "{0} in the row above",
    "larger": "the greater of {0} and {1}",
    "smaller": "the lesser of {0} and {1}",
}
_OF_A_LIST = {
    "sum": "the sum of {0}",
    "mean": "the mean of {0}",
    "min": "the least {0}",
    "max": "the greatest {0}",
    "median": "the median of {0}",
    "count": "the number of rows",
    "stdev": "the standard deviation of {0}",
}


def symbols_of(outline: Outline, within: Table | None) -> dict[str, str]:
    """What students are to read for each name in a formula."""
    captions = outline.captions()
    found = {id: captions[at] for at, id in outline.cell_ids().items()}
    found |= {given.id: given.caption for given in outline.givens}
    found |= {f"{table.id}.{column.id}": column.caption for table, column in outline.columns()}
    if within:
        found |= {column.id: column.caption for column in within.columns}
    symbols = {id: caption.symbol or caption.label for id, caption in found.items()}
    for table, column in outline.columns():
        for row, label in table.rows:
            symbols[f"{table.id}.{row}.{column.id}"] += f"[{label or row}]"
    return symbols


def method_in_words(formula: Tree, symbols: Mapping[str, str]) -> str:
    """Empty where the formula reads well as it is."""
    if functions_in(formula).isdisjoint({*_WORDS, *_OF_A_LIST}):
        return ""

    def words(tree: Tree) -> str:
        return phrase(tree) or display(tree, bracketed)

    def bracketed(tree: Tree) -> str | None:
        """Joined by spaces that do not break, so that no more brackets are put round it."""
        text = phrase(tree)
        if text and " " in text and isinstance(tree, Call) and tree.function != "total":
            text = f"({text})"
        return text and text.replace(" ", "\xa0")

    def phrase(tree: Tree) -> str | None:
        if not isinstance(tree, Call):
            return symbols.get(tree.id, tree.id) if isinstance(tree, Name) else None
        name, parts = tree.function, tree.arguments
        if name in ("slice", "total"):
            return f"Σ{words(parts[0])}" if name == "total" else words(parts[0])
        if name == "lookup_exact" and _numbers_rows(parts[1]):
            return f"{words(parts[2])}[{words(parts[0])}]".replace(" ", "\xa0")
        if name.startswith("lookup") and (entries := arguments(parts[2], "join")):
            if inner := arguments(entries[0], *_WORDS):
                return f"the table's entry for {words(inner[0])} and {words(parts[0])}"
            if _numbers_rows(parts[2]):
                return _WORDS[name].replace("{2} in", "the number of").format(words(parts[0]))
            return _WORDS[name].format(words(parts[0]), "", "the entry")
        wording = _WORDS.get(name) or (_OF_A_LIST.get(name) if len(parts) == 1 else None)
        return wording and wording.format(*map(words, parts))

    text = words(formula).replace("\xa0", " ")
    return text if len(text) <= _LONGEST else ""


def _numbers_rows(tree: Tree) -> bool:
    """Whether it is 1, 2, 3 and so on, as MATCH gives and INDEX takes."""
    entries = arguments(tree, "join")
    return bool(entries) and all(entry == Number(n) for n, entry in enumerate(entries, 1))
