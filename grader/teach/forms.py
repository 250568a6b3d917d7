"""Forms are acted on one at a time, and each only once. What they have to say follows them."""

import secrets
from typing import TypeVar
from urllib.parse import urlsplit

from flask import Flask, g, redirect, request
from werkzeug.wrappers import Response

from grader.teach.notices import Notice
from grader.teach.web import state

_Kept = TypeVar("_Kept")

_SAID = "said"
_MOST_REMEMBERED = 1000


def handle_forms(app: Flask) -> None:
    app.before_request(_take_turn)
    app.after_request(_remember)
    app.teardown_request(_end_turn)
    app.jinja_env.globals |= {"one_use_key": lambda: secrets.token_hex(8), "notices": _notices}


def _take_turn() -> Response | None:
    """A double click, or a form that is sent again, leads where the first one led."""
    if request.method != "POST":
        return None
    key = request.form.get("once", "")  # A long upload is read before the others must wait.
    state().turn.acquire()
    g.has_turn = True
    return redirect(state().answered[key], 303) if key in state().answered else None


def _remember(response: Response) -> Response:
    if not response.location:
        return response
    if told := g.get("notices"):
        _keep(state().said, key := secrets.token_hex(4), told)
        address = urlsplit(response.location)
        kept = [pair for pair in address.query.split("&") if pair.partition("=")[0] != _SAID]
        query = "&".join(filter(None, (*kept, f"{_SAID}={key}")))
        response.location = address._replace(query=query).geturl()
    if g.get("has_turn") and (key := request.form.get("once", "")):
        _keep(state().answered, key, response.location)
    return response


def _end_turn(error: BaseException | None) -> None:
    if g.pop("has_turn", False):
        state().turn.release()


def _notices() -> list[Notice]:
    carried = state().said.get(request.args.get(_SAID, ""), []) if request.method == "GET" else []
    return list(dict.fromkeys((*carried, *g.get("notices", ()))))


def _keep(memory: dict[str, _Kept], key: str, value: _Kept) -> None:
    memory[key] = value
    if len(memory) > _MOST_REMEMBERED:
        memory.pop(next(iter(memory)), None)
