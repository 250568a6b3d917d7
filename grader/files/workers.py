"""Work on a big class shared among the cores, with the results in the order that one core gives."""

import gc
import os
import signal
import sys
import threading
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager, nullcontext
from typing import TYPE_CHECKING, Any, TypeVar

from grader.files.plain_warnings import print_warnings_plainly
from problems.errors import KeelmarkError

if TYPE_CHECKING:
    from concurrent.futures import Future

Job = TypeVar("Job")
Result = TypeVar("Result")
Progress = Callable[[int, int], None]
"""Takes the work done and the work in all."""
Stage = Callable[[str], AbstractContextManager[Progress]]
"""Shows the progress of the work that it names."""

MOST_WORKERS = 16
_LARGEST_BATCH = 25
_OBJECTS_BETWEEN_SWEEPS = 30_000

_work: Callable[[Any], Any]


def no_progress(done: int, total: int) -> None:
    pass


def quietly(task: str) -> AbstractContextManager[Progress]:
    return nullcontext(no_progress)


def share_out(
    work: Callable[[Job], Result],
    jobs: Sequence[Job],
    *,
    jobs_worth_a_worker: int,
    workers: int | None = None,
    progress: Progress = no_progress,
) -> Iterator[Result]:
    """`work` is pickled once for each worker. `workers` overrules the choice of how many."""
    count = workers or min(_cores(), MOST_WORKERS, len(jobs) // jobs_worth_a_worker)
    results = _in_workers(work, jobs, count) if count > 1 and jobs else map(work, jobs)
    for done, result in enumerate(results, 1):
        progress(done, len(jobs))
        yield result


@contextmanager
def seldom_sweeping() -> Iterator[None]:
    """Sweeping for cycles as Python likes takes a tenth of the time of a big class."""
    before = gc.get_threshold()
    gc.set_threshold(_OBJECTS_BETWEEN_SWEEPS)
    try:
        yield
    finally:
        gc.set_threshold(*before)


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _in_workers(work: Callable[[Job], Result], jobs: Sequence[Job], count: int) -> Iterator[Result]:
    from concurrent.futures import BrokenExecutor, ProcessPoolExecutor
    from multiprocessing import get_context

    size = max(1, min(_LARGEST_BATCH, len(jobs) // (4 * count)))
    # Spawned everywhere: Windows has no other way, and a fork would copy typst's threads badly.
    pool = ProcessPoolExecutor(count, get_context("spawn"), _start_worker, (work,))
    waiting: deque[Future[list[Result]]] = deque()
    try:
        for start in range(0, len(jobs), size):
            with _interrupts_held():
                waiting.append(pool.submit(_run_batch, jobs[start : start + size]))
            if len(waiting) > 4 * count:
                yield from waiting.popleft().result()
        while waiting:
            yield from waiting.popleft().result()
    except BrokenExecutor:
        message = "a worker was stopped, perhaps for want of memory. Run again with --workers 1."
        raise KeelmarkError(message) from None
    finally:
        pool.shutdown(cancel_futures=True)


@contextmanager
def _interrupts_held() -> Iterator[None]:
    """A worker started meanwhile inherits this, so Ctrl-C cannot reach it while it imports."""
    if sys.platform == "win32":
        from ctypes import windll

        # Windows cannot hold it back, so a Ctrl-C in this moment must be pressed again.
        windll.kernel32.SetConsoleCtrlHandler(None, True)
        try:
            yield
        finally:
            windll.kernel32.SetConsoleCtrlHandler(None, False)
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _start_worker(work: Callable[[Any], Any]) -> None:
    global _work
    _work = work
    print_warnings_plainly()
    as_child_process()


def as_child_process() -> None:
    gc.freeze()
    gc.set_threshold(_OBJECTS_BETWEEN_SWEEPS)
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the parent's to answer.
    threading.Thread(target=_end_with_parent, daemon=True).start()


def _end_with_parent() -> None:
    """A worker that outlived a killed run would go on writing beside the next one."""
    from multiprocessing import parent_process

    if parent := parent_process():
        parent.join()
        os._exit(1)


def _run_batch(jobs: Sequence[Any]) -> list[Any]:
    return [_work(job) for job in jobs]
