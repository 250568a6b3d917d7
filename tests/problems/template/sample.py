"""A small sound template, for tests to change."""

from pathlib import Path

from problems.template.template import parse_template

PATH = Path(__file__).parent / "samples" / "format-1.toml"
TEXT = PATH.read_text(encoding="utf-8")
GIVENS = {"displacement": 4000, "kg": 6, "km": 6.5, "weights": [600, 400], "heights": [2, 7]}


def changed(*changes, text=TEXT):
    """Each change is the old text and the new; the first place that has it is changed."""
    for old, new in changes:
        assert old in text, old
        text = text.replace(old, new, 1)
    return text


def template(*changes):
    return parse_template(changed(*changes), "mine.toml")


def line_of(fragment, text=TEXT):
    return text[: text.index(fragment)].count("\n") + 1
