"""`keelmark exam review`."""

from contextlib import suppress
from pathlib import Path

from grader.render.plurals import counted
from keelmark.cli.options import Browser, Encoding, Port
from keelmark.cli.output import progress, quoted, say


def review(
    results: Path,
    /,
    *,
    browser: Browser = True,
    port: Port = None,
    encoding: Encoding = None,
) -> None:
    """Settle whatever needs a person, on a page in your browser.

    Parameters
    ----------
    results
        The results folder, from grade. Each decision brings it up to date.
    """
    import sys

    from grader.grading.marked_class import reopened
    from grader.grading.run_summary import run_summary
    from grader.platforms.mail.log_places import upgrade_log
    from grader.review.desk import Desk
    from grader.teach.screens.review import review_app
    from grader.teach.server import LocalServer

    upgrade_log(results)
    with reopened(results, progress, encoding) as marked:
        desk = Desk(marked)
        with LocalServer(review_app(desk), port or 0) as server, suppress(KeyboardInterrupt):
            say(f"{counted(len(desk.cases), 'case')} to decide, at an address for you alone:")
            say(f"  {server.url}\nTo stop, press Finish on the page, or Ctrl-C here.")
            sys.stdout.flush()
            if browser:
                server.open_in_browser()
            server.wait()
    say("\n" + run_summary(marked.results.model_copy(update={"moved": ()})))
    folder = quoted(results)
    if desk.cases:
        say(f"{counted(len(desk.cases), 'case')} left. To go on: keelmark exam review {folder}")
    else:
        say(f"To hand back feedback:     keelmark exam mail {folder}")
        say(f"For the external examiner: keelmark exam pack {folder} --out pack.pdf")
