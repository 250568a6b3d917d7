"""A plain report as a list of headings, paragraphs and tables, for `layouts/plain_report.typ`."""

from collections.abc import Collection, Iterable, Sequence
from typing import Any, Literal

from grader.render.pdf.paper import PAGE_SIZES, PageSize
from grader.render.pdf.pictures import picture_content
from grader.render.pdf.typesetting import typeset
from problems.picture import Picture

Block = dict[str, Any]
Entry = str | tuple[str, str]
"""A table's cell: its text, perhaps with a verdict to colour it by, or "total" for bold."""


def blocks_pdf(blocks: Iterable[Block], footer: str, size: PageSize, keyword: str = "") -> bytes:
    data = {"blocks": [*blocks], "footer": footer, "size": PAGE_SIZES[size], "keyword": keyword}
    return typeset("plain_report", data)


def cover(above: str, title: str, below: str) -> Block:
    return {"kind": "cover", "above": above, "title": title, "below": below}


def heading(text: str, beside: str = "", level: int = 2) -> Block:
    return {"kind": "heading", "text": text, "beside": beside, "level": level}


def paragraph(text: str, style: Literal["plain", "quiet", "lead"] = "plain") -> Block:
    """A `lead` stays with what follows it."""
    return {"kind": "paragraph", "text": text, "style": style}


def note(lead: str, text: str, verdict: str = "") -> Block:
    return {"kind": "note", "lead": lead, "text": text, "verdict": verdict}


def table(
    headings: Sequence[str],
    rows: Iterable[Sequence[Entry]],
    *,
    title: str = "",
    wide: int | Collection[int] = (),
) -> Block:
    """The `wide` columns hold words, and share the page's spare width. Others hold numbers.

    A column that is listed twice gets two shares.
    """
    cells = [[(cell, "") if isinstance(cell, str) else cell for cell in row] for row in rows]
    return {
        "kind": "table",
        "title": title,
        "headings": headings,
        "rows": cells,
        "columns": len(headings or cells[0]),
        "wide": [wide] if isinstance(wide, int) else [*wide],
    }


def picture(one: Picture) -> Block:
    return {"kind": "picture", **picture_content(one)}


def bars(counts: Sequence[int], labels: Sequence[str], caption: str) -> Block:
    return {"kind": "bars", "counts": counts, "labels": labels, "caption": caption}


def percent(share: float, decimals: int = 0) -> str:
    return f"{100 * share:.{decimals}f}\xa0%"
