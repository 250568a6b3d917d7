"""The section of the pack that lists each decision on a mark of Keelmark's, with its reason."""

from collections.abc import Iterator

from grader.exams.hand_overrides import TOTAL
from grader.exams.manifest import Manifest
from grader.render import document as doc
from grader.render.numbering import printed_number
from grader.results.record import Results
from grader.results.sheet_outputs import change_in_words


def overrides_section(manifest: Manifest, results: Results) -> Iterator[doc.Block]:
    changed: list[tuple[str, ...]] = []
    kept: list[tuple[str, ...]] = []
    students = {student.id: student for student in manifest.students}
    for record in sorted(results.students, key=lambda record: record.candidate or record.id):
        who = record.candidate or record.id
        for override in record.overrides:
            box, number = None, printed_number(override.problem)
            if override.cell:
                position = manifest.positions[override.problem]
                variant = manifest.variants(students[record.id])[position]
                boxes = variant.with_every_box.bare_question.boxes
                box = next((box for box in boxes if box.id == override.cell), None)
            if box and box.kind.by_hand and override.marks is not None:
                continue  # A written answer's mark is the first that it has, and overrides none.
            problem = "Total" if override.problem == TOTAL else number
            change = change_in_words(override, {box.id: box.label} if box else None)
            rows = kept if override.ruling == "keep" else changed
            rows.append((who, problem, change, override.reason))
    if not changed:
        yield doc.Paragraph("No mark that Keelmark gave was changed by hand.")
    for title, rows in (("Changed by hand", changed), ("Looked at, and left as marked", kept)):
        if rows:
            yield doc.Heading(f"{title} ({len(rows)})", level=3)
            yield doc.Table(("Candidate", "Problem", "Decision", "Reason"), rows, wide=(2, 3))
