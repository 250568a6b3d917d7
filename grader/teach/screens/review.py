"""Stub."""

from flask import Blueprint

from grader.teach import web

screen = Blueprint("review", __name__, url_prefix="/assignments/<name>")


@screen.get("/review/")
def case(name: str) -> str:
    return web.page("trouble.html", assignment=web.assignment(name), step="review")
