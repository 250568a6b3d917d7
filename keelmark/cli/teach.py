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
        The course's folder. It is made if it is not there. Unless named, the current one.
    shortcut
        First put an icon on the desktop, which opens this course from then on.
    """
    import sys

    from grader.course.folder import title_of
    from grader.files.atomic_write import make_folder, not_written
    from grader.teach.app import serving

    try:
        make_folder(folder)
    except (OSError, ValueError) as error:
        raise not_written(folder, error) from None
    if shortcut:
        from grader.teach.shortcut import make_shortcut

        say(f"Made the shortcut {make_shortcut(folder.resolve(), title_of(folder))}")
    with suppress(KeyboardInterrupt), serving(folder, port or 0) as server:
        say(f"The course in {folder.resolve()} is open, at an address for you alone:")
        say(f"  {server.url}")
        say("Keep this window open. To stop, press Quit on the page, or Ctrl-C here.")
        sys.stdout.flush()
        if browser:
            server.open_in_browser()
        server.wait()
