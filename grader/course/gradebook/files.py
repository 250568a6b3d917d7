"""The gradebook's three files."""

from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from grader.course.gradebook import blocks
from grader.course.gradebook.falling_behind import falling_behind
from grader.course.gradebook.marks import Gradebook
from grader.course.gradebook.tables import AUTHOR, gradebook_csv, gradebook_xlsx
from grader.course.gradebook.topics import Topics, topics_of
from grader.course.gradebook.words import day_in_words
from grader.files.atomic_write import write_bytes
from grader.files.folder_lock import locked
from grader.files.zips import open_zip, read_entry
from grader.render import document as doc
from grader.render.html.drawer import ReadingDrawer
from grader.render.html.frame import whole_page
from problems.errors import Fault, InputError, KeelmarkError
from problems.source.decoding import read_bytes

XLSX, CSV, HTML = "gradebook.xlsx", "gradebook.csv", "gradebook.html"
_OUR_PAGE = '<div class="gradebook">'
_OUR_COLUMN = b"on_class_list"
_MOST_UNFOLDED = 3


def gradebook_html(book: Gradebook, topics: Topics) -> bytes:
    title, drawer = f"{book.course.title}: gradebook", ReadingDrawer()
    notes: list[doc.Block] = [doc.Note("", n, "unreadable") for n in (*book.notes, *topics.notes)]
    if rest := notes[_MOST_UNFOLDED:]:
        notes[_MOST_UNFOLDED:] = [doc.Fold(f"{len(rest)} more", rest)]
    top: list[doc.Block] = [
        doc.Heading(title, level=1),
        doc.Paragraph(f"As it stood on {day_in_words(book.as_of)}.", "quiet"),
        *notes,
        *blocks.marks_table(book),
        *blocks.key(book),
        *(doc.Heading("Falling behind"), blocks.behind_table(falling_behind(book))),
    ]
    if topics.names:
        top += [doc.Heading("Topics"), blocks.topics_summary(topics), blocks.topics_table(topics)]
        top += [doc.Heading("Errors of principle that recur"), *blocks.errors_table(topics)]
    body = f"{_OUR_PAGE}{drawer.draw(top)}</div>"
    return whole_page(title, body, blocks.STYLESHEET).encode("utf-8", "replace")


MAKERS: dict[str, Callable[[Gradebook, Topics], bytes]] = {
    XLSX: gradebook_xlsx,
    CSV: lambda book, topics: gradebook_csv(book),
    HTML: gradebook_html,
}


def write_gradebook(book: Gradebook) -> Topics:
    """Into the course's folder. The workbook goes first, since it is the likeliest to be open."""
    course, topics = book.course, topics_of(book)
    files = {
        course.inside(course.folder / name): make(book, topics) for name, make in MAKERS.items()
    }
    with locked(course.folder):
        message = "the gradebook would replace this, which it did not make. Rename it or move it."
        if others := [path for path in files if path.is_file() and not _is_ours(path)]:
            raise InputError(*(Fault(str(path), message) for path in others))
        for path, content in files.items():
            write_bytes(path, content)
    return topics


def _is_ours(path: Path) -> bool:
    """A platform's export, or the instructor's own workbook, may well have the same name."""
    content = read_bytes(path, 1_000_000_000)
    if path.name != XLSX:
        return (_OUR_COLUMN if path.name == CSV else _OUR_PAGE.encode()) in content
    with suppress(KeelmarkError, KeyError), open_zip(content, str(path)) as archive:
        properties = read_entry(archive, archive.getinfo("docProps/core.xml"), str(path))
        return AUTHOR.encode() in properties
    return False
