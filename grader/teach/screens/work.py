"""The progress of long work, and stopping it."""

from flask import Blueprint, abort, redirect
from flask.typing import ResponseReturnValue

from grader.teach import web
from grader.teach.jobs import Job

screen = Blueprint("work", __name__, url_prefix="/work/<int:number>")


@screen.get("")
def show(number: int) -> ResponseReturnValue:
    job = _job(number)
    if job.state == "running":
        return web.page("work.html", job=job)
    job.is_seen = True
    if job.state == "stopped":
        web.tell(f'"{job.title}" was stopped. Nothing is lost: start it again to finish it.')
    for notice in job.notices:
        web.tell(*notice)
    return redirect(job.then if job.state == "done" else job.back, 303)


@screen.get("/progress")
def progress(number: int) -> dict[str, object]:
    job = _job(number)
    task = "Stopping" if job.is_stopping else job.task
    words = f"{task}: {job.done} of {job.total}" if job.total and not job.is_stopping else task
    return {"running": job.state == "running", "words": words, "done": job.done, "total": job.total}


@screen.post("/stop")
def stop(number: int) -> ResponseReturnValue:
    web.state().jobs.stop(_job(number))
    return web.go("work.show", number=number)


def _job(number: int) -> Job:
    return web.state().jobs.by_number.get(number) or abort(404)
