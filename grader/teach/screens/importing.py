"""Stub."""

from flask import Blueprint

from grader.teach import web

screen = Blueprint("importing", __name__, url_prefix="/assignments/<name>")


@screen.get("/import")
def show(name: str) -> str:
    return web.page("trouble.html", assignment=web.assignment(name), step="importing")
