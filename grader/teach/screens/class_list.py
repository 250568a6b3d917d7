"""Stub."""

from flask import Blueprint

from grader.teach import web

screen = Blueprint("class_list", __name__)


@screen.get("/class")
def show() -> str:
    return web.page("trouble.html")
