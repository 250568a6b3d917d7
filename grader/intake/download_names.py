"""The names that Moodle, Canvas and Blackboard give to files, and the clutter among them."""

import re
from contextlib import suppress
from datetime import datetime
from typing import NamedTuple

from grader.files.atomic_write import LEFTOVER_SUFFIX
from grader.files.folder_lock import LOCK

_MOODLE = re.compile(r"(?P<name>[^_]+)_(?P<number>\d+)_assignsubmission_")
_CANVAS = re.compile(
    r"(?P<name>[^\W\d]\w*?)(?:_(?:LATE|late))?_(?P<user>\d+)_(?P<upload>\d{1,18})_."
)
_BLACKBOARD = re.compile(r"(?P<lead>.+)_attempt_(?P<day>\d{4}-\d\d-\d\d)-(?P<time>\d\d-\d\d-\d\d)")
_CANVAS_LATE = re.compile(r"LATE_anon_|[^_]+_(?:LATE|late)_\d+_\d+_.")
_ATTEMPT_TIME = re.compile(r"_attempt_(\d{4})-(\d\d)-(\d\d)-(\d\d)-(\d\d)-\d\d")
_SYSTEM_FILES = (".ds_store", "thumbs.db", "desktop.ini")
_LONGEST_PART = 500


class Sender(NamedTuple):
    """What a platform's name for a file says of who sent it, and when."""

    name: str = ""
    ids: tuple[str, ...] = ()
    """What the roster may know the sender by."""
    platform_number: str = ""
    """The platform's own number, which could by chance be another student's id."""
    sent: str = ""
    upload_number: int | None = None
    """Rises with each upload."""


def sender_of(path: str) -> Sender | None:
    for part in path.split("/"):
        part = part[:_LONGEST_PART]
        if found := _MOODLE.match(part):
            return Sender(found["name"], (f"Participant {found['number']}",))
        if found := _BLACKBOARD.match(part):
            # Both the assignment's title and the username may hold underscores.
            words = found["lead"].split("_")
            ids = tuple("_".join(words[start:]) for start in range(1, len(words)))
            return Sender(ids=ids, sent=f"{found['day']}T{found['time'].replace('-', ':')}")
    for part in reversed(path.split("/")):
        if found := _CANVAS.match(part[:_LONGEST_PART]):
            return Sender(found["name"], (), found["user"], upload_number=int(found["upload"]))
    return None


class Timing(NamedTuple):
    sent: datetime | None = None
    """Blackboard's time, to the minute."""
    is_flagged_late: bool = False
    """By Canvas, which gives no time."""


def timing_of(path: str) -> Timing:
    """Only the platform's own part of a path is believed, since the student names the rest."""
    for part in (part[:_LONGEST_PART] for part in path.split("/")):
        if _MOODLE.match(part):
            break
        if _CANVAS_LATE.match(part):
            return Timing(is_flagged_late=True)
        if found := _ATTEMPT_TIME.search(part):
            year, month, day, hour, minute = map(int, found.groups())
            with suppress(ValueError):
                return Timing(datetime(year, month, day, hour, minute))
    return Timing()


def is_from_moodle(path: str) -> bool:
    return any(_MOODLE.match(part[:_LONGEST_PART]) for part in path.split("/"))


def clutter_kind(path: str) -> str:
    """Empty for a file that may be a student's work."""
    *folders, name = path.split("/")
    if "__MACOSX" in folders or name.startswith("._") or name.lower() in _SYSTEM_FILES:
        return "An operating system's own bookkeeping."
    if name.startswith(("~$", ".~lock.")) or re.search(r"(_file|\d)_(~\$|\.~lock\.)", name):
        return "A spreadsheet's lock file."
    if ".keelmark" in folders:
        return "The terminal app's own copy of unfinished or replaced work."
    if name.endswith(LEFTOVER_SUFFIX) or name == LOCK:
        return "A half-written file that an interrupted run left."
    if (found := _BLACKBOARD.match(name[:_LONGEST_PART])) and name[found.end() :] == ".txt":
        return "Blackboard's receipt."
    return ""
