"""The paper that a draft makes, with sample numbers. It is typeset as a build would typeset it."""

import io
from collections.abc import Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from functools import lru_cache

from grader.authoring.exam_editing.checking import Checked
from grader.exams.answer_keys import with_offered_results
from grader.exams.edition import Edition
from grader.exams.handouts import issued_paper, paper_of, paper_text
from grader.exams.manifest import Manifest, Student
from grader.exams.student_variants import Fleet, Hand, deal_hand
from grader.render.paper_cover import Cover
from grader.render.pdf import Paper, paper_pdf, solutions_pdf
from grader.render.pdf.final_answers import result_boxes
from grader.render.pdf.handwritten import handwritten_paper
from grader.render.pdf.typesetting import has_typst, page_count
from grader.render.solution_blocks import solution_blocks
from grader.render.text_drawer import as_text
from problems.fixed_words import FixedWords
from problems.solution import solve
from problems.variant import Variant

_SECRET = "preview"
"""Not the exam's own, so the numbers are no student's."""
_SAMPLE_ID = "k00000000"
_A_WHOLE_PAGE = Cover(minutes=60)
_NOT_SAID = ("end", " "), ("page", " ")
"""They would be untrue of a problem that is shown alone."""
_PIXELS_A_POINT = 2


@dataclass(frozen=True)
class Pages:
    pdf: bytes
    """Empty on a computer that has no Typst."""
    shown: range
    """From 0. A single problem is set after a cover, which is not shown."""
    text: str


@dataclass(frozen=True)
class SamplePaper:
    manifest: Manifest
    student: Student
    variants: Sequence[Variant]

    def questions(self, index: int | None = None, *, is_compulsory: bool = False) -> Pages:
        """Of one problem, or of them all."""
        paper = issued_paper(self.manifest, self.student, self.variants)
        for_pen = self.manifest.exam.handwritten
        if index is None:
            return self._pages(
                self._pdf(paper, self.manifest.exam.numbers), paper_text(paper, for_pen)
            )
        problem = paper.problems[index]
        question = replace(problem.question, words=FixedWords((*paper.words.own, *_NOT_SAID)))
        problem = replace(problem, question=question, is_compulsory=is_compulsory)
        alone = replace(paper, problems=(problem,), cover=_A_WHOLE_PAGE, instructions="")
        pdf = self._pdf(replace(alone, booklet=None), [self.manifest.exam.numbers[index]])
        return self._pages(pdf, as_text(problem.blocks(for_pen=for_pen)), first=1)

    def solutions(self, index: int | None = None) -> Pages:
        paper = paper_of(self.manifest, self.student, self.variants)
        kept = slice(None) if index is None else slice(index, index + 1)
        variants = self.variants[kept]
        problems = tuple(map(with_offered_results, paper.problems[kept], variants))
        if index is not None:
            paper = replace(paper, cover=Cover())
        solutions = [solve(variant) for variant in variants]
        blocks = (
            block
            for problem, solution in zip(problems, solutions, strict=True)
            for block in solution_blocks(solution, problem.heading, problem.weight)
        )
        pdf = solutions_pdf(replace(paper, problems=problems), solutions) if has_typst() else b""
        return self._pages(pdf, as_text(blocks))

    def answers(self, index: int) -> list[tuple[str, str]]:
        """The final answers of one problem, each after its label."""
        solution = solve(self.variants[index])
        boxes = (box for box in result_boxes(solution) if not box.kind.by_hand)
        return [(box.label, solution.lines[box.id].answer) for box in boxes]

    def _pdf(self, paper: Paper, numbers: Sequence[str]) -> bytes:
        if not has_typst():
            return b""
        if self.manifest.exam.handwritten:
            return handwritten_paper(paper, _SAMPLE_ID, numbers, "0" * 10)[0]
        return paper_pdf(paper)

    @staticmethod
    def _pages(pdf: bytes, text: str, first: int = 0) -> Pages:
        return Pages(pdf, range(first, page_count(pdf) if pdf else 0), text)


def sample_paper(checked: Checked, edition: Edition, draw: int) -> SamplePaper:
    """Each `draw` has other numbers. Raises UndrawableError."""
    hand, id = _hand(checked.without_cover or checked, draw), f"sample-{draw}"
    student = Student.of(id, "", id, (), hand.draws, hand.ship)
    manifest = Manifest(_SAMPLE_ID, _SECRET, edition, (student,))
    vars(manifest)["issued_slots"] = checked.slots  # They are slow to compile again.
    return SamplePaper(manifest, student, manifest.variants(student))


@lru_cache(maxsize=12)
def _hand(checked: Checked, draw: int) -> Hand:
    assert checked.edition
    return deal_hand(checked.slots, _SECRET, Fleet.of(checked.edition), f"sample-{draw}")


def page_png(pdf: bytes, page: int) -> bytes:
    from pypdfium2 import PdfDocument

    output = io.BytesIO()
    # Each is closed here, since pdfium must not be entered from another thread's clean-up.
    with (
        closing(PdfDocument(pdf)) as document,
        closing(document[page]) as leaf,
        closing(leaf.render(scale=_PIXELS_A_POINT)) as bitmap,
    ):
        bitmap.to_pil().save(output, "PNG", compress_level=1)
    return output.getvalue()
