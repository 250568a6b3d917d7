"""E-mail: the words and the settings, then who gets what, and only then the sending."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any, cast

from flask import Blueprint, redirect, request, url_for
from flask.typing import ResponseReturnValue
from werkzeug.datastructures import MultiDict

from grader.course.folder import Assignment
from grader.course.handing import mail
from grader.course.handing.goods import issued_papers, simulated
from grader.course.handing.mail import Order
from grader.platforms.deliveries import Goods
from grader.platforms.mail.letters import usual_words
from grader.platforms.mail.login import TypedSecret
from grader.render.plurals import counted
from grader.teach import web
from grader.teach.handing.work import start, step_of, step_url
from grader.teach.jobs import Reporter
from problems.errors import KeelmarkError

screen = Blueprint("mail", __name__, url_prefix="/mail/<any(papers, feedback):goods>")

_SETTINGS = ("sender", "server", "user", "rate")
_FIELDS = (*_SETTINGS, "subject", "text")


@screen.get("")
def write(name: str, goods: Goods) -> str:
    assignment = web.assignment(name)
    subject, text = usual_words(goods, issued_papers(assignment).issued.exam.title)
    typed: MultiDict[str, str] = MultiDict(_saved(assignment) | {"subject": subject, "text": text})
    for field, values in request.args.lists():
        typed.setlist(field, values)
    return _form(assignment, goods, typed, {})


@screen.post("")
def check(name: str, goods: Goods) -> ResponseReturnValue:
    assignment, order = web.assignment(name), _order(goods, request.form)
    if faults := _faults(order, request.form):
        return _form(assignment, goods, request.form, faults)
    was = {key: request.form.get(f"was_{key}") for key in _SETTINGS}
    changed = [key for key in _SETTINGS if request.form.get(key) != was[key]]
    mail.remember(assignment.course, {key: getattr(order, key) for key in changed})
    return redirect(_address(".confirm", name, order), 303)


@screen.get("/send")
def confirm(name: str, goods: Goods) -> str:
    assignment, order = web.assignment(name), _order(goods, request.args)
    if faults := _faults(order, request.args):
        return _form(assignment, goods, request.args, faults)
    results = assignment.graded() if goods == "feedback" else None
    return web.page(
        "hand_mail_confirm.html",
        assignment=assignment,
        step=step_of(goods == "feedback"),
        order=order,
        preview=mail.preview(assignment, order),
        simulated=simulated(results) if results else set(),
        change=_address(".write", name, order),
        action=_address(".send", name, order),
        again_for=lambda id: _address(".confirm", name, replace(order, only=(id,), again=True)),
    )


@screen.post("/send")
def send(name: str, goods: Goods) -> ResponseReturnValue:
    """The order is in the address, as on the page that asked. The password never is."""
    assignment, order, form = web.assignment(name), _order(goods, request.args), request.form
    here = _address(".confirm", name, order)
    if _faults(order, request.args):
        return redirect(here, 303)
    confirmed, home = form.get("confirmed", ""), step_url(assignment, goods == "feedback")
    if form.get("save") or not order.server:
        key = mail.DRAFTS[goods].name.lower()
        task, then = partial(_save, order, confirmed), f"{home}?made={key}#{key}"
        return start("Saving the messages", assignment, task, back=here, then=then)
    secret = TypedSecret(form.get("password", ""), is_token=bool(form.get("token")))
    then = _address(".confirm", name, replace(order, again=False))
    task = partial(_send, order, confirmed, secret)
    return start(f"Sending the {goods}", assignment, task, back=here, then=then)


def _form(
    assignment: Assignment, goods: Goods, typed: MultiDict[str, str], faults: Mapping[str, str]
) -> str:
    saved = _saved(assignment)
    return web.page(
        "hand_mail.html",
        assignment=assignment,
        step=step_of(goods == "feedback"),
        goods=goods,
        students=issued_papers(assignment).students,
        typed={field: typed.get(field, "") for field in (*_FIELDS, "to", "again")},
        only=set(typed.getlist("only")),
        was={key: request.form.get(f"was_{key}", typed.get(key, saved[key])) for key in saved},
        faults=faults,
    )


def _saved(assignment: Assignment) -> dict[str, str]:
    saved = assignment.course.file.mail
    return cast(dict[str, str], saved.model_dump()) | {"rate": f"{saved.rate:g}"}


def _order(goods: Goods, typed: MultiDict[str, str]) -> Order:
    sender, server, user, rate, subject, text = (typed.get(field, "").strip() for field in _FIELDS)
    try:
        per_minute = float(rate.replace(",", "."))
    except ValueError:
        per_minute = 0
    only = tuple(dict.fromkeys(typed.getlist("only"))) if typed.get("to") == "chosen" else ()
    words = subject, text.replace("\r\n", "\n")
    return Order(goods, sender, server, user, per_minute, *words, only, bool(typed.get("again")))


def _faults(order: Order, typed: MultiDict[str, str]) -> dict[str, str]:
    is_for_no_one = typed.get("to") == "chosen" and not order.only
    return order.faults() | ({"only": "Tick at least one student."} if is_for_no_one else {})


def _address(endpoint: str, name: str, order: Order) -> str:
    values: dict[str, Any] = {field: getattr(order, field) for field in _FIELDS}
    values |= {"rate": f"{order.rate:g}", "again": "yes" if order.again else None}
    if order.only:
        values |= {"to": "chosen", "only": list(order.only)}
    return url_for(endpoint, name=name, goods=order.goods, **values)


def _save(order: Order, confirmed: str, assignment: Assignment, reporter: Reporter) -> None:
    mail.save_drafts(assignment, order, confirmed, reporter.stage)


def _send(
    order: Order, confirmed: str, secret: TypedSecret, assignment: Assignment, reporter: Reporter
) -> None:
    sent = mail.send(assignment, order, confirmed, secret, reporter.stage)
    if sent.count:
        reporter.say(f"Sent {counted(sent.count, 'message')}.")
    if sent.stopped:
        raise sent.stopped
    if sent.refused:
        refusals = (f"{to.student.who}, {to.address}: {why}" for to, why in sent.refused)
        heading = f"The server refused {counted(len(sent.refused), 'message')}."
        raise KeelmarkError("\n".join((heading, *refusals)))
