"""Each assignment's review, kept open in memory. No lock is held between one use and the next."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import NamedTuple

from grader.course.kept import stamp
from grader.exams.manifest import MANIFEST
from grader.files.atomic_write import never_remade
from grader.files.folder_lock import locked
from grader.files.reach import is_in_reach, refuse_links_out
from grader.files.workers import Stage, quietly
from grader.grading.last_run import has_outcomes
from grader.grading.marked_class import MarkedClass, reopened
from grader.platforms.mail.log_places import upgrade_log
from grader.results import folder as layout
from grader.results.sources import SOURCES, load_sources
from grader.review.desk import Desk
from problems.errors import InputError


class _Kept(NamedTuple):
    desk: Desk
    state: object
    """Of the files that it rests on."""


class ReviewDesks:
    """For one thread at a time."""

    def __init__(self) -> None:
        self._kept: dict[Path, _Kept] = {}

    def is_slow_to_open(self, results: Path) -> bool:
        """Whether every record must be read, as after an upgrade."""
        return self._unchanged(results) is None and not has_outcomes(results)

    @contextmanager
    def using(self, results: Path, *, to_decide: bool = False) -> Iterator[Desk]:
        """After a failure that has changed any file, the next use opens the results again."""
        with locked(results):
            if (desk := self._unchanged(results)) is None:
                self._kept.pop(results, None)
                desk = open_desk(results)
                self._keep(desk)
            elif to_decide:
                _refuse_links_out(results, desk.marked.exam_folder, *desk.marked.submissions)
            with never_remade(desk.marked.exam_folder):
                yield desk
            if to_decide:
                self._keep(desk)

    def _keep(self, desk: Desk) -> None:
        self._kept[desk.marked.folder] = _Kept(desk, _state(desk.marked))

    def _unchanged(self, results: Path) -> Desk | None:
        with suppress(InputError, OSError):  # The exam's folder has gone.
            if (kept := self._kept.get(results)) and kept.state == _state(kept.desk.marked):
                return kept.desk
        return None


def open_desk(results: Path, stage: Stage = quietly) -> Desk:
    sources = load_sources(results)
    named = [sources.exam_folder, *sources.present] if sources else []
    _refuse_links_out(results, results.with_name("exam"), *named)
    upgrade_log(results)
    with reopened(results, stage) as marked:
        return Desk(marked)


def _refuse_links_out(*folders: Path) -> None:
    for folder in filter(is_in_reach, dict.fromkeys(folders)):
        refuse_links_out(folder)


def _state(marked: MarkedClass) -> object:
    """The instructor's folder holds the manifest, the overrides and the decisions on scans."""
    own = [marked.folder / name for name in (layout.RESULTS_JSON, layout.UNFINISHED, SOURCES)]
    instructors = sorted((marked.exam_folder / MANIFEST.parent).iterdir())
    return stamp([*own, *instructors, *marked.submissions])
