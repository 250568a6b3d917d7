"""Only this computer is answered, and only a page that has the token."""

import secrets
from collections.abc import Callable, Iterable
from typing import Any

from werkzeug.wrappers import Response

Application = Callable[[dict[str, Any], Any], Iterable[bytes]]

_HEADERS = {
    "Cache-Control": "no-store",
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; style-src 'self' 'unsafe-inline'; "
        "img-src 'self' data:; connect-src 'self'; form-action 'self'; base-uri 'none'; "
        "frame-ancestors 'none'"
    ),
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
}
_REFUSED = "Open the address that Keelmark printed when it started. It is new on every run."


class Guard:
    """The token starts every path, and the application is served under it."""

    def __init__(self, application: Application, host: str) -> None:
        self._application, self._host = application, host
        self.token = secrets.token_urlsafe(24)
        self.url = f"http://{host}/{self.token}/"

    def __call__(self, environ: dict[str, Any], start_response: Any) -> Iterable[bytes]:
        def start_with_headers(status: str, headers: list[tuple[str, str]], *more: Any) -> Any:
            own = {name for name, _ in headers}
            added = [header for header in _HEADERS.items() if header[0] not in own]
            return start_response(status, [*headers, *added], *more)

        token, slash, path = environ["PATH_INFO"].removeprefix("/").partition("/")
        if not self._is_ours(token, environ):
            return Response(_REFUSED, 403)(environ, start_with_headers)
        under_token = environ | {"SCRIPT_NAME": f"/{token}", "PATH_INFO": slash + path}
        return self._application(under_token, start_with_headers)

    def _is_ours(self, token: str, environ: dict[str, Any]) -> bool:
        """The host is checked too, since another site can point its own name at this computer."""
        origin = f"http://{self._host}"
        only_reads = environ["REQUEST_METHOD"] in ("GET", "HEAD")
        return (
            secrets.compare_digest(token.encode(errors="replace"), self.token.encode())
            and environ.get("HTTP_HOST") == self._host
            and environ.get("HTTP_ORIGIN", origin if only_reads else None) == origin
            and environ.get("HTTP_SEC_FETCH_SITE", "none") in ("none", "same-origin")
        )
