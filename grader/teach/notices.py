"""What the app tells the instructor at the top of a page."""

from typing import Literal, NamedTuple

Kind = Literal["news", "warning", "fault"]

FAILED = (
    "Keelmark failed here. This is a fault in Keelmark, and your files are as they were last "
    "saved. The window from which Keelmark started shows the details."
)


class Notice(NamedTuple):
    text: str
    kind: Kind = "news"
