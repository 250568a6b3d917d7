"""A mock course of three students and one quiz about a box, whose marks are plain to see."""

import io
import zipfile

from grader.exams.manifest import load_manifest
from grader.grading.run import grade_exam
from tests.grader.exams.mock_exam import BOX, BOX_EXAM, box_sheet, contents, put
from tests.grader.teach.running_app import QuickApp

ROSTER = "id,name,email\ns1,Ann Lee,a@example.org\ns2,Bo <b>Ng,b@example.org\ns3,Cy Diaz,\n"
OUT, BACK = "assignments/quiz/hand-out", "assignments/quiz/hand-back"
WORKSHEET = (
    b"Identifier,Full name,Email address,Status,Grade,Maximum Grade\n"
    b"Participant 11,Ann Lee,a@example.org,-,,100\n"
    b"Participant 12,Bo <b>Ng,b@example.org,-,,100\n"
)


def write_course(folder):
    files = {
        "course.toml": '# Autumn\n[[assignment]]\nfolder = "quiz"\n',
        "roster.csv": ROSTER,
        "quiz/exam.toml": BOX_EXAM,
        "quiz/box.toml": BOX,
    }
    return put(folder, {name: text.encode() for name, text in files.items()})


def unzipped(content):
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


class BoxCourse:
    def __init__(self, folder):
        self.folder, self.quiz, self.exam = folder, folder / "quiz", folder / "quiz/exam"
        self.get = QuickApp(folder).get

    @property
    def manifest(self):
        return load_manifest(self.exam)

    @property
    def papers(self):
        return contents(self.exam / "students")

    def edit(self, name, old, new):
        text = (self.folder / name).read_text(encoding="utf-8")
        assert old in text
        (self.folder / name).write_text(text.replace(old, new), encoding="utf-8")

    def hand_in(self, **factors):
        """By id. A factor of 1 earns all 4 marks, and a blank sheet (None) earns none."""
        manifest = self.manifest
        places = {student.id: at for at, student in enumerate(manifest.students)}
        sheets = {f"{id}.csv": box_sheet(manifest, places[id], by) for id, by in factors.items()}
        put(self.quiz / "handed-in", sheets)

    def mark(self, pdf=False, **factors):
        self.hand_in(**factors)
        results = grade_exam(self.exam, [self.quiz / "handed-in"], self.quiz / "results", pdf=pdf)
        return {student.id: student.score for student in results.students}
