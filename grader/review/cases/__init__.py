"""The kinds of case, the most pressing first. A new one is a module, and a line here."""

from grader.review.cases.any_mark import AnyMark
from grader.review.cases.borderline import Borderline
from grader.review.cases.case_kind import CaseKind
from grader.review.cases.copied import Copied
from grader.review.cases.file_notices import NOTICES
from grader.review.cases.handwriting import Handwriting
from grader.review.cases.ownerless import Ownerless
from grader.review.cases.person_marked import PersonMarked
from grader.review.cases.readings import AnyReading
from grader.review.cases.turning import Turning
from grader.review.cases.unexplained import Unexplained
from grader.review.cases.unreadable import Unreadable

_IN_ORDER = (
    Ownerless(),
    Handwriting(),
    PersonMarked(),
    Copied(),
    Unreadable(),
    Unexplained(),
    *NOTICES,
    Borderline(),  # Late, since every other decision moves totals.
    AnyMark(),
    AnyReading(),
    Turning(),
)
KINDS: dict[str, CaseKind] = {kind.name: kind for kind in _IN_ORDER}
