"""Sections as one book, with a cover, contents, bookmarks and one run of page numbers."""

from collections.abc import Iterator, Sequence
from io import BytesIO
from itertools import groupby
from typing import TYPE_CHECKING, Any, NamedTuple

from grader.render.document import Block, Heading, Table
from grader.render.pdf.drawer import TypstDrawer, document_pdf
from grader.render.pdf.paper import PAGE_SIZES, PageSize
from grader.render.pdf.typesetting import typeset

if TYPE_CHECKING:
    from pypdf import PageObject

_MOST_COLUMNS = 9
_FOOT_MARGINS = (18, 12, 24, 32)
"""In millimetres. Each is tried until the last page is not nearly empty."""
_TOP_OF_PAGE, _LEAST_FILLED = 0.2, 0.35


class Section(NamedTuple):
    title: str
    content: bytes | Sequence[Block]
    """A PDF keeps its own pages. Blocks go on from those of the section before."""
    is_minor: bool = False
    """It belongs to the section before it."""


class _Start(NamedTuple):
    section: Section
    page: int
    """From 0, after the cover."""
    depth: float = 0
    """How far down that page, as a share of its height."""


def bound(cover: Sequence[Block], sections: Sequence[Section], title: str, size: PageSize) -> bytes:
    from pypdf import PdfWriter
    from pypdf.generic import Fit

    pages: list[PageObject] = []
    starts: list[_Start] = []
    for own_pages, own_starts in _runs(sections, size):
        starts += (start._replace(page=len(pages) + start.page) for start in own_starts)
        pages += own_pages

    def front(length: int) -> "list[PageObject]":
        rows = [
            (
                f"\u2003{section.title}" if section.is_minor else section.title,
                str(length + page + 1),
            )
            for section, page, _ in starts
        ]
        contents = (Heading("Contents"), Table((), rows, wide=(0,)))
        return _pages(document_pdf([*cover, *contents], "", size))

    writer, parent = PdfWriter(), None
    for page in front(len(front(1))):
        writer.add_page(page)
    first = len(writer.pages)
    heads = [
        (_running_head(starts, at), first + at + 1, *map(float, page.mediabox.upper_right))
        for at, page in enumerate(pages)
    ]
    for page, overlay in zip(pages, _pages(typeset("running_heads", heads)), strict=True):
        added = writer.add_page(page)
        added.merge_page(overlay)
        added.compress_content_streams()
    for section, at, depth in starts:
        height = (1 - depth) * float(pages[at].mediabox.height)
        under = parent if section.is_minor else None
        bookmark = writer.add_outline_item(
            title=section.title, page_number=first + at, parent=under, fit=Fit.xyz(top=height)
        )
        parent = under or bookmark
    writer.add_metadata({"/Title": title})
    writer.compress_identical_objects()
    writer.write(output := BytesIO())
    return output.getvalue()


def _pages(pdf: bytes) -> "list[PageObject]":
    from pypdf import PdfReader

    return list(PdfReader(BytesIO(pdf)).pages)


def _runs(
    sections: Sequence[Section], size: PageSize
) -> "Iterator[tuple[list[PageObject], list[_Start]]]":
    for is_pdf, run in groupby(sections, lambda section: isinstance(section.content, bytes)):
        if not is_pdf:
            yield _sharing_pages([*run], size)
            continue
        for section in run:
            assert isinstance(section.content, bytes)
            yield _pages(section.content), [_Start(section, 0)]


def _sharing_pages(
    sections: Sequence[Section], size: PageSize
) -> "tuple[list[PageObject], list[_Start]]":
    from pypdf import PdfReader

    drawer = TypstDrawer(_MOST_COLUMNS)
    drawn = [
        {"title": title, "is_minor": is_minor, "blocks": drawer.draw(content)}
        for title, content, is_minor in sections
        if not isinstance(content, bytes)
    ]
    tried = []
    for foot in _FOOT_MARGINS:
        data = {"size": PAGE_SIZES[size], "foot": foot, "sections": drawn}
        reader = PdfReader(BytesIO(typeset("sections", data)))
        *bookmarks, end = _flattened(reader.outline)
        height = float(reader.pages[0].mediabox.height)
        filled = 1 - float(end.top) / height
        tried.append((filled, reader, bookmarks))
        if filled >= _LEAST_FILLED or len(reader.pages) == 1:
            break
    else:
        _, reader, bookmarks = max(tried, key=lambda attempt: attempt[0])
    starts = [
        _Start(
            section,
            reader.get_destination_page_number(bookmark) or 0,
            1 - float(bookmark.top) / height,
        )
        for section, bookmark in zip(sections, bookmarks, strict=True)
    ]
    return list(reader.pages), starts


def _flattened(outline: Sequence[Any]) -> Iterator[Any]:
    for item in outline:
        yield from _flattened(item) if isinstance(item, list) else (item,)


def _running_head(starts: Sequence[_Start], page: int) -> str:
    """The main section that the page begins with."""
    begun = (start for start in starts if (start.page, start.depth) < (page, _TOP_OF_PAGE))
    return [start.section for start in begun if not start.section.is_minor][-1].title
