"""`keelmark exam mail`."""

from contextlib import ExitStack
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

from cyclopts import Parameter

from grader.render.plurals import counted
from keelmark.cli.options import Encoding
from keelmark.cli.output import progress, say, say_list, warn, warn_of
from problems.errors import KeelmarkError

if TYPE_CHECKING:
    from grader.platforms.mail.letters import Letter
    from grader.platforms.mail.sent_log import Plan
    from grader.platforms.mail.smtp import Sent

_RESUMED = "The last run with --again is being finished first. Already sent by it"


def mail(
    folder: Path,
    /,
    *,
    sender: Annotated[str | None, Parameter(name="--from")] = None,
    subject: str | None = None,
    message: Path | None = None,
    roster: Path | None = None,
    only: list[str] | None = None,
    what: Literal["papers", "feedback"] | None = None,
    send: bool = False,
    server: str | None = None,
    user: str | None = None,
    rate: float = 25,
    again: bool = False,
    encoding: Encoding = None,
) -> None:
    """E-mail each student their paper or feedback. Without --send, only write the messages.

    Parameters
    ----------
    folder
        The exam's folder, for papers; or the results, for feedback.
    sender
        Your address, as "Ann Lee <lee@college.example>".
    subject
        In place of the exam's title.
    message
        A text file with your own words, to follow the greeting.
    roster
        A class list with addresses, if the exam's had none or they have changed.
    only
        A student's id. May be repeated.
    what
        Needed only if the folder holds both.
    send
        Send them. Run it again after a failure: nobody gets the same files twice.
    server
        Your SMTP server, as NAME or NAME:PORT. The port is 587 unless given.
    user
        Your login there, if it is not your address. The password is asked for, or taken from
        KEELMARK_SMTP_PASSWORD. An OAuth token in KEELMARK_SMTP_TOKEN takes its place.
    rate
        The most messages to send in a minute.
    again
        Send even what has been sent before.
    """
    from grader.exams.roster import open_roster
    from grader.files.folder_lock import locked
    from grader.platforms.deliveries import goods_in, open_deliveries
    from grader.platforms.mail.letters import wording_for
    from grader.platforms.mail.log_places import opened_log
    from grader.platforms.mail.mailing import Mailing, check_rate
    from grader.platforms.mail.smtp import UNSURE, Server
    from problems.source.decoding import read_text

    if send and not (sender and server):
        raise KeelmarkError("--send needs --from, your address, and --server, your SMTP server.")
    check_rate(rate)
    goods = goods_in(folder, what)
    with locked(folder), ExitStack() as held:
        deliveries = open_deliveries(folder, goods, encoding)
        text = read_text(message, 100_000, encoding) if message else None
        wording = wording_for(deliveries, sender, subject, text)
        entries = open_roster(roster, warn, encoding) if roster else ()
        mailing = Mailing(deliveries, wording, entries, only or (), again=again)
        say_list("No message for:", [f"{student.who}: {why}" for student, why in mailing.left])
        if not (letters := mailing.letters):
            raise KeelmarkError(
                "there is nobody to write to. Where addresses are missing, add --roster with this "
                "class's list, with the columns id,name,email."
            )
        drafts = mailing.write_drafts()
        warn_of(deliveries.warnings)
        log = held.enter_context(opened_log(deliveries, to_write=send))
        plan = mailing.plan(log)
        if before := len(letters) - len(plan.waiting) - len(plan.unsure):
            why = _RESUMED if again else "Already sent, and not sent again without --again"
            say(f"{why}: {counted(before, 'message')}.")
        if send and server and wording.sender:
            name = wording.sender.addr_spec if user is None else user
            _report(plan, mailing.send(plan, Server(server, name), log, rate, progress))
            return
    say_list(f"Not to be sent again, as {UNSURE}", [letter.student.who for letter in plan.unsure])
    _show((plan.waiting or letters)[0])
    say(f"Wrote {counted(len(letters), 'message')} to {drafts}, and sent nothing.")
    if plan.waiting:
        needs = ("--send", "" if sender else "--from ADDRESS", "" if server else "--server NAME")
        say(f"To send {len(plan.waiting)}, add: {' '.join(filter(None, needs))}")


def _show(letter: "Letter") -> None:
    say(f"To: {letter.address}\nSubject: {letter.wording.subject}")
    say(f"Attached: {', '.join(path.name for path in letter.student.files)}\n\n{letter.body}")


def _report(plan: "Plan", sent: "Sent") -> None:
    from grader.platforms.mail.smtp import UNSURE

    say(f"Sent {counted(sent.count, 'message')}.")
    refused = [f"{letter.student.who}, {letter.address}: {why}" for letter, why in sent.refused]
    say_list("Refused:", refused)
    unsure = [*plan.unsure, *sent.unsure]
    say_list("In doubt:", [f"{letter.student.who}: {UNSURE}" for letter in unsure])
    faults = [str(sent.stopped)] if sent.stopped else []
    if unsent := len(plan.waiting) - sent.count - len(sent.unsure):
        faults.append(
            f"{counted(unsent, 'message')} did not go. Run this again to send just those."
        )
    if unsure:
        faults.append("Ask those in doubt. To send one again, add: --again --only ID")
    if faults:
        raise KeelmarkError("\n".join(faults))
