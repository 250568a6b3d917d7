"""Stub."""

from flask import Blueprint

from grader.teach import web

screen = Blueprint("hand_out", __name__, url_prefix="/assignments/<name>")


@screen.get("/hand-out")
def show(name: str) -> str:
    return web.page("trouble.html", assignment=web.assignment(name), step="hand_out")
