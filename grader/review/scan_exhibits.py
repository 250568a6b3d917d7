"""What the review page shows of a scanned script."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from grader.marking.rules import Verdict
from grader.render.html.review_view import Exhibit
from grader.render.numbering import printed_number
from grader.results.doubts import Doubt, box_label, boxes_in_words, draft_of, marked_cell
from grader.results.marked_sheet import MarkedSheet
from grader.scans import extra
from grader.scans.records import Flag
from grader.scans.scanned_paper import ScannedBox, ScannedPaper
from grader.scans.scanned_script import LoosePage, ScannedScript

RIVAL_KEYS = "abcdefghi"
"""For the copies of a page, or the papers of a student."""
_WHY: dict[Flag, str] = {
    "faint": "The writing is faint.",
    "crossed_out": "Something seems to be crossed out.",
    "spills": "Ink runs out of the box.",
    "ticks": "The ticks are unclear.",
    "misplaced": "The box was not found in its place.",
    "unread": "There was no model to read it.",
    "unsure": "The reading is unsure.",
    "words": "A word is always read by a person.",
}


def doubt_exhibits(sheet: MarkedSheet, script: ScannedScript, doubt: Doubt) -> Iterator[Exhibit]:
    page, paper = doubt.page, doubt.paper
    where = page_label(script, paper, page)
    if doubt.matter == "twice":
        yield from _copies(paper, page, where)
    elif doubt.matter == "paper":
        yield from _rival_papers(sheet, script, doubt.problem)
    elif doubt.matter == "no_working":
        found = f"The room for the working of problem {printed_number(doubt.problem)} seems empty."
        yield Exhibit("Found", f"{found} Without working, results earn only their own marks.")
        yield from missing_rooms(doubt.boxes)
        yield from _pages_with(script, doubt.boxes)
        yield from _other_pages(script, doubt)
    elif page not in paper.pages:
        yield Exhibit("Found", f"{where} is not among the scans. Best scan it, and grade again.")
        wanted = box_label(sheet, doubt.boxes[0]) if doubt.matter == "box" else doubt.how_many
        yield Exhibit("Wanted", wanted, is_main=True)
        yield from map(loose_exhibit, script.loose_pages)
    elif doubt.matter == "blank":
        yield Exhibit("Found", f"{where} has {doubt.how_many} with no writing, outlined here.")
        yield from _pages_with(script, doubt.boxes)
        yield from _other_pages(script, doubt)
    else:
        if doubt.matter == "box":
            yield from reading_exhibits(sheet, doubt.boxes[0])
        else:
            yield from _crops(doubt)
        key = "" if doubt.boxes[0].place.holds == "word" else "p"  # There a letter is text.
        pages = *_pages_with(script, doubt.boxes), *_other_pages(script, doubt)
        yield from (exhibit._replace(key=key) for exhibit in pages)


def missing_rooms(rooms: Sequence[ScannedBox]) -> Iterator[Exhibit]:
    for page in sorted({room.place.page for room in rooms if room.reading is None}):
        yield Exhibit(
            "Missing", f"Page {page} is not among the scans. Best scan it, and grade again."
        )


def reading_exhibits(sheet: MarkedSheet, box: ScannedBox) -> Iterator[Exhibit]:
    if box.picture:
        yield _crop(box_label(sheet, box), box.picture, box)
    else:
        yield Exhibit("On a page that is missing", box_label(sheet, box), is_main=True)
    yield Exhibit("The reading", _why(sheet, box))


def working_exhibits(script: ScannedScript, problem: str, cell: str) -> Iterator[Exhibit]:
    """For a case that is not about the reading: the box as it was written, and the working."""
    box = script.boxes.get((problem, cell))
    if box and box.picture:
        yield _crop("On the paper", box.picture, box)
    pages = [
        page_exhibit(page_label(script, paper, page), paper.picture(page))
        for paper in script.papers
        for page in paper.pages_of(problem)
    ]
    pages += map(loose_exhibit, script.loose_pages)
    yield from (exhibit._replace(key="p") for exhibit in pages)


def page_label(script: ScannedScript, paper: ScannedPaper, page: int) -> str:
    return f"Page {page} of {paper.name}" if script.papers[1:] else f"Page {page}"


def page_exhibit(
    label: str, page: Path, boxes: Sequence[ScannedBox] = (), turns: int = 0
) -> Exhibit:
    extra.require()
    from grader.scans.review_images import whole_page

    return Exhibit(label, image=whole_page(page, [box.place.area for box in boxes], turns))


def loose_exhibit(page: LoosePage) -> Exhibit:
    return page_exhibit("A loose page", page.picture, turns=page.turns)._replace(turnable=page.id)


def _crop(label: str, page: Path, box: ScannedBox) -> Exhibit:
    extra.require()
    from grader.scans.review_images import crop

    return Exhibit(label, image=crop(page, box.place), is_main=True)


def _crops(doubt: Doubt) -> Iterator[Exhibit]:
    extra.require()
    from grader.scans.review_images import crops_beside_readings

    unsure = (
        f"In problem {printed_number(doubt.problem)}, {doubt.how_many} were read with some doubt."
    )
    bearing = f"What problem {printed_number(doubt.problem)} loses also rests on {doubt.how_many}."
    yield Exhibit("Found", unsure if doubt.matter == "unsure" else bearing)
    read = [(box.picture, box.place, box.text) for box in doubt.boxes if box.picture]
    yield Exhibit("Written, and read", image=crops_beside_readings(read), is_main=True)


def _pages_with(script: ScannedScript, boxes: Sequence[ScannedBox]) -> Iterator[Exhibit]:
    for paper in script.papers:
        for page in paper.pages:
            if here := [box for box in boxes if box.picture == paper.picture(page)]:
                yield page_exhibit(page_label(script, paper, page), paper.picture(page), here)


def _other_pages(script: ScannedScript, doubt: Doubt) -> Iterator[Exhibit]:
    """Where else the problem is written on: an answer may stand there, outside its box."""
    shown = {box.picture for box in doubt.boxes}
    for paper in script.papers:
        for page in paper.pages_of(doubt.problem):
            if paper.pages[page].has_ink and paper.picture(page) not in shown:
                yield page_exhibit(page_label(script, paper, page), paper.picture(page))
    yield from map(loose_exhibit, script.loose_pages)


def _copies(paper: ScannedPaper, page: int, where: str) -> Iterator[Exhibit]:
    extra.require()
    from grader.scans.review_images import crops_beside_readings, differences

    copies, (boxes, squares) = paper.copies(page), paper.differences(page)
    what = [boxes_in_words(len(boxes))] if boxes else []
    what += ["the writing outside the boxes"] if squares else []
    found = f"{where} was scanned more than once. The copies may differ in {' and in '.join(what)}"
    yield Exhibit("Found", f"{found}, as marked in red.")
    names = [f"Copy {key.upper()}" for key in RIVAL_KEYS]
    if boxes:
        read = [(paper.picture_of(c), box, c.boxes[box.key].text) for c in copies for box in boxes]
        image = crops_beside_readings(read, headings=names[: len(copies)])
        yield Exhibit("Written, and read", image=image, is_main=True)
    for name, copy in zip(names, copies, strict=False):
        image = differences(paper.picture_of(copy), [b.area for b in boxes], squares)
        yield Exhibit(name, image=image, column=name)


def _rival_papers(sheet: MarkedSheet, script: ScannedScript, problem: str) -> Iterator[Exhibit]:
    heading = sheet.problem(problem).heading
    yield Exhibit(f"This student used {len(script.papers)} papers", heading, is_main=True)
    rows = []
    for paper in script.papers:
        boxes, pages = paper.boxes_of(problem), paper.pages_of(problem)
        listed = ", ".join(map(str, pages)) or "none"
        rows.append(
            (paper.name.capitalize(), f"{paper.written_boxes(problem)} of {len(boxes)}", listed)
        )
        for page in pages:
            exhibit = page_exhibit(page_label(script, paper, page), paper.picture(page))
            yield exhibit._replace(column=paper.key)
    yield Exhibit("Found", table=[("Paper", "Boxes written in", "Pages scanned"), *rows])


def _why(sheet: MarkedSheet, box: ScannedBox) -> str:
    verdict, side = marked_cell(sheet, box).verdict, box.ticked_side
    reasons = [_WHY[flag] for flag in box.reading.flags] if box.reading else []
    if draft_of(sheet, box) and verdict is Verdict.WRONG:
        reasons.insert(0, "As it is read, it costs marks.")
    why = " ".join(reasons) or "Marks rest on this reading."
    if box.confirmed is not None:
        why = f"A person has read it as {box.confirmed or 'blank'}."
    return f"{why} The tick, {side}, stands unless you type a side." if side else why
