"""Candidate numbers, which stand for names and ids. Each is also its student's folder."""

import re
from collections.abc import Sequence
from itertools import count

from grader.exams.manifest import MANIFEST, Manifest, loose_id
from grader.exams.roster_reading.class_table import RosterEntry
from grader.exams.student_variants import keyed_number
from grader.files.delimited import csv_bytes
from grader.files.safe_names import safe_name
from problems.errors import KeelmarkError

CANDIDATES = MANIFEST.with_name("candidates.csv")
"""From the exam's folder."""
_NUMBER = re.compile(r"[A-Za-z0-9][A-Za-z0-9_-]{0,19}")


def candidate_numbers(manifest: Manifest, newcomers: Sequence[RosterEntry]) -> dict[str, str]:
    """By id: the roster's own, or else one that the secret decides."""
    taken = {loose_id(entry.id): entry.id for entry in newcomers}
    for student in manifest.students:
        taken[loose_id(student.id)] = taken[loose_id(student.folder)] = student.id
    numbers = {}
    for entry in sorted(newcomers, key=lambda entry: not entry.candidate):
        # The letter keeps a spreadsheet from taking it for a number.
        draws = (keyed_number(manifest.secret, "candidate", entry.id, n) for n in count())
        drawn = (f"C{draw % 10**5:05}" for draw in draws)
        free = (number for number in drawn if loose_id(number) not in taken)
        number = numbers[entry.id] = entry.candidate or next(free)
        whose = f'the roster gives {entry.id} the candidate number "{number}"'
        if not is_candidate_number(number):
            raise KeelmarkError(f"{whose}. Use up to 20 letters, digits and hyphens.")
        if (other := taken.setdefault(loose_id(number), entry.id)) != entry.id:
            raise KeelmarkError(f"{whose}, which also stands for {other}. Change it.")
    return numbers


def is_candidate_number(text: str) -> bool:
    return bool(_NUMBER.fullmatch(text)) and safe_name(text) == text


def candidates_csv(manifest: Manifest) -> bytes:
    rows = ((student.folder, student.id, student.name) for student in manifest.students)
    return csv_bytes([("candidate", "id", "name"), *rows])
