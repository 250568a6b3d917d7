"""What the app tells the instructor at the top of a page."""

from typing import Literal, NamedTuple

from grader.files.plain_warnings import error_words
from problems.errors import KeelmarkError

Kind = Literal["news", "warning", "fault"]

FAILED = (
    "Keelmark failed here. This is a fault in Keelmark, and your files are as they were last "
    "saved. The window from which Keelmark started shows the details."
)
_MODEL = 'drop it in under "Handwriting model" on Mark.'
IN_THE_APP = {
    'incomplete, until "keelmark exam review" has settled it.': (
        "the script still awaits your review."
    ),
    'deleted. Run "keelmark exam grade" again.': "deleted. Mark again to make it.",
    "add: --regrade": 'press "Mark every sheet again" on Mark.',
    "name it with --model.": _MODEL,
    "name a copy with --model.": f"get a copy and {_MODEL}",
    " To leave them out, grade into a new folder.": "",
    " Lower --variants.": "",
    " Papers that are built already also need --reissue.": "",
    "Then build with --reissue.": "Then reissue the papers on Hand out.",
    " If the command has an --encoding option, you can name the encoding ": "",
    "instead, as in --encoding windows-1250.": "",
    "delete those PDFs, and build again.": "and make the assignment again.",
    "Run again with --workers 1.": "Close other programs, and try again.",
}
"""Warnings are written for the commands. This is what their advice means here."""


class Notice(NamedTuple):
    text: str
    kind: Kind = "news"


def in_words(said: str | Exception) -> str:
    if isinstance(said, Exception):
        said = said.form_message if isinstance(said, KeelmarkError) else error_words(said)
    for advice, here in IN_THE_APP.items():
        said = said.replace(advice, here)
    return said
