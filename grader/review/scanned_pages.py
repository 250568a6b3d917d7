"""Every scanned page of a script, with each reading as a link by which to change it."""

from collections.abc import Iterator, Mapping

from grader.render.html.review_view import Exhibit, Link, Spot
from grader.render.numbering import printed_number
from grader.results.doubts import box_label, problem_doubts, unconfirmed_problems
from grader.results.marked_sheet import MarkedSheet
from grader.review.scan_exhibits import loose_exhibit, page_exhibit, page_label
from grader.scans.scanned_paper import ScannedBox
from grader.scans.scanned_script import ScannedScript

Links = Mapping[tuple[str, str], Link]
"""By problem and cell."""


def reading_link(sheet: MarkedSheet, box: ScannedBox, address: str, is_current: bool) -> Link:
    unread = box.confirmed is None and not (box.reading and box.reading.is_blank)
    text = box.standing_text or ("not read" if unread else "blank")
    return Link(box_label(sheet, box), address, text, is_current)


def scanned_pages(sheet: MarkedSheet, script: ScannedScript, links: Links) -> Iterator[Exhibit]:
    doubts = (doubt for problem in sheet.problems for doubt in problem_doubts(script, problem))
    in_doubt = {box.name for doubt in doubts for box in doubt.boxes}
    for paper in script.papers:
        for page in paper.pages:
            label, picture, spots = page_label(script, paper, page), paper.picture(page), []
            for key, link in links.items():
                if (box := script.boxes[key]).picture == picture:
                    shares = paper.plan.shares(box.place.area)
                    spots.append(Spot(link, shares, box.name in in_doubt))
            yield page_exhibit(label, picture)._replace(spots=spots)
            for copy in paper.other_work(page):
                yield page_exhibit(f"{label}: a copy that is not marked", paper.picture_of(copy))
    yield from map(loose_exhibit, script.loose_pages)


def unconfirmed_note(sheet: MarkedSheet) -> Iterator[str]:
    unconfirmed = unconfirmed_problems(sheet)
    if numbers := [printed_number(p.slot.id) for p in sheet.problems if p.slot.id in unconfirmed]:
        problems = f"{'problems' if numbers[1:] else 'problem'} {', '.join(numbers)}"
        yield (
            f"The readings of {problems} are not all confirmed. Until they are, the student gets "
            "no verdicts there. Those in doubt are outlined in orange."
        )
