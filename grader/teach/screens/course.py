"""Stub."""

from flask import Blueprint

from grader.teach import web

screen = Blueprint("course", __name__)


@screen.get("/")
def show() -> str:
    return web.page("trouble.html")


@screen.post("/quit")
def quit() -> str:
    return web.page("trouble.html")
