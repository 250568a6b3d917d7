"""Several PDFs as one book, with a cover, contents, bookmarks and one run of page numbers."""

from collections.abc import Sequence
from io import BytesIO
from typing import NamedTuple

from grader.render.document import Block, Heading, Table
from grader.render.pdf.drawer import document_pdf
from grader.render.pdf.paper import PageSize
from grader.render.pdf.typesetting import typeset


class Section(NamedTuple):
    title: str
    pdf: bytes
    is_minor: bool = False
    """It belongs to the section before it."""


def bound(cover: Sequence[Block], sections: Sequence[Section], title: str, size: PageSize) -> bytes:
    from pypdf import PdfReader, PdfWriter

    readers = [PdfReader(BytesIO(section.pdf)) for section in sections]

    def front(own_pages: int) -> PdfReader:
        rows: list[tuple[str, str]] = []
        page = own_pages + 1
        for section, reader in zip(sections, readers, strict=True):
            rows.append(
                (f"\u2003{section.title}" if section.is_minor else section.title, str(page))
            )
            page += len(reader.pages)
        contents = (Heading("Contents"), Table((), rows, wide=(0,)))
        return PdfReader(BytesIO(document_pdf([*cover, *contents], "", size)))

    writer, heads, parent = PdfWriter(), [], None
    for page in front(len(front(1).pages)).pages:
        writer.add_page(page)
    first = len(writer.pages)
    for section, reader in zip(sections, readers, strict=True):
        start = len(writer.pages)
        for page in reader.pages:
            writer.add_page(page)
            box = page.mediabox
            heads.append((section.title, len(writer.pages), float(box.width), float(box.height)))
        bookmark = writer.add_outline_item(
            title=section.title, page_number=start, parent=parent if section.is_minor else None
        )
        parent = parent if section.is_minor else bookmark
    overlays = PdfReader(BytesIO(typeset("running_heads", heads))).pages
    for page, overlay in zip(writer.pages[first:], overlays, strict=True):
        page.merge_page(overlay)
        page.compress_content_streams()
    writer.add_metadata({"/Title": title})
    writer.compress_identical_objects()
    writer.write(output := BytesIO())
    return output.getvalue()
