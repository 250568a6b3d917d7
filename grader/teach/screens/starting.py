"""Stub."""

from flask import Blueprint

from grader.teach import web

screen = Blueprint("starting", __name__)


@screen.get("/new")
def show() -> str:
    return web.page("trouble.html")
