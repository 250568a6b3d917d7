"""Stub."""

from flask import Blueprint

from grader.teach import web

screen = Blueprint("hand_back", __name__, url_prefix="/assignments/<name>")


@screen.get("/hand-back")
def show(name: str) -> str:
    return web.page("trouble.html", assignment=web.assignment(name), step="hand_back")
