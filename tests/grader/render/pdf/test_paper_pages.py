"""How a paper's pages are filled, in ordinary and in large print."""

from dataclasses import replace
from importlib.resources import files

import pytest

import keelmark
from grader.exams.building import build_exam
from grader.exams.handouts import paper_of
from grader.render.pdf import Paper, PaperProblem, paper_pdf
from grader.render.pdf.handwritten import handwritten_paper
from grader.render.pdf.typesetting import join_pdfs
from problems.question import AnswerKind, Box, Part, Question
from tests.grader.render.pdf.page_faults import page_faults, pages_in


@pytest.fixture(scope="module")
def chief_mate(tmp_path_factory):
    folder = tmp_path_factory.mktemp("ready")
    text = (files("grader.exams") / "ready_papers" / "chief-mate.toml").read_text("utf-8")
    (folder / "exam.toml").write_text(f'secret = "mock secret"\n{text}', "utf-8")
    manifest = build_exam(folder / "exam.toml", 1, folder / "exam", pdf=False).manifest
    return paper_of(manifest, manifest.students[0])


def for_pen(paper):
    numbers = [str(number) for number, _ in enumerate(paper.problems, 1)]
    return handwritten_paper(paper, "k1", numbers, "0" * 10)


def of_parts(*parts, free=False):
    question = Question("p", "P", ("A barge floats.",), (), parts, None, free_working=free)
    problem = PaperProblem("Problem 1: P", question, question.marks)
    return Paper(title="Quiz", student_id="1", problems=(problem,))


def result(id, marks=1):
    return Box(id, f"Result {id}", AnswerKind("m"), marks, "")


def test_a_free_paper_has_a_cover_four_pages_of_questions_and_no_box(chief_mate):
    pdf = paper_pdf(chief_mate)
    pages = list(pages_in(pdf))
    starts = [min(page.texts, key=lambda text: text.top).text for page in pages]
    assert [start.split()[0] for start in starts[1:7]] == [*["Problem"] * 4, "Formula", "Stability"]
    assert not any(start.endswith("continued") for start in starts[:5])
    assert not any(page.boxes for page in pages[1:])
    assert list(page_faults(pdf, has_boxes=False)) == []


def test_large_print_is_large_throughout_and_keeps_every_number(chief_mate):
    large = paper_pdf(replace(chief_mate, is_large_print=True, page_size="Letter"))
    assert list(page_faults(large, has_boxes=False, least_size=17)) == []

    def numbers(pdf):
        words = (word for page in pages_in(pdf) for t in page.texts for word in t.text.split())
        return {word for word in words if word.replace(".", "").isdigit()}

    assert numbers(large) == numbers(paper_pdf(chief_mate))


def test_a_paper_of_tables_has_no_poor_page():
    questions = (keelmark.generate(id, seed=1).question for id in ("waterplane", "inclining"))
    problems = (PaperProblem(f"Problem {n}: P", q, q.marks) for n, q in enumerate(questions, 1))
    paper = Paper(title="Quiz", student_id="1", problems=tuple(problems))
    assert list(page_faults(paper_pdf(paper))) == []
    large = replace(paper, problems=paper.problems[:1], is_large_print=True, page_size="Letter")
    assert list(page_faults(for_pen(large)[0], for_pen=True, least_size=17)) == []


@pytest.mark.parametrize("count", range(18, 28, 2))
def test_boxes_that_just_overflow_a_page_leave_none_nearly_empty(count):
    paper = of_parts(Part("", "", tuple(result(f"b{n}") for n in range(count))))
    assert list(page_faults(paper_pdf(paper))) == []


def test_the_check_finds_a_page_that_is_nearly_empty():
    short = paper_pdf(Paper(title="Quiz", student_id="1", problems=()))
    assert "page 2: only 1" in " ".join(page_faults(join_pdfs([short, short])))


def test_room_follows_its_part_and_suits_its_marks_and_the_result_follows_the_room():
    small = Part("a", "Find a.", (result("a"),), working_marks=1)
    large = Part("b", "Find b.", (result("b"),), working_marks=11)
    _, plan = for_pen(of_parts(small, large, free=True))
    in_order = sorted(plan.boxes, key=lambda box: (box.page, box.area.y))
    after_a = [box.cell for box in in_order].index("a") + 1
    (first, a), (*others, b) = in_order[:after_a], in_order[after_a:]
    assert (first.holds, a.cell, {r.holds for r in others}, b.cell) == ("room", "a", {"room"}, "b")
    assert sum(room.area.height for room in others) > 1.5 * first.area.height
    assert (first.page, others[-1].page) == (a.page, b.page)


def test_a_theory_part_has_its_prompt_once_and_ruled_room_and_a_sketch_has_clear_room():
    def page_of(sketch):
        box = Box("t", "Explain loll.", AnswerKind(lines=6, sketch=sketch), 4, "")
        (page,) = pages_in(paper_pdf(of_parts(Part("a", box.label, (box,)))))
        return page

    ruled, clear = page_of(False), page_of(True)
    assert [text.text for text in ruled.texts].count("Explain loll.") == 1
    assert len(ruled.rules) - len(clear.rules) >= 5
