"""The PDFs of papers and solutions, and a figure as a picture."""

from collections.abc import Iterable, Iterator, Sequence

from grader.render.pdf.content import paper_content, solutions_content
from grader.render.pdf.paper import PAGE_SIZES, Paper
from grader.render.pdf.typesetting import join_pdfs, page_count, page_images, typeset
from grader.render.svg import svg
from problems.drawing import Drawing
from problems.solution import Solution


def paper_pdf(paper: Paper) -> bytes:
    return typeset("papers", {"paper": paper_content(paper)})


def solutions_pdf(paper: Paper, solutions: Sequence[Solution]) -> bytes:
    """`solutions` has one for each of the paper's problems, in order."""
    return typeset("solutions", {"paper": solutions_content(paper, solutions)})


def all_papers_pdf(papers: Iterable[tuple[str, bytes]], like: Paper) -> bytes:
    """For printing on both sides: each paper starts on a new leaf.

    Takes each student's id and PDF as they come. Blank pages are set `like` any one paper.
    """
    blank = {
        "title": like.title,
        "size": PAGE_SIZES[like.page_size],
        "blank": like.words("blank_page"),
    }

    def leaves() -> Iterator[bytes]:
        for id, pdf in papers:
            yield pdf
            if page_count(pdf) % 2:
                yield typeset("blank", {**blank, "id": id})

    return join_pdfs(leaves())


def figure_png(drawing: Drawing) -> bytes:
    """On white, with two pixels for each one of the drawing's SVG."""
    return figure_pngs([drawing])[0]


def figure_pngs(drawings: Sequence[Drawing]) -> list[bytes]:
    """In one run, since Typst forgets the last paper's layout after ten."""
    return page_images("figure", [svg(drawing) for drawing in drawings]) if drawings else []
