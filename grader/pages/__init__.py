"""Self-contained HTML: each student's feedback page, and the class report."""

from grader.pages.class_report import Attention, class_report
from grader.pages.feedback import feedback_page
from grader.pages.marked import HandOverride, MarkedPaper, MarkedProblem
from grader.pages.summary import StudentSummary, summarise
from grader.pages.tally import ClassTally

__all__ = [
    "Attention",
    "ClassTally",
    "HandOverride",
    "MarkedPaper",
    "MarkedProblem",
    "StudentSummary",
    "class_report",
    "feedback_page",
    "summarise",
]
