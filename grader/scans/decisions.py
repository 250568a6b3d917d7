"""What a person has said of scanned pages. It is kept apart from the readings, which can be made
again, and each decision names its scan, so that a page scanned afresh is looked at afresh."""

from collections.abc import Mapping
from pathlib import Path
from typing import Literal

from grader.exams.manifest import MANIFEST
from grader.files.atomic_write import write_text
from problems.errors import Fault, InputError
from problems.source.document import Model

DECISIONS = MANIFEST.with_name("scan-review.json")
"""From the exam's folder."""


class ScanDecision(Model):
    kind: str
    student: str
    problem: str
    cell: str
    change: str
    """In words."""
    facts: dict[str, str]
    """By the thing's name: what a box says, which copy or paper counts, whose a paper is, or how a
    page is turned. Of two decisions on one thing, the later stands."""


class _File(Model):
    format: Literal[1, 2] = 2
    decisions: dict[str, ScanDecision]


def load_decisions(exam_folder: Path) -> dict[str, ScanDecision]:
    """By what was asked."""
    path = exam_folder / DECISIONS
    try:
        return _File.model_validate_json(path.read_bytes()).decisions if path.exists() else {}
    except (OSError, ValueError):
        message = (
            "it is damaged, or is from a newer Keelmark. Restore it from a backup, or delete it "
            "and review the scans again."
        )
        raise InputError(Fault(str(path), message)) from None


def save_decisions(exam_folder: Path, decisions: Mapping[str, ScanDecision]) -> None:
    text = _File(decisions=dict(decisions)).model_dump_json()
    write_text(exam_folder / DECISIONS, text, fsync=True)
