"""`keelmark course`."""

from pathlib import Path

from keelmark.cli.options import Encoding
from keelmark.cli.output import list_files, say, say_list, warn_of
from problems.errors import Fault, InputError


def course(folder: Path, /, *, encoding: Encoding = None) -> None:
    """Add up a term's assignments, and write the gradebook as a workbook, a CSV file and a page.

    Parameters
    ----------
    folder
        The course's folder, which holds course.toml. The gradebook is written there.
    """
    from grader.course.course_file import COURSE_FILE
    from grader.course.folder import open_course
    from grader.course.gradebook.adding_up import add_up
    from grader.course.gradebook.falling_behind import falling_behind
    from grader.course.gradebook.files import CSV, HTML, XLSX, write_gradebook
    from grader.course.gradebook.words import percent
    from grader.render.plurals import counted, first_few

    folder = folder.parent if folder.name == COURSE_FILE and folder.is_file() else folder
    if not (folder / COURSE_FILE).is_file():
        message = (
            f'this is not a course: it has no {COURSE_FILE}. Start one with "keelmark teach", or '
            'write that file, with [[assignment]] and folder = "week-1" for each assignment.'
        )
        raise InputError(Fault(str(folder), message))
    book = add_up(open_course(folder), encoding=encoding)
    topics = write_gradebook(book)
    warn_of([*book.notes, *topics.notes])
    marked = sum(column.out_of is not None for column in book.columns)
    withdrawn = f", and {len(book.withdrawn)} withdrawn" if book.withdrawn else ""
    lines = [
        f"{counted(len(book.enrolled), 'student')}{withdrawn}",
        f"{counted(len(book.columns), 'assignment')}, {marked} marked",
    ]
    if book.mean_total is not None:
        lines.append(f"Mean total: {percent(book.mean_total)}")
    if behind := [row.student.shown for row, _ in falling_behind(book)]:
        lines.append(f"Falling behind: {first_few(behind)}")
    say_list(book.course.title, lines)
    say("")
    list_files(
        {
            folder / XLSX: "the marks, late work and topics",
            folder / CSV: "the marks, for other programs",
            folder / HTML: "the same as a page",
        }
    )
