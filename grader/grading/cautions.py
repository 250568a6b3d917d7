"""What the instructor should know of where a run's marks came from."""

import os
from collections.abc import Iterator, Mapping
from pathlib import Path

from grader.exams.manifest import Manifest
from grader.grading.outcome import Scores, Submitted
from grader.grading.statuses import Account
from grader.render.plurals import counted, first_few
from grader.results.record import Results


def marks_from_elsewhere(account: Account, files: Mapping[int, Submitted]) -> Iterator[str]:
    absent = (files[n].upload.submission for n in account.uploads if not files[n].is_at_hand)
    if places := [
        str(path).removeprefix(f"{Path.cwd()}{os.sep}") for path in dict.fromkeys(absent)
    ]:
        yield (
            f"These were graded before, and were not named this time: {first_few(places)}. Their "
            "marks stand. To leave them out, grade into a new folder."
        )


def marks_of_earlier_marker(
    account: Account, results: Results, earlier: Mapping[str, Scores]
) -> Iterator[str]:
    markers = {id: outcome.marker for id, outcome in account.marks.items()}
    shown = {student.id: student.candidate or student.id for student in results.students}
    if differing := [shown[id] for id, marker in markers.items() if marker == "differs"]:
        yield (
            f"Today's marker would give other marks to {counted(len(differing), 'student')}: "
            f"{first_few(differing)}. The marks that an earlier version of Keelmark gave still "
            "stand. To mark every sheet with today's marker, add: --regrade"
        )
    todays = [id for id, marker in markers.items() if marker == "today"]
    has_new = any(earlier.get(id) != account.marks[id].scores for id in todays)
    if (older := len(markers) - len(todays)) and todays and (differing or has_new):
        effect = (
            "The class is not marked alike until you regrade."
            if differing
            else "Today's marker would give those the same marks."
        )
        yield (
            f"A newer marker has marked {counted(len(todays), 'sheet')} "
            f"({first_few([shown[id] for id in todays])}), and an earlier one marked the other "
            f"{older}. {effect}"
        )


def dropped_choices(manifest: Manifest, before: Manifest, results: Results) -> Iterator[str]:
    """Whoever chose a question that is then dropped has one answer fewer to count."""
    choice = manifest.choice
    for question in (q for q in choice.dropped if q not in before.choice.dropped):
        short = [
            student.candidate or student.id
            for student in results.students
            if student.counting.get(choice.optional[question][0]) == "not_counted"
            if sum(student.counting[own[0]] == "counted" for own in choice.optional.values())
            < choice.count
        ]
        if short:
            fewer = f"set choose = {choice.count - 1}" if choice.count > 1 else "drop only a part"
            yield (
                f"Problem {question} now has no marks. That leaves "
                f"{counted(len(short), 'student')} who chose it with too few answers to reach full "
                f"marks: {first_few(short)}. To be fair to them, {fewer} and regrade, or keep the "
                "problem's marks and set theirs by hand."
            )


def change_of_scheme(manifest: Manifest, before: Manifest) -> Iterator[str]:
    if (scheme := manifest.exam.marking.scheme) != (was := before.exam.marking.scheme):
        yield (
            f'Errors are now priced by the "{scheme}" scheme, not by "{was}". To keep the '
            f'earlier prices, set scheme = "{was}" under [marking], and regrade.'
        )
