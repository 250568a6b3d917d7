"""Serving an app to this computer alone, until the page or Ctrl-C says to stop."""

import logging
import socket
import threading
from typing import Any

from flask import Flask, request
from waitress import wasyncore
from waitress.server import create_server

from grader.files import limits
from grader.teach.guard import Guard
from problems.errors import KeelmarkError

MOST_REQUEST_BYTES = limits.ARCHIVE_BYTES.most + 10_000_000
"""The largest upload, and the form around it."""
_LOOPBACK = "127.0.0.1"
_STOP = "keelmark.stop"


class LocalServer:
    """It answers from the start of a `with` to its end."""

    def __init__(self, app: Flask, port: int = 0) -> None:
        try:
            listener = socket.create_server((_LOOPBACK, port))
        except OSError as error:
            reason = (error.strerror or "").partition(" (")[0]
            raise KeelmarkError(
                f"the page cannot be served: {reason}. Try another --port."
            ) from None
        self.host = f"{_LOOPBACK}:{listener.getsockname()[1]}"
        self._stopping = threading.Event()
        guard = Guard(
            lambda environ, start: app(environ | {_STOP: self._stopping}, start), self.host
        )
        self.token, self.url = guard.token, guard.url
        self._channels: dict[int, Any] = {}
        # It would tell the instructor whenever a request has to wait its turn.
        logging.getLogger("waitress.queue").setLevel(logging.ERROR)
        self._server: Any = create_server(
            guard,
            self._channels,
            sockets=[listener],
            threads=6,
            max_request_body_size=MOST_REQUEST_BYTES,
            ident="Keelmark",
        )
        self._thread = threading.Thread(target=self._server.run, daemon=True)

    def __enter__(self) -> "LocalServer":
        self._thread.start()
        return self

    def __exit__(self, *error: object) -> None:
        """After any request that is being answered."""
        self._server.task_dispatcher.shutdown(timeout=60)
        self._server.trigger.pull_trigger(lambda: wasyncore.close_all(self._channels))
        self._thread.join()

    def open_in_browser(self) -> None:
        import webbrowser

        # Some browsers hold their caller until they are closed.
        threading.Thread(target=webbrowser.open, args=(self.url,), daemon=True).start()

    def wait(self) -> None:
        """Until a page calls `stop_serving`. On Windows, Ctrl-C cannot end a wait with no limit."""
        while not self._stopping.wait(0.5):
            pass


def stop_serving() -> None:
    """From a view, whose answer still goes out."""
    request.environ.get(_STOP, threading.Event()).set()
