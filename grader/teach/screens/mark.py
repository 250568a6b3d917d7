"""Stub."""

from flask import Blueprint

from grader.teach import web

screen = Blueprint("mark", __name__, url_prefix="/assignments/<name>")


@screen.get("/mark")
def show(name: str) -> str:
    return web.page("trouble.html", assignment=web.assignment(name), step="mark")
