"""Stub."""

from flask import Blueprint

from grader.teach import web

screen = Blueprint("term", __name__)


@screen.get("/term")
def show() -> str:
    return web.page("trouble.html")
