"""The review's web server. It answers only this computer, and only a page that has its token."""

import json
import secrets
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from http import HTTPStatus
from http.server import BaseHTTPRequestHandler
from socketserver import ThreadingTCPServer
from typing import Any, TypeVar
from urllib.parse import parse_qsl, urlencode, urlsplit

from pydantic import Field, ValidationError

from grader.render.html.review_page import SCRIPT
from grader.review.cases.case_kind import SETTLED
from grader.review.desk import Desk
from grader.review.pages import Pages, address_of
from problems.errors import KeelmarkError
from problems.source.document import Model

_Result = TypeVar("_Result")

_LOOPBACK = "127.0.0.1"
_MOST_BYTES = 20_000
_HEADERS = {
    "Cache-Control": "no-store",
    "Content-Security-Policy": "frame-ancestors 'none'",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
}
_REFUSED = 'Open the address that "keelmark exam review" printed. It is new on every run.'
_STOPPED = 'Review has stopped. Run "keelmark exam review" again: earlier decisions are kept.'
_GOODBYE = "Every decision is saved. You can close this page: the terminal says what comes next."


class _Request(Model):
    page: str = ""
    cases: list[str] = Field([], max_length=200)
    action: str = ""
    typed: str = Field("", max_length=200)
    picked: str = ""
    reason: str = Field("", max_length=500)


class ReviewServer(ThreadingTCPServer):
    """Browsers open connections that they leave idle, so each has a thread. They work in turn."""

    daemon_threads = True

    def __init__(self, desk: Desk, port: int = 0) -> None:
        self.allow_reuse_address = sys.platform != "win32"  # There it would share the port.
        self._turn, self._is_closed = threading.Lock(), False
        super().__init__((_LOOPBACK, port), _Handler)
        self.desk, self.pages = desk, Pages(desk)
        self.token = secrets.token_urlsafe(24)
        self.host = f"{_LOOPBACK}:{self.server_address[1]}"
        self.url = f"http://{self.host}/{self.token}/"

    def server_close(self) -> None:
        """After any decision that is being written."""
        with self._turn:
            self._is_closed = True
            super().server_close()

    def in_turn(self, work: Callable[[], _Result]) -> _Result:
        with self._turn:
            if self._is_closed:  # A browser's idle connection outlives the server.
                raise KeelmarkError(_STOPPED)
            return work()

    def handle_error(self, request: Any, client_address: Any) -> None:
        if not isinstance(sys.exc_info()[1], ConnectionError | TimeoutError):
            super().handle_error(request, client_address)

    def page(self, name: str, query: dict[str, str]) -> str | None:
        if name == "script" and (id := self._student(query)):
            return self.pages.script(id, query.get("box", ""), query.get("mark", ""))
        if name in ("scripts", "decided"):
            return self.pages.scripts() if name == "scripts" else self.pages.decided()
        return None if name else self.pages.case(query.get("case", ""))

    def act(self, name: str, request: _Request) -> str:
        """It gives the address to go to."""
        desk, (page, query) = self.desk, _parts(request.page)[1:]
        if name == "undo":
            case = desk.undo(*request.cases)
        else:
            id = self._student(query) if page == "script" else None
            cases = desk.targets(id) if id else desk.cases | desk.targets("")
            if not request.cases or not cases.keys() >= set(request.cases):
                raise KeelmarkError(SETTLED)
            chosen = [cases[key] for key in dict.fromkeys(request.cases)]
            was_open = chosen[0].key in desk.cases
            case = desk.decide(
                chosen, request.action, request.typed, request.reason, request.picked
            )
            if not was_open:  # Turning a page leaves its case where it was.
                case = desk.cases.get(query.get("case", ""))
        if page == "script" and self._student(query):
            return f"script?{urlencode(query)}"
        return page if page in ("scripts", "decided") else address_of(case)

    def _student(self, query: dict[str, str]) -> str | None:
        ids = {str(place): id for place, id in enumerate(self.desk.ids)}
        return ids.get(query.get("place", ""))


class _Handler(BaseHTTPRequestHandler):
    server: ReviewServer
    timeout = 30

    def do_GET(self) -> None:
        _, name, query = _parts(self.path)
        if not self._is_ours():
            return self._send(HTTPStatus.FORBIDDEN, _REFUSED)
        if name == SCRIPT.name:
            return self._send(HTTPStatus.OK, SCRIPT.read_text(encoding="utf-8"), "text/javascript")
        try:
            page = self.server.in_turn(lambda: self.server.page(name, query))
        except (KeelmarkError, OSError) as error:
            return self._send(HTTPStatus.CONFLICT, str(error))
        if page is None:
            return self._send(HTTPStatus.NOT_FOUND, "There is no such page.")
        return self._send(HTTPStatus.OK, page, "text/html")

    def do_POST(self) -> None:
        name, length = _parts(self.path)[1], self.headers.get("Content-Length", "")
        if not self._is_ours() or "Origin" not in self.headers:
            return self._answer(HTTPStatus.FORBIDDEN, fault=_REFUSED)
        request = None
        if length.isdecimal() and len(length) < 9 and int(length) <= _MOST_BYTES:
            with suppress(ValidationError):
                request = _Request.model_validate_json(self.rfile.read(int(length)))
        if request is None or name not in ("decide", "undo", "finish"):
            return self._answer(HTTPStatus.BAD_REQUEST, fault="That is no request of this page's.")
        if name == "finish":
            self._answer(HTTPStatus.OK, goodbye=_GOODBYE)
            return self.server.shutdown()
        try:
            address = self.server.in_turn(lambda: self.server.act(name, request))
        except (KeelmarkError, OSError) as error:
            return self._answer(HTTPStatus.CONFLICT, fault=str(error))
        return self._answer(HTTPStatus.OK, next=address)

    def _is_ours(self) -> bool:
        """The host is checked too, since another site can point its own name at this computer."""
        token, origin = _parts(self.path)[0], f"http://{self.server.host}"
        return (
            secrets.compare_digest(token.encode(errors="replace"), self.server.token.encode())
            and self.headers.get_all("Host") == [self.server.host]
            and self.headers.get("Origin", origin) == origin
            and self.headers.get("Sec-Fetch-Site", "none") in ("none", "same-origin")
        )

    def _answer(self, status: HTTPStatus, **answer: str) -> None:
        self._send(status, json.dumps(answer), "application/json")

    def _send(self, status: HTTPStatus, text: str, kind: str = "text/plain") -> None:
        content = text.encode("utf-8", "replace")
        self.send_response(status)
        sized = {"Content-Type": f"{kind}; charset=utf-8", "Content-Length": str(len(content))}
        for header in (_HEADERS | sized).items():
            self.send_header(*header)
        self.end_headers()
        self.wfile.write(content)

    def log_message(self, format: str, *args: Any) -> None:
        """Each line would hold the token."""


def _parts(address: str) -> tuple[str, str, dict[str, str]]:
    """The token, the page's name, and the query."""
    with suppress(ValueError):
        url = urlsplit(address)
        _, token, name = url.path.split("/")
        return token, name, dict(parse_qsl(url.query))
    return "", "", {}
