"""`keelmark teach`."""

from contextlib import suppress
from pathlib import Path

from keelmark.cli.options import Browser, Port
from keelmark.cli.output import say


def teach(
    folder: Path = Path(), /, *, browser: Browser = True, port: Port = None, shortcut: bool = False
) -> None:
    """Set, mark and return a whole course, in your browser.

    Parameters
    ----------
    folder
        The course's folder, which is made if need be, or its course.toml.
    shortcut
        First put an icon on the desktop, which opens this course from then on.
    """
    import sys

    from grader.course.folder import course_folder
    from grader.teach.app import serving

    folder = course_folder(folder)
    if shortcut:
        from grader.teach.shortcut import course_shortcut

        say(f"Made the shortcut {course_shortcut(folder)}")
    with suppress(KeyboardInterrupt), serving(folder, port or 0) as server:
        say(f"The course in {folder.resolve()} is open, at an address for you alone:")
        say(f"  {server.url}")
        say("Keep this window open. To stop, press Quit on the page, or Ctrl-C here.")
        sys.stdout.flush()
        if browser:
            server.open_in_browser()
        server.wait()
