"""A problem's wording as a text to start from, and the names that may stand in it."""

import re
from collections.abc import Iterator
from contextlib import suppress

from grader.authoring.exam_editing.sample import Sample
from problems.compose.givens_text import worded_for
from problems.formula.parser import parse
from problems.formula.tree import FormulaError, names_in
from problems.generate import draw_variant
from problems.template.formula_sites import PLACEHOLDER
from problems.template.turned_form import TurnedForm
from problems.template.wording import holds, tests_in, with_tests_settled
from problems.variant import Variant

_DRAWS = 6
_HAS = re.compile(r"has\((\w+)\)")
_ONLY_HAS = re.compile(r"(?:has\(\w+\)|and|or|not|[() \n])+")


def placeholders(sample: Sample, variant: Variant | None) -> dict[str, str]:
    """Each with what it stands for. `variant` is the problem as it is set, if that is known."""
    variant = variant or sample.variant
    known, found = sample.template.file.given, {}
    for name, value in variant.scope.givens.items():
        given = known.get(name)
        if given and given.fake:
            found[name] = {"ship_name": "The ship's name"}.get(given.fake, f"A {given.fake}")
        elif "." in name or (given and given.booklet) or name in variant.worksheet.nodes:
            continue
        elif not (isinstance(value, tuple) and None in value) and (label := sample.label(name)):
            found[name] = label
    return found


def present_wording(sample: Sample, variant: Variant) -> str:
    """`variant` is the problem as it is set. What differs between students keeps its `{if}`."""
    template = variant.template
    if isinstance(template, TurnedForm):
        return "\n\n".join(filter(None, _turned_wording(sample, variant)))
    text = sample.template.file.statement
    draws = [draw_variant(sample.template, seed, units=sample.units) for seed in range(_DRAWS)]
    settled = {}
    for test in tests_in(text):
        if _ONLY_HAS.fullmatch(test) and all(_is_settled(sample, n) for n in _HAS.findall(test)):
            outcomes = {holds(test, each.scope, template.constants) for each in (variant, *draws)}
            if len(outcomes) == 1:
                settled[test] = outcomes.pop()
    paragraphs = _unwrapped(with_tests_settled(text, settled)).split("\n\n")
    return "\n\n".join(each for each in paragraphs if not _is_left_out(each, variant))


def _is_left_out(paragraph: str, variant: Variant) -> bool:
    """The paper has no paragraph about an optional given that the question lacks."""
    if paragraph.count("{if ") != paragraph.count("{end}"):
        return False
    with suppress(FormulaError):
        names = PLACEHOLDER.findall(worded_for(paragraph, variant.scope))
        return any(name not in variant.scope for name in names)
    return False


def _is_settled(sample: Sample, name: str) -> bool:
    """Whether every draw in this form has the given, or none has."""
    template = sample.template
    given = template.file.given.get(name)
    if given is None or given.when is None:
        return True
    forms = template.wanted_form.names if template.wanted_form else ()
    tests = (test for form in forms for test in template.file.form[form])
    return {name for test in tests for name in names_in(parse(test))}.issuperset(
        names_in(parse(given.when))
    )


def _turned_wording(sample: Sample, variant: Variant) -> Iterator[str]:
    """An exam's own words must state each number, and say what to find."""
    statement, question = variant.template.file.statement, variant.bare_question
    constant = (test for test in tests_in(statement) if not names_in(parse(test)))
    yield _unwrapped(
        with_tests_settled(statement, {test: holds(test, {}, {}) for test in constant})
    )
    printed = set(PLACEHOLDER.findall(worded_for(statement, variant.scope)))
    data = (datum for datum in question.data if datum.name not in printed)
    yield " ".join(f"{datum.label}: {{{datum.name}}}." for datum in data)
    for paragraph in question.statement:
        if paragraph.startswith(("From the data below", "Answer this", "Give each direction")):
            yield paragraph.replace("From the data below, find", "Find")


def _unwrapped(text: str) -> str:
    paragraphs = (" ".join(paragraph.split()) for paragraph in re.split(r"\n\s*\n", text))
    return "\n\n".join(filter(None, paragraphs))
