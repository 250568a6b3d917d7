"""What has been sent, a line of JSON for each step, on the disk before the next step is taken."""

import json
import os
from collections.abc import Iterator, Sequence
from datetime import datetime, timedelta
from pathlib import Path
from typing import Literal, NamedTuple

from grader.files.atomic_write import make_folder, not_written
from grader.platforms.mail.letters import Letter
from problems.errors import Fault, InputError, refuse_newer_format

FORMAT = 2
SENT_LOG = "sent.jsonl"

State = Literal["sending", "sent", "refused", "due"]
"""`due`: --again has asked for another copy."""


class Step(NamedTuple):
    time: datetime
    id: str
    to: str
    state: State
    letter: str
    request: str = ""
    """Of a `due` step: a fingerprint of the command that asked."""

    def line(self) -> bytes:
        fields = self._asdict() | {"time": self.time.isoformat(timespec="microseconds")}
        entry = {"format": FORMAT} | {name: text for name, text in fields.items() if text}
        return json.dumps(entry).encode("ascii") + b"\n"


class LogFile:
    def __init__(self, folder: Path) -> None:
        self.path = folder / SENT_LOG
        content = self.path.read_bytes() if self.path.exists() else b""
        lines = content.split(b"\n")
        # A last line that a kill cut short is of a step that was not finished.
        is_cut = lines[-1].startswith(b"{") and not lines[-1].rstrip().endswith(b"}")
        self._whole_length = len(content) - (len(lines.pop()) if is_cut else 0)
        self._lead = b"\n" if lines and lines[-1] and not is_cut else b""
        self.steps = list(self._steps(lines))

    def _steps(self, lines: Sequence[bytes]) -> Iterator[Step]:
        for number, line in enumerate(lines, 1):
            try:
                if line.strip():
                    entry = json.loads(line)
                    refuse_newer_format(str(self.path), entry["format"], FORMAT)
                    texts = (str(entry[name]) for name in ("id", "to", "state", "letter"))
                    time = datetime.fromisoformat(entry["time"]).astimezone()
                    yield Step._make((time, *texts, entry.get("request", "")))
            except (ValueError, LookupError, TypeError, RecursionError):
                message = (
                    "this record of what was sent is damaged. Delete the line, and that one "
                    "message may go again."
                )
                raise InputError(Fault(str(self.path), message, line=number)) from None

    def append(self, steps: Sequence[Step]) -> None:
        content = self._lead + b"".join(step.line() for step in steps)
        try:
            make_folder(self.path.parent)
            with self.path.open("ab") as file:
                file.truncate(self._whole_length)
                self._whole_length += file.write(content)
                file.flush()
                os.fsync(file.fileno())
        except OSError as error:
            raise not_written(self.path, error) from None
        self._lead = b""


class Plan(NamedTuple):
    waiting: list[Letter]
    unsure: list[Letter]
    """The server never said whether it took these."""
    is_resumed: bool = False
    """Whether this finishes an earlier run with --again."""


class SentLog:
    def __init__(self, folders: Sequence[Path], elsewhere: Sequence[Step] = ()) -> None:
        """Each of the `folders` keeps a copy. `elsewhere` is what other logs know."""
        self._files = [LogFile(folder) for folder in folders]
        self._states: dict[str, State] = {}
        self._requests: dict[str, str] = {}
        steps = (*elsewhere, *(step for file in self._files for step in file.steps))
        self._steps = sorted(dict.fromkeys(steps), key=lambda step: step.time)
        for step in self._steps:
            self._take(step)

    def complete_copies(self) -> None:
        """So that nothing is forgotten when an earlier results folder is deleted."""
        for file in self._files:
            known = set(file.steps)
            if missing := [step for step in self._steps if step not in known]:
                file.append(missing)

    def plan(self, letters: Sequence[Letter]) -> Plan:
        states = [(letter, self._states.get(letter.fingerprint)) for letter in letters]
        return Plan(
            [letter for letter, state in states if state in (None, "refused")],
            [letter for letter, state in states if state == "sending"],
        )

    def steps_of(self, letters: Sequence[Letter]) -> list[Step]:
        fingerprints = {letter.fingerprint for letter in letters}
        return [step for step in self._steps if step.letter in fingerprints]

    def plan_again(self, letters: Sequence[Letter], request: str, *, even_unsure: bool) -> Plan:
        """All of them, unless the same request was made before and is not yet fulfilled."""
        owed = [letter for letter in letters if self._requests.get(letter.fingerprint) == request]
        if not owed:
            return Plan(list(letters), [])
        unsure = [] if even_unsure else self.plan(owed).unsure
        return Plan([letter for letter in owed if letter not in unsure], unsure, is_resumed=True)

    def record(self, letters: Sequence[Letter], state: State, request: str = "") -> None:
        time = self._now()
        steps = [
            Step(time, letter.student.id, letter.address, state, letter.fingerprint, request)
            for letter in letters
        ]
        for file in self._files:
            file.append(steps)
        self._steps += steps
        for step in steps:
            self._take(step)

    def _now(self) -> datetime:
        """After every step so far, even if the clock has been put back."""
        now = datetime.now().astimezone()
        return max(now, self._steps[-1].time + timedelta(microseconds=1)) if self._steps else now

    def _take(self, step: Step) -> None:
        if step.state == "due":
            self._requests[step.letter] = step.request
        elif step.state == "sent":
            self._requests.pop(step.letter, None)
            self._states[step.letter] = "sent"
        elif self._states.get(step.letter) != "sent" or step.letter in self._requests:
            self._states[step.letter] = step.state
