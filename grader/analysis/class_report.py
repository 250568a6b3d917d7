"""The instructor's page about a whole class."""

from collections import Counter
from collections.abc import Iterator, Mapping

from grader.analysis.class_figures import ClassFigures, ScriptList
from grader.analysis.class_tally import tally_class, tally_written
from grader.analysis.summary import StudentSummary
from grader.exams.manifest import Manifest
from grader.render import document as doc
from grader.render.html.drawer import ReadingDrawer
from grader.render.html.frame import whole_page
from grader.results.attention import EVIDENCE_HEADINGS, Attention, attention
from grader.results.record import Results
from problems.numbers import show_marks

_MOST_LINKED = 500
_MOST_UNFOLDED = 10
_MOST_EVIDENCE = 8


def class_report(
    manifest: Manifest, results: Results, summaries: Mapping[str, StudentSummary]
) -> str:
    """`summaries` has one for each student whose sheet counts."""
    figures = ClassFigures(results, tally_class(manifest, results, summaries))
    title = f"{results.title}: class report"
    blocks: list[doc.Block] = [doc.Heading(title, level=1), _counts(figures)]
    if manifest.exam.course:
        blocks.insert(0, doc.Paragraph(manifest.exam.course, "quiet"))
    blocks += [doc.Heading("Needs your eye"), *_attention(results)]
    if roll := [*figures.roll(lambda record: record.shown)]:
        blocks += [doc.Heading("Students without a marked script"), *roll]
    if figures.marked:
        out_of = f"out of {show_marks(results.out_of)}"
        blocks += [doc.Heading("Spread of marks", out_of), *figures.spread_of_marks()]
    if choices := [*figures.choices()]:
        blocks += [doc.Heading("Choice of problems"), *choices]
    if written := tally_written(manifest, results, summaries):
        blocks += [doc.Heading("Parts marked by a person"), figures.written_parts(written)]
    if figures.problems:
        blocks.append(doc.Heading("Facility and discrimination"))
        blocks += figures.facility_and_discrimination()
        blocks += [doc.Heading("Commonest mistakes"), *figures.commonest_mistakes()]
        if slips := [*figures.slips()]:
            blocks += [doc.Heading("Slips"), *slips]
        blocks += [doc.Heading("Where students first went wrong"), *figures.first_slips()]
    blocks += map(_panel, figures.lists)
    return whole_page(title, ReadingDrawer().draw(blocks))


def _counts(figures: ClassFigures) -> doc.Tiles:
    statuses: Counter[str] = Counter(record.status for record in figures.results.students)
    del statuses["graded"]
    tiles = [(figures.everyone, "marked")]
    if by_hand := statuses.pop("by_hand", 0):
        tiles.append((doc.Span(str(by_hand)), "of them by hand"))
    tiles += [(linked, name[0].lower() + name[1:]) for name, _, _, linked in figures.standings]
    tiles += [(doc.Span(str(count)), status) for status, count in statuses.items()]
    return doc.Tiles(tiles)


def _attention(results: Results) -> Iterator[doc.Block]:
    kinds: dict[str, list[Attention]] = {}
    for item in attention(results):
        kinds.setdefault(item.kind, []).append(item)
    for kind, items in kinds.items():
        blocks: list[doc.Block] = [doc.Bullets([*map(_sentence, items)])]
        if any(item.evidence for item in items):
            blocks = [block for item in items for block in _with_evidence(item)]
        yield doc.Fold(f"{kind} ({len(items)})", blocks, len(items) <= _MOST_UNFOLDED)
    if kinds:
        how = 'Settle these in review. Open it from the app, or with "keelmark exam review".'
        yield doc.Paragraph(how, "quiet")
    else:
        yield doc.Paragraph("Nothing.")


def _sentence(item: Attention) -> doc.Words:
    detail = f": {item.detail}" if item.subject and item.detail else item.detail
    return [doc.Span(item.subject, "name", item.page), doc.Span(detail)]


def _with_evidence(item: Attention) -> Iterator[doc.Block]:
    yield doc.Paragraph(_sentence(item))
    if rows := item.evidence[:_MOST_EVIDENCE]:
        yield doc.Table(EVIDENCE_HEADINGS, rows, wide=(0,))
    if more := len(item.evidence) - len(rows):
        yield doc.Paragraph(f"And {more} more, which grades.xlsx lists.", "quiet")


def _panel(behind: ScriptList) -> doc.Panel:
    """The lowest marks first."""
    rows = []
    for record, score in sorted(behind.scripts, key=lambda script: script[1] or 0)[:_MOST_LINKED]:
        page = record.feedback + behind.place if record.feedback else ""
        marks = "–" if score is None else show_marks(score)
        rows.append((doc.Cell([doc.Span(record.shown, "name", page)]), marks))
    blocks: list[doc.Block] = [doc.Table((), rows, wide=(0,))]
    if more := len(behind.scripts) - len(rows):
        blocks.append(doc.Paragraph(f"And {more} more."))
    return doc.Panel(behind.title, blocks, behind.anchor)
