"""Reads many files' pages on several cores.

The work is done by threads, which share one copy of the model; the libraries that take the time
let them run side by side.
"""

import os
from collections import deque
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import AbstractContextManager
from functools import cache, partial
from itertools import groupby
from pathlib import Path
from typing import IO

import cv2

from grader.files.workers import Progress
from grader.intake.gathering import reason_of
from grader.scans.reading.page_images import Grey, open_pages
from grader.scans.reading.page_reader import PageReader
from grader.scans.reading.recogniser import Recogniser
from grader.scans.records import FileReading, PageReading, load_reading, save_reading
from problems.errors import InputError

MOST_THREADS = 8
"""Each needs about 90 MB."""
_PAGES_BETWEEN_SAVES = 25
_Job = Callable[[], list[PageReading]]


def read_files(
    exam_folder: Path,
    exam_id: str,
    names: Mapping[str, str],
    opened: Callable[[str], AbstractContextManager[IO[bytes]]],
    find_model: Callable[[], Path | None],
    workers: int | None,
    progress: Progress,
) -> dict[str, FileReading | str]:
    """Files go by their digests. A run that is stopped is taken up where it had got to."""
    cv2.setNumThreads(1)

    @cache
    def reader() -> PageReader:
        """Not until there is a page to read, since the model may have to be downloaded."""
        model = find_model()
        return PageReader(exam_folder, exam_id, Recogniser(model) if model else None)

    def is_done(page: PageReading) -> bool:
        return page.status != "refused" and not (page.wants_a_model and reader().recogniser)

    read: dict[str, FileReading | str] = {}
    totals: dict[str, int] = {}
    pages: dict[str, dict[int, list[PageReading]]] = {}
    for digest, name in names.items():
        try:
            with opened(digest) as file, open_pages(file, name) as found:
                totals[digest] = found.total
        except InputError as error:
            read[digest] = reason_of(error)
            continue
        kept = load_reading(exam_folder, digest, exam_id)
        by_place = groupby(kept.pages if kept else (), lambda page: page.place_in_file)
        pictures = {place: list(shown) for place, shown in by_place}
        pages[digest] = {at: shown for at, shown in pictures.items() if all(map(is_done, shown))}

    def jobs() -> Iterator[_Job]:
        for digest, total in totals.items():
            with opened(digest) as file, open_pages(file, names[digest]) as found:
                for place in [n for n in range(1, total + 1) if n not in pages[digest]]:
                    id = f"{digest}-{place}"
                    try:
                        picture = found.picture(place - 1)
                    except Exception as error:  # One bad page must not stop the pile.
                        yield partial(_refused, id, error)
                    else:
                        yield partial(_read_page, reader(), id, picture)

    def so_far(digest: str) -> FileReading:
        in_order = tuple(page for _, shown in sorted(pages[digest].items()) for page in shown)
        return FileReading(exam=exam_id, total=totals[digest], pages=in_order)

    waiting = sum(totals.values()) - sum(map(len, pages.values()))
    threads = workers or min(os.cpu_count() or 1, MOST_THREADS)
    for done, shown in enumerate(_in_threads(jobs(), threads), 1):
        digest = shown[0].id.partition("-")[0]
        pages[digest][shown[0].place_in_file] = shown
        if len(pages[digest]) == totals[digest] or done % _PAGES_BETWEEN_SAVES == 0:
            save_reading(exam_folder, digest, so_far(digest))
        progress(done, waiting)
    return read | {digest: so_far(digest) for digest in totals}


def _in_threads(jobs: Iterator[_Job], count: int) -> Iterator[list[PageReading]]:
    """Only a few pictures wait at a time."""
    waiting: deque[Future[list[PageReading]]] = deque()
    with ThreadPoolExecutor(count) as pool:
        for job in jobs:
            waiting.append(pool.submit(job))
            if len(waiting) > count + 2:
                yield waiting.popleft().result()
        yield from (future.result() for future in waiting)


def _read_page(reader: PageReader, id: str, picture: Grey) -> list[PageReading]:
    try:
        return reader.read(id, picture)
    except Exception as error:  # Nor must a fault of ours.
        return _refused(id, error)


def _refused(id: str, error: Exception) -> list[PageReading]:
    reason = f"It cannot be read ({' '.join(str(error).split())[:200]}). Scan it again."
    if isinstance(error, InputError):
        reason = reason_of(error)
    return [PageReading(id=id, status="refused", reason=reason)]
