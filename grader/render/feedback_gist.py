"""What feedback says, whatever its layout. The mail's log knows feedback by a digest of this.

It is worded as version 0.2 laid out its text, which is what the logs of that version hold. No one
is shown it, and a change to it would send every student their feedback again.
"""

import re
from collections.abc import Iterator
from hashlib import sha256

from grader.marking.report import Report
from grader.marking.rules import Verdict
from grader.render import document as doc
from grader.render.remarks import remarks, short_numbers

_STAMP = re.compile(rb"<!-- text ([0-9a-f]{64}) gist ([0-9a-f]{64}) -->\s*\Z")


def gist(report: Report) -> Iterator[doc.Block]:
    yield from (doc.Note("", short_numbers(note)) for note in report.notes)
    for remark in remarks(report):
        followers = remark.followers and f"What followed: {remark.followers}."
        yield doc.Note(remark.heading, remark.text, remark.verdict.value, followers)
    if blanks := _blanks(report):
        yield doc.Paragraph(blanks)


def stamp(text: str, gist: str) -> str:
    """For the end of the page that goes with this text."""
    digests = (sha256(words.encode("utf-8", "replace")).hexdigest() for words in (text, gist))
    return "<!-- text {} gist {} -->\n".format(*digests)


def gist_digest(text: bytes, page: bytes) -> bytes:
    """A text that the page does not vouch for is an earlier version's, or has been edited."""
    own, found = sha256(text), _STAMP.search(page)
    if found and found[1].decode() == own.hexdigest():
        return bytes.fromhex(found[2].decode())
    return own.digest()


def _blanks(report: Report) -> str:
    cells = [cell for cell in report.cells.values() if not cell.by_hand]
    blank = [cell for cell in cells if cell.verdict is Verdict.BLANK]
    if len(blank) == len(report.cells):
        return "Nothing was entered for this problem."
    if not blank:
        return "" if report.errors or report.score < report.out_of else "Every cell is right."
    sentence = f"{len(blank)} of the {len(cells)} cells {_was(len(blank))} blank."
    if implied := sum(cell.score > 0 for cell in blank):
        sentence += f" {implied} {_was(implied)} credited from your other working."
    return sentence


def _was(count: int) -> str:
    return "was" if count == 1 else "were"
