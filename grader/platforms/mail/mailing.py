"""One round of mail: who gets a message, who does not, and the sending of it."""

from collections.abc import Sequence
from hashlib import sha256
from pathlib import Path

from grader.exams.roster_reading.class_table import RosterEntry
from grader.files.workers import Stage
from grader.platforms.deliveries import Deliveries
from grader.platforms.mail.letters import Wording, address_letters, write_drafts
from grader.platforms.mail.sent_log import Plan, SentLog
from grader.platforms.mail.smtp import Sent, Server, send_letters
from grader.results.folder import MAIL
from problems.errors import KeelmarkError


def check_rate(per_minute: float) -> None:
    if not 0.1 <= per_minute < float("inf"):
        error = KeelmarkError("--rate must be 0.1 messages a minute or more.")
        raise error.in_a_form("Type a number, 0.1 or more.", "rate")


class Mailing:
    def __init__(
        self,
        deliveries: Deliveries,
        wording: Wording,
        roster: Sequence[RosterEntry] = (),
        only: Sequence[str] = (),
        *,
        again: bool = False,
    ) -> None:
        """`only` has ids, and is empty for everyone. `again` sends even what has been sent."""
        everyone = {student.id: student for student in deliveries.students}
        if unknown := [id for id in only if id not in everyone]:
            why = f'student of this exam has the id "{unknown[0]}".'
            error = KeelmarkError(f"--only: no {why}")
            raise error.in_a_form(f"No {why} Choose the students again.", "only")
        letters, left = address_letters(deliveries.students, wording, roster)
        chosen = set(only or everyone)
        self.deliveries, self.wording, self._only = deliveries, wording, only
        self.letters = [letter for letter in letters if letter.student.id in chosen]
        self.left = [(everyone[id], why) for id, why in left.items() if id in chosen]
        """The students who get no message, each with the reason."""
        self._request = wording.request(only) if again else ""

    def write_drafts(self) -> Path:
        """Gives their folder."""
        folder = self.deliveries.home / MAIL / self.deliveries.goods
        write_drafts(self.letters, self.deliveries.students, folder)
        return folder

    def plan(self, log: SentLog) -> Plan:
        if self._request:
            return log.plan_again(self.letters, self._request, even_unsure=bool(self._only))
        return log.plan(self.letters)

    def digest(self, plan: Plan, log: SentLog) -> str:
        """Changes with any word, file or address of the plan, and once any of it has been tried."""
        letters = [(letter.fingerprint, letter.body) for letter in plan.waiting]
        steps = len(log.steps_of(plan.waiting))
        whole = self.wording.subject, str(self.wording.sender), letters, steps
        return sha256(ascii(whole).encode("ascii")).hexdigest()

    def send(self, plan: Plan, server: Server, log: SentLog, rate: float, stage: Stage) -> Sent:
        if plan.waiting:
            server.reach()
        if self._request and not plan.is_resumed:
            log.record(plan.waiting, "due", self._request)
        with stage("Sending") as progress:
            return send_letters(plan.waiting, server, log, rate, progress)
