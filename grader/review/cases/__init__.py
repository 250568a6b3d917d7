"""The kinds of case, the most pressing first. A new one is a class, and a line here."""

from grader.review.cases.any_mark import AnyMark
from grader.review.cases.case_kind import CaseKind
from grader.review.cases.cells import PersonMarked, Unexplained, Unreadable
from grader.review.cases.handwriting import AnyReading, Handwriting
from grader.review.cases.listed import NOTICES, Borderline, Copied
from grader.review.cases.ownerless import Ownerless, Turning
from grader.review.cases.paper_working import PaperWorking
from grader.review.cases.working import Unfollowed

_IN_ORDER = (
    Ownerless(),
    Handwriting(),
    PaperWorking(),
    PersonMarked(),
    Copied(),
    Unreadable(),
    Unfollowed(),
    Unexplained(),
    *NOTICES,
    Borderline(),  # Late, since every other decision moves totals.
    AnyMark(),
    AnyReading(),
    Turning(),
)
KINDS: dict[str, CaseKind] = {kind.name: kind for kind in _IN_ORDER}
