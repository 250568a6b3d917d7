"""How every view shows a verdict, and names a kind of error."""

from grader.marking.rules import Verdict

SYMBOLS = {
    Verdict.CORRECT: "✓",
    Verdict.FOLLOW_THROUGH: "→",
    Verdict.WRONG: "✗",
    Verdict.BLANK: "·",
    Verdict.UNREADABLE: "?",
}
"""So that every view can show a verdict without colour."""
SYMBOL_OF_TONE: dict[str, str] = {verdict.value: symbol for verdict, symbol in SYMBOLS.items()}

KIND_WORDS = {
    "slip": "Slip",
    "principle": "Error of principle",
    "precision": "Rounded too far",
    "unexplained": "Unexplained value",
}
WORDS = {verdict: verdict.value.replace("_", "-") for verdict in Verdict}
