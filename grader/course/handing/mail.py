"""Mailing an assignment's papers or feedback. What is sent is exactly what was confirmed."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from grader.course.folder import Assignment, Course, editing
from grader.course.handing.class_now import as_listed, strangers, withdrawn_ids
from grader.course.handing.goods import (
    deliveries_of,
    held_deliveries,
)
from grader.course.handing.outbox import Item, making
from grader.files.atomic_write import write_bytes
from grader.files.safe_names import unique_names
from grader.files.workers import Stage
from grader.platforms.archive import zip_bytes
from grader.platforms.deliveries import Deliveries, Delivery, Goods
from grader.platforms.mail.letters import Letter, sender_address, wording_for
from grader.platforms.mail.log_places import opened_log
from grader.platforms.mail.login import TypedSecret
from grader.platforms.mail.mailing import Mailing, check_rate
from grader.platforms.mail.sent_log import Plan, SentLog
from grader.platforms.mail.smtp import Sent, Server
from grader.render.plurals import counted
from problems.errors import KeelmarkError

DRAFTS: dict[Goods, Item] = {"papers": Item.PAPERS_EMAILS, "feedback": Item.FEEDBACK_EMAILS}
MOST_CHARACTERS = {"sender": 300, "server": 300, "user": 300, "subject": 300, "text": 4000}


@dataclass(frozen=True)
class Order:
    goods: Goods
    sender: str
    server: str
    """Empty where the messages are only to be saved."""
    user: str
    """Empty for the sender's address."""
    rate: float
    subject: str
    text: str
    only: tuple[str, ...] = ()
    """Ids. Empty for everyone who has not withdrawn."""
    again: bool = False

    def faults(self) -> dict[str, str]:
        """By field."""
        faults = {}
        checks = (
            lambda: sender_address(self.sender),
            lambda: self.server and Server(self.server, ""),
            lambda: check_rate(self.rate),
        )
        for check in checks:
            try:
                check()
            except KeelmarkError as error:
                faults[error.field] = error.form_message
        for field, most in MOST_CHARACTERS.items():
            if len(getattr(self, field)) > most:
                faults[field] = f"This is too long. Use at most {most:,} characters."
        return faults


class Preview(NamedTuple):
    waiting: Sequence[Letter]
    repeated: set[str]
    """The ids of those among them who have had these files, or may have."""
    had: Sequence[Letter]
    unsure: Sequence[Letter]
    left: Sequence[tuple[Delivery, str]]
    digest: str


def remember(course: Course, settings: Mapping[str, str | float]) -> None:
    """In the course file. The other settings stay as they are there."""
    if settings:
        with editing(course.folder) as text:
            text.set_mail(settings)


def preview(assignment: Assignment, order: Order) -> Preview:
    mailing = _mailing(assignment, order, deliveries_of(assignment, order.goods))
    with opened_log(mailing.deliveries, to_write=False) as log:
        plan = mailing.plan(log)
        new = {letter.student.id for letter in log.plan(plan.waiting).waiting}
        planned = {letter.student.id for letter in (*plan.waiting, *plan.unsure)}
        return Preview(
            plan.waiting,
            {letter.student.id for letter in plan.waiting} - new,
            [letter for letter in mailing.letters if letter.student.id not in planned],
            plan.unsure,
            mailing.left,
            mailing.digest(plan, log),
        )


def send(
    assignment: Assignment, order: Order, confirmed: str, secret: TypedSecret, stage: Stage
) -> Sent:
    """`confirmed` is the digest of the preview. With an empty `secret`, no login is tried."""
    with held_deliveries(assignment, order.goods) as deliveries:
        mailing = _mailing(assignment, order, deliveries)
        user = order.user or sender_address(order.sender).addr_spec
        server = Server(order.server, user if secret.text else "", secret)
        with opened_log(deliveries, to_write=True) as log:
            plan = _confirmed_plan(mailing, log, confirmed)
            return mailing.send(plan, server, log, order.rate, stage)


def save_drafts(assignment: Assignment, order: Order, confirmed: str, stage: Stage) -> None:
    """As one zip, for a mail program to send. The log does not know of these."""
    with held_deliveries(assignment, order.goods) as deliveries:
        mailing = _mailing(assignment, order, deliveries)
        with opened_log(deliveries, to_write=False) as log:
            letters = _confirmed_plan(mailing, log, confirmed).waiting
        names, drafts = unique_names(letter.student.id for letter in letters), {}
        with making(assignment, DRAFTS[order.goods]) as file, stage("Writing") as progress:
            for done, letter in enumerate(letters, 1):
                drafts[f"{names[letter.student.id]}.eml"] = letter.message(is_draft=True)
                progress(done, len(letters))
            write_bytes(file.path, zip_bytes(drafts))
            file.notes.append(
                f"It has {counted(len(drafts), 'message')}. Open each in your mail program, and "
                "send it from there."
            )


def _confirmed_plan(mailing: Mailing, log: SentLog, confirmed: str) -> Plan:
    if mailing.digest(plan := mailing.plan(log), log) != confirmed:
        raise KeelmarkError(
            "Nothing was sent this time: the files, the addresses or the list of who has had them "
            "have changed since you were asked. This page shows how things stand now."
        )
    return plan


def _mailing(assignment: Assignment, order: Order, deliveries: Deliveries) -> Mailing:
    passed_over = {
        id: f"the class list now gives this id to {name}. If they are one person, reissue the "
        "papers, which then take the new name."
        for id, name in strangers(assignment).items()
    }
    for id in withdrawn_ids(assignment) - set(order.only):
        passed_over[id] = "is no longer on the class list."
    listed, students = as_listed(assignment), []
    for student in deliveries.students:
        # The class list has the last word on names and addresses, even where it has none.
        if entry := listed.get(student.id):
            student = replace(student, name=entry.name, aliases=(entry.address,))
        if why := passed_over.get(student.id):
            student = replace(student, files=(), why_none=why)
        students.append(student)
    deliveries = replace(deliveries, students=tuple(students))
    wording = wording_for(deliveries, order.sender, order.subject, order.text)
    return Mailing(deliveries, wording, only=order.only, again=order.again)
