"""An icon on the desktop that opens a course, in a terminal window that stays open after a fault.

pyshortcuts quotes no path, and writes over any file that has its shortcut's name.
"""

import os
import re
import shlex
import subprocess
import sys
from contextlib import suppress
from itertools import count
from pathlib import Path
from typing import Protocol

from platformdirs import user_data_path, user_desktop_path

from grader.course.course_file import COURSE_FILE
from grader.course.folder import editing, title_of
from grader.files.atomic_write import make_folder, write_bytes
from grader.files.control_characters import printable
from problems.errors import KeelmarkError

_ICON = Path(__file__).with_name("shortcut_icon.png")
_TEACH = "-m keelmark teach"
_OR_WAIT = '|| { echo "Press Enter to close this window."; read -r line; }'
_MOST_TITLE_BYTES = 120
_MOST_SHORTCUT_BYTES = 100_000


def course_shortcut(folder: Path) -> Path:
    """It names the course file, since naming a folder that has moved would start a new course."""
    if not (folder / COURSE_FILE).exists():
        with editing(folder):
            pass
    return make_shortcut(folder / COURSE_FILE, title_of(folder))


def make_shortcut(course: Path, title: str) -> Path:
    """It replaces this course's earlier shortcut, whatever that is called, and no other file."""
    course, desktop = course.resolve(), user_desktop_path()
    # Linux names the home folder where the desktop is turned off.
    if not desktop.is_dir() or desktop.resolve() == Path.home().resolve():
        raise KeelmarkError(
            f"no shortcut was made, since there is no desktop folder at {desktop}. "
            'To open the course, run "keelmark teach" without --shortcut.'
        )
    kind = _KINDS.get(sys.platform, _DesktopEntry)()
    found = sorted(desktop.glob(f"*{kind.ending}"))
    earlier = [path for path in found if _holds(path, kind.signature(course))]
    title = " ".join(printable(title, " ", one_line=True).split()) or printable(course.name)
    stem = _file_stem(title)
    paths = (desktop / f"{stem}{f' ({n})' if n > 1 else ''}{kind.ending}" for n in count(1))
    path = next(path for path in paths if path in earlier or not os.path.lexists(path))
    kind.write(path, course, title)
    if earlier and path not in earlier:
        earlier[0].unlink()
    return path


def _holds(path: Path, signature: bytes) -> bool:
    with suppress(OSError):
        if path.is_file() and not path.is_symlink():
            return path.stat().st_size < _MOST_SHORTCUT_BYTES and signature in path.read_bytes()
    return False


def _file_stem(title: str) -> str:
    """It is the icon's label, so it keeps its spaces. Its start makes it no device's name."""
    words = " ".join(re.sub(r'[<>:"/\\|?*]', " ", title).split())
    return f"Keelmark - {words.encode()[:_MOST_TITLE_BYTES].decode(errors='ignore')}".rstrip(" -")


def _start_folder() -> Path:
    """`python -m` imports from there first, so it must be no folder of the user's own files."""
    return Path(sys.executable).parent


class _Kind(Protocol):
    ending: str

    def signature(self, course: Path) -> bytes:
        """What is in every shortcut that opens this course, and in no other file."""

    def write(self, path: Path, course: Path, title: str) -> None: ...


class _DesktopEntry:
    """Linux."""

    ending = ".desktop"

    def signature(self, course: Path) -> bytes:
        return os.fsencode(f" {_TEACH} {self._argument(str(course))}\nX-Keelmark-Shortcut=true\n")

    def write(self, path: Path, course: Path, title: str) -> None:
        write_bytes(icon := user_data_path("keelmark", False) / "icon.png", _ICON.read_bytes())
        script, python = self._argument(f'"$@" {_OR_WAIT}'), self._argument(sys.executable)
        start = (
            "[Desktop Entry]\nType=Application\nTerminal=true\n"
            f"Name={self._value(title)}\nComment=Open this course in Keelmark\n"
            f"Icon={self._value(str(icon))}\nPath={self._value(str(_start_folder()))}\n"
            f"Exec=sh -c {script} sh {python}"
        )
        write_bytes(path, os.fsencode(start) + self.signature(course))
        path.chmod(0o755)
        _try_to_run("gio", "set", str(path), "metadata::trusted", "true")  # Or GNOME asks first.

    def _argument(self, text: str) -> str:
        escaped = re.sub(r'["`$\\]', r"\\\g<0>", text).replace("%", "%%")
        return self._value(f'"{escaped}"')

    def _value(self, text: str) -> str:
        return text.translate(str.maketrans({"\\": r"\\", "\n": r"\n", "\r": r"\r", "\t": r"\t"}))


class _TerminalScript:
    """macOS."""

    ending = ".command"
    _SET_ICON = (
        'ObjC.import("AppKit"); function run([icon, file]) { $.NSWorkspace.sharedWorkspace'
        ".setIconForFileOptions($.NSImage.alloc.initWithContentsOfFile(icon), file, 0) }"
    )

    def signature(self, course: Path) -> bytes:
        return os.fsencode(f" {_TEACH} {shlex.quote(str(course))} {_OR_WAIT}\n")

    def write(self, path: Path, course: Path, title: str) -> None:
        start = (
            f"#!/bin/sh\ncd {shlex.quote(str(_start_folder()))} && {shlex.quote(sys.executable)}"
        )
        write_bytes(path, os.fsencode(start) + self.signature(course))
        path.chmod(0o755)
        _try_to_run("osascript", "-l", "JavaScript", "-e", self._SET_ICON, str(_ICON), str(path))


class _ShellLink:
    """Windows."""

    ending = ".lnk"

    def signature(self, course: Path) -> bytes:
        return self._end_of_command(course).encode("utf-16-le", "surrogatepass")

    def write(self, path: Path, course: Path, title: str) -> None:
        from PIL import Image

        from grader.teach.windows_link import link_bytes

        icon = user_data_path("keelmark", False) / "icon.ico"
        make_folder(icon.parent)
        with Image.open(_ICON) as picture:
            picture.save(icon)
        shell = Path(os.environ["SYSTEMROOT"], "System32", "cmd.exe")
        arguments = (
            f'/d /v:off /s /c "{self._argument(sys.executable)}{self._end_of_command(course)}'
        )
        write_bytes(path, link_bytes(shell, arguments, _start_folder(), icon))

    def _end_of_command(self, course: Path) -> str:
        return f' {_TEACH} {self._argument(str(course))} || pause"'

    def _argument(self, path: str) -> str:
        """Each % stands outside the quotation marks, so that %NAME% names no variable."""
        pieces = (re.sub(r"\\$", r"\\\\", piece) for piece in path.split("%"))
        return "%".join(piece and f'"{piece}"' for piece in pieces)


_KINDS: dict[str, type[_Kind]] = {"darwin": _TerminalScript, "win32": _ShellLink}


def _try_to_run(*command: str) -> None:
    """The shortcut works without it."""
    with suppress(OSError, subprocess.TimeoutExpired):
        subprocess.run(command, capture_output=True, check=False, timeout=10)
