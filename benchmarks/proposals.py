"""How often review proposes the error that a simulated student made in handwritten free working.

python benchmarks/proposals.py FOLDER MODEL
"""

import sys
from collections import Counter
from pathlib import Path

from grader.authoring.simulation.cohort import Sitting, sit
from grader.authoring.simulation.scanned_scripts import hand_in_script
from grader.exams.building import build_exam
from grader.exams.manifest import load_manifest
from grader.grading.marked_class import MarkedClass, reopened
from grader.grading.run import grade_exam
from grader.marking.marker import mark
from grader.marking.report import Report
from grader.results.doubts import awaits_working
from grader.review.proposal import propose
from grader.scans.decisions import ScanDecision, save_decisions

PROBLEMS = "derrick", "section-area", "density-change", "inclining", "box-stability"
STUDENTS = 32
EXAM = 'title = "Trial"\nsecret = "trial"\nhandwritten = true\n[marking]\nworking = "free"\n'


def confirm_boxes(marked: MarkedClass, sittings: list[Sitting]) -> None:
    """As a person would who reads every result rightly."""
    facts = {}
    for sitting in sittings:
        sheet = marked.sheet(sitting.student.id)
        assert sheet and sheet.script
        for (problem, cell), box in sheet.script.boxes.items():
            if box.place.holds == "number":
                facts[box.name] = sitting.entries[marked.manifest.positions[problem]].get(cell, "")
    said = ScanDecision(kind="reading", student="", problem="", cell="", change="", facts=facts)
    save_decisions(marked.exam_folder, {"all": said})


def names(report: Report, planted: str) -> bool:
    """Just the one error, at the step that slipped or as the mistake that was made."""
    errors = [error for error in report.errors if error.cost]
    return len(errors) == 1 and planted in (errors[0].mistake, *errors[0].cells)


def main(folder: Path, model: Path) -> None:
    exam, scans, results = (folder / name for name in ("exam", "scans", "results"))
    folder.mkdir(exist_ok=True)
    text = EXAM + "".join(f'[[problem]]\nid = "{id}"\n' for id in PROBLEMS)
    (folder / "exam.toml").write_text(text, encoding="utf-8")
    if not exam.exists():
        build_exam(folder / "exam.toml", STUDENTS, exam, pdf=False)
    manifest = load_manifest(exam)
    erring = {n: s for n in range(STUDENTS) if any((s := sit(manifest, n)).planted)}
    if not scans.exists():
        for number in erring:
            hand_in_script(manifest, exam, scans, 0, number)
    grade_exam(exam, [scans], results, model=model, afresh=True)
    with reopened(results) as marked:
        confirm_boxes(marked, [*erring.values()])
    grade_exam(exam, [scans], results, model=model, afresh=True)
    counts = Counter[str]()
    with reopened(results) as marked:
        for sitting in erring.values():
            sheet = marked.sheet(sitting.student.id)
            assert sheet
            for problem, typed, planted in zip(
                sheet.problems, sitting.entries, sitting.planted, strict=True
            ):
                if not (planted and awaits_working(problem)):
                    continue
                proposed = propose(sheet, problem).problem.report
                as_typed = mark(problem.issued, typed, problem.report.rules)
                counts["problems with a wrong result"] += 1
                counts["the error was proposed"] += names(proposed, planted)
                counts["it is named with no reading"] += names(problem.report, planted)
                counts["it is named when the lines are typed"] += names(as_typed, planted)
                counts["the price is that of the typed lines"] += (
                    abs(proposed.score - as_typed.score) < 0.01
                )
                counts["the price is higher"] += proposed.score < as_typed.score - 0.01
    for what, count in counts.items():
        print(f"{count:4} {what}")


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
