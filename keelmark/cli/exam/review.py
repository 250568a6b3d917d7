"""`keelmark exam review`."""

from contextlib import suppress
from pathlib import Path
from typing import Annotated

from cyclopts import Parameter, validators

from grader.render.plurals import counted
from keelmark.cli.options import Encoding
from keelmark.cli.output import progress, quoted, say
from problems.errors import KeelmarkError


def review(
    results: Path,
    /,
    *,
    browser: Annotated[bool, Parameter(negative="--no-browser")] = True,
    port: Annotated[int | None, Parameter(validator=validators.Number(gte=1024, lte=65535))] = None,
    encoding: Encoding = None,
) -> None:
    """Settle whatever needs a person, on a page in your browser.

    Parameters
    ----------
    results
        The results folder, from grade. Each decision brings it up to date.
    browser
        Whether to open the page, or only print its address.
    port
        Of this computer, for the page. Unless set, any that is free.
    """
    import sys
    import threading
    import webbrowser

    from grader.grading.marked_class import reopened
    from grader.grading.run_summary import run_summary
    from grader.review.desk import Desk
    from grader.review.server import ReviewServer

    with reopened(results, progress, encoding) as marked:
        desk = Desk(marked)
        try:
            server = ReviewServer(desk, port or 0)
        except OSError as error:
            message = f"the page cannot be served: {error.strerror}. Try another --port."
            raise KeelmarkError(message) from None
        with server, suppress(KeyboardInterrupt):
            say(f"{counted(len(desk.cases), 'case')} to decide, at an address for you alone:")
            say(f"  {server.url}\nTo stop, press Finish on the page, or Ctrl-C here.")
            sys.stdout.flush()
            if browser:
                # Some browsers hold their caller until they are closed.
                threading.Thread(target=webbrowser.open, args=(server.url,), daemon=True).start()
            server.serve_forever()
    say("\n" + run_summary(marked.results.model_copy(update={"moved": ()})))
    folder = quoted(results)
    if desk.cases:
        say(f"{counted(len(desk.cases), 'case')} left. To go on: keelmark exam review {folder}")
    else:
        say(f"To hand back feedback:     keelmark exam mail {folder}")
        say(f"For the external examiner: keelmark exam pack {folder} --out pack.pdf")
