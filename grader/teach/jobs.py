"""Long work, one piece at a time. Each has a process of its own, so that pages stay quick."""

import threading
import traceback
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from multiprocessing import get_context
from typing import Any, Literal

from grader.files.workers import Progress, as_child_process
from grader.teach.notices import FAILED, Notice, in_words
from problems.errors import KeelmarkError

State = Literal["running", "done", "failed", "stopped"]
_Send = Callable[[tuple[Any, ...]], None]

_SECONDS_TO_STOP = 8
"""Work that reports no progress for so long after Stop is killed, which every command survives."""


class Reporter:
    """What the work tells the page. Stop reaches the work as Ctrl-C would, when it next reports."""

    def __init__(self, send: _Send, should_stop: Callable[[], bool]) -> None:
        self._send, self._should_stop = send, should_stop

    @contextmanager
    def stage(self, task: str) -> Iterator[Progress]:
        def progress(done: int, total: int) -> None:
            if self._should_stop() and not 0 < done == total:
                raise KeyboardInterrupt
            self._send(("progress", task, done, total))

        progress(0, 0)
        yield progress

    def say(self, text: str) -> None:
        self._send(("notice", Notice(text)))

    def warn(self, text: str) -> None:
        self._send(("notice", Notice(text, "warning")))


Work = Callable[[Reporter], object]
"""It is pickled: a function of a module, or a `partial` of one."""


@dataclass
class Job:
    number: int
    title: str
    back: str
    """The address to go to if it fails or is stopped."""
    then: str
    """The address to go to when it is done."""
    state: State = "running"
    task: str = "Starting"
    done: int = 0
    total: int = 0
    notices: list[Notice] = field(default_factory=list)
    is_stopping: bool = False
    is_seen: bool = False
    """Whether its end has been shown."""

    def hear(self, message: tuple[Any, ...]) -> None:
        match message:
            case "progress", task, done, total:
                self.task, self.done, self.total = task, done, total
            case "notice", notice:
                self.notices.append(notice)


class Jobs:
    def __init__(self) -> None:
        self.by_number: dict[int, Job] = {}
        self._stop: Callable[[], None] = lambda: None
        self._listener: threading.Thread | None = None

    @property
    def latest(self) -> Job | None:
        return self.by_number.get(len(self.by_number))

    @property
    def running(self) -> Job | None:
        return job if (job := self.latest) and job.state == "running" else None

    def refuse_if_busy(self) -> None:
        if job := self.running:
            raise KeelmarkError(f'"{job.title}" is still running. Wait for it to end, or stop it.')

    def start(self, title: str, work: Work, back: str, then: str) -> Job:
        self.refuse_if_busy()
        job = Job(len(self.by_number) + 1, title, back, then)
        self._launch(job, work)
        self.by_number[job.number] = job
        return job

    def stop(self, job: Job) -> None:
        if job is self.running and not job.is_stopping:
            job.is_stopping = True
            self._stop()

    def close(self) -> None:
        if (job := self.running) and self._listener:
            self.stop(job)
            self._listener.join()

    def _launch(self, job: Job, work: Work) -> None:
        context = get_context("spawn")
        ours, theirs = context.Pipe()
        process = context.Process(target=_in_child, args=(work, theirs))
        process.start()
        theirs.close()
        killer = threading.Timer(_SECONDS_TO_STOP, process.kill)
        killer.daemon = True

        def stop() -> None:
            with suppress(OSError):
                ours.send("stop")
            killer.start()

        def listen() -> None:
            state: State | None = None
            with suppress(EOFError, OSError), ours:
                while (message := ours.recv())[0] != "end":
                    job.hear(message)
                state = message[1]
            process.join()
            killer.cancel()
            if not (state or job.is_stopping):
                job.notices.append(Notice(_KILLED, "fault"))
            job.state = state or ("stopped" if job.is_stopping else "failed")

        self._stop, self._listener = stop, threading.Thread(target=listen, daemon=True)
        self._listener.start()


_KILLED = "The computer ended this work, perhaps for lack of memory. Nothing is lost: try it again."


def perform(work: Work, send: _Send, should_stop: Callable[[], bool]) -> State:
    reporter = Reporter(send, should_stop)
    with warnings.catch_warnings():
        warnings.simplefilter("always", UnicodeWarning)
        warnings.showwarning = lambda message, *source, **more: reporter.warn(str(message))
        try:
            work(reporter)
        except KeyboardInterrupt:
            return "stopped"
        except (KeelmarkError, OSError) as error:
            send(("notice", Notice(in_words(error), "fault")))
            return "failed"
        except Exception:
            traceback.print_exc()
            send(("notice", Notice(FAILED, "fault")))
            return "failed"
    return "done"


def _in_child(work: Work, pipe: Any) -> None:
    as_child_process()
    pipe.send(("end", perform(work, pipe.send, pipe.poll)))
