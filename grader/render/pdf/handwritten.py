"""A paper to be written on with a pen, and the plan by which its scans are read."""

import json
from collections.abc import Iterator, Sequence
from dataclasses import replace
from hashlib import sha256
from typing import Any, Literal, NamedTuple

from grader.render.pdf.content import paper_content
from grader.render.pdf.drawer import Content
from grader.render.pdf.page_codes import SIDE, PageCode, corners
from grader.render.pdf.paper import MILLIMETRES, Paper
from grader.render.pdf.pen_boxes import Holds
from grader.render.pdf.typesetting import query, typeset
from problems.question import WORKING
from problems.source.document import Model


class Rectangle(NamedTuple):
    """In millimetres from the top left of the page."""

    x: float
    y: float
    width: float
    height: float

    def grown(self, across: float, down: float | None = None) -> "Rectangle":
        down = across if down is None else down
        x, y, width, height = self
        return Rectangle(x - across, y - down, width + 2 * across, height + 2 * down)

    def overlaps(self, other: "Rectangle") -> bool:
        across = self.x < other.x + other.width and other.x < self.x + self.width
        return across and self.y < other.y + other.height and other.y < self.y + self.height


class BoxPlace(Model):
    problem: str
    cell: str
    page: int
    area: Rectangle
    holds: Holds
    ticks: dict[str, Rectangle]
    """By the answer that each gives: yes or no, a side, or an option's letter."""

    @property
    def key(self) -> str:
        return f"{self.problem}:{self.cell}"


class Plan(Model):
    format: Literal[1, 2] = 1
    """2 where there are rooms for free working."""
    student: str
    width: float
    height: float
    pages: int
    boxes: tuple[BoxPlace, ...]

    def on_page(self, page: int) -> list[BoxPlace]:
        return [box for box in self.boxes if box.page == page]

    def shares(self, area: Rectangle) -> list[float]:
        """Of the page's width and height."""
        return [
            part / whole for part, whole in zip(area, (self.width, self.height) * 2, strict=True)
        ]


def paper_key(paper: Paper, exam_id: str) -> str:
    """Names the paper in its codes. It is made of what is printed, so it gives nothing away, and
    a paper that is reissued in other words is not read by the old one's plan."""
    problems = (replace(p, question=replace(p.question, figure=None)) for p in paper.problems)
    printed = paper_content(replace(paper, problems=tuple(problems)), pen={})
    return sha256(json.dumps([exam_id, printed]).encode("ascii")).hexdigest()[:10]


def handwritten_paper(
    paper: Paper, exam_id: str, problems: Sequence[str], key: str
) -> tuple[bytes, Plan]:
    """`problems` are the numbers of the paper's problems. The pages are even in number."""
    width, height = MILLIMETRES[paper.page_size]
    pen: Content = {"codes": [], "corners": corners(width, height), "side": SIDE}
    data = {"paper": paper_content(paper, pen=pen)}
    *spots, end = query("papers", data, "<spot>")
    pen["codes"] = [
        [PageCode(exam_id, key, page, corner).svg() for corner in range(4)]
        for page in range(1, end["page"] + 1)
    ]
    boxes = tuple(_places(spots, problems))
    plan = Plan(
        format=2 if any(box.holds == "room" for box in boxes) else 1,
        student=paper.student_id,
        width=width,
        height=height,
        pages=end["page"],
        boxes=boxes,
    )
    return typeset("papers", data), plan


def _places(spots: Sequence[dict[str, Any]], problems: Sequence[str]) -> Iterator[BoxPlace]:
    """Each problem begins with a spot; each box, tick and room has one at two opposite corners."""
    boxes: dict[tuple[str, str], dict[str, Any]] = {}
    ticks: dict[tuple[str, str], dict[str, Rectangle]] = {}
    rooms: list[BoxPlace] = []
    waiting, numbers, problem = iter(spots), iter(problems), ""
    for spot in waiting:
        if "cell" not in spot:
            problem = next(numbers)
            continue
        far, key = next(waiting), (problem, spot["cell"])
        sizes = spot["x"], spot["y"], far["x"] - spot["x"], far["y"] - spot["y"]
        area = Rectangle(*(round(size, 2) for size in sizes))
        if "tick" in spot:
            ticks.setdefault(key, {})[spot["tick"]] = area
        elif spot["holds"] == "room":
            cell, page = f"{WORKING}-{len(rooms) + 1}", spot["page"]
            rooms.append(
                BoxPlace(problem=problem, cell=cell, page=page, area=area, holds="room", ticks={})
            )
        else:
            boxes[key] = {"page": spot["page"], "area": area, "holds": spot["holds"]}
    for key, box in boxes.items():
        yield BoxPlace(problem=key[0], cell=key[1], ticks=ticks.get(key, {}), **box)
    yield from rooms
