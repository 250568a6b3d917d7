"""The import's remarks and the check's findings, for an author who never sees the template."""

import re

from grader.authoring.check.findings import Finding, Kind

_FOR_POINTING = {
    r" ?Name others with --ask\.": "",
    r"Name fewer cells with --ask": "Ask for only some of the cells",
    r"name only other cells with --ask": "leave it out",
    r"--ask does not name it": "none of its cells is asked",
    r"--ask leads to": "a cell that you asked for only repeats",
    r"Name other cells\.": "Ask for other cells.",
    r"as you noted": "as you set it",
    r"ranges that you noted": "ranges that you set",
    r"^as a template, ": "",
    r"(?<=[a-z])\^2": "²",
    r"(?<=[a-z])\^3": "³",
    r"the problem asks for nothing\. .*": "the problem asks for nothing. Ask for a cell.",
    r"no cell has a formula that .*": (
        "nothing is asked that works out a number. Ask for a cell that has a formula, on this "
        "tab or another."
    ),
    r"\. Write its model_answer in the template": ", and the workbook has no model answer for it",
    r"above the work\. Write one\.": "above the work. You can write one on Set.",
    r"Give these a label that says what they are: .*": (
        "To give one a label, put it in a cell of its own in the workbook."
    ),
    r"no draw in (\d+) .*": "almost no numbers in these ranges give a sound answer. Change them.",
}
_FINDINGS: dict[Kind, str] = {
    "draws": "Few of the numbers in these ranges give a sound answer. Bring the ranges nearer to "
    "the workbook's own numbers.",
    "variety": "Many students would have the same answer. Vary more numbers, or widen the ranges.",
    "near-zero": "For some students this answer is so near zero that rounding changes it a lot. "
    "Ranges that keep it further from zero would be fairer.",
    "near-threshold": "For some students the values that are compared here are so close that "
    "rounding could change the outcome. Choose ranges that keep them apart.",
    "rounding": "A student who works rightly to three figures could be marked wrong here. Ask "
    "for the steps that lead to it, or leave it out.",
    "filler": "A sheet of guesses would earn too many marks. Ask for more cells that need working.",
    "slip": "A slip here would not be charged exactly once. Leave this cell out, or vary the "
    "numbers behind it differently.",
    "follow-through": "This formula works an earlier answer out again, so a student who goes on "
    "from a slip there would be charged twice. In the workbook, use that answer's cell here.",
    "mistake": "A student who reads the nearest row of the table, and does not interpolate, "
    "would often get full marks.",
}


def for_pointing(text: str, tab: str = "") -> str:
    """Without advice on commands or the template's text, and without naming cells by `tab`."""
    if tab:
        text = re.sub(rf"(?<!\w){re.escape(tab)}!(?=[A-Z]+[0-9])", "", text)
    for pattern, words in _FOR_POINTING.items():
        text = re.sub(pattern, words, text)
    return text


def finding_in_words(finding: Finding, line_places: tuple[str, ...]) -> str:
    place = line_places[finding.line - 1] if finding.line else ""
    words = _FINDINGS.get(finding.kind) or for_pointing(finding.message)
    return f"{place}: {words}" if place else words[:1].upper() + words[1:]
