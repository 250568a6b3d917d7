"""Sending through the instructor's own server, over verified TLS, and nothing twice."""

import os
import re
import smtplib
import ssl
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from time import monotonic, sleep

from grader.files.workers import Progress
from grader.platforms.mail.letters import Letter
from grader.platforms.mail.login import Login, TypedSecret, reply_text
from grader.platforms.mail.sent_log import SentLog
from problems.errors import KeelmarkError

UNSURE = "the server never said whether it took this message, so it may have arrived."
_TLS_FROM_THE_START, _SUBMISSION = 465, 587
_TIMEOUT_SECONDS = 60
_PAUSES_BEFORE_RETRYING = (1, 5)
_CLOSING, _LOGIN_NEEDED = 421, 530


class Server:
    def __init__(self, address: str, user: str, typed: TypedSecret | None = None) -> None:
        found = re.fullmatch(r"([\w-]{1,63}(?:\.[\w-]{1,63})*)(?::([0-9]{1,5}))?", address)
        if not found or not 0 < int(found[2] or _SUBMISSION) < 65536:
            error = KeelmarkError("--server needs a name, as smtp.college.example or NAME:465.")
            advice = "Type the server's name, as smtp.college.example or smtp.college.example:465."
            raise error.in_a_form(advice, "server")
        self.host, self.port = found[1], int(found[2] or _SUBMISSION)
        self._login = Login(user, typed)
        self._smtp: smtplib.SMTP | None = None

    def connection(self) -> smtplib.SMTP:
        if self._smtp:
            return self._smtp
        context = _tls_context()
        try:
            if self.port == _TLS_FROM_THE_START:
                self._smtp = smtplib.SMTP_SSL(
                    self.host, self.port, timeout=_TIMEOUT_SECONDS, context=context
                )
            else:
                self._smtp = smtplib.SMTP(self.host, self.port, timeout=_TIMEOUT_SECONDS)
                self._smtp.starttls(context=context)
            smtp = self._smtp
            smtp.ehlo()
            if self._login.user and smtp.has_extn("auth"):
                self._login.log_in(smtp, self.host)
        except ssl.SSLCertVerificationError as error:
            why = (
                f"certificate of {self.host} cannot be verified ({error.verify_message}). "
                "Check the server's name. If your college signs its own,"
            )
            raise KeelmarkError(
                f"the {why} set SSL_CERT_FILE to its authority's certificate."
            ).in_a_form(f"The {why} ask your IT service to make this computer trust it.") from None
        except smtplib.SMTPNotSupportedError:
            message = f"{self.host} offers no encryption on port {self.port}. Try 587 or 465."
            raise KeelmarkError(message) from None
        return smtp

    def reach(self) -> None:
        """Log in now, so that the password is asked for before any progress is drawn."""
        try:
            self.connection()
        except OSError:
            self.hang_up()  # Sending tries again, and says what is wrong.
        except BaseException:
            self.hang_up()
            raise

    def hang_up(self) -> None:
        if self._smtp:
            with suppress(OSError):
                self._smtp.close()
        self._smtp = None


def _tls_context() -> ssl.SSLContext:
    """With the system's own authorities, which python.org's Python on macOS does not see."""
    import truststore

    if not (authority := os.environ.get("SSL_CERT_FILE")):
        return truststore.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
    # On Windows and macOS truststore does not read this variable.
    context = ssl.create_default_context()
    try:
        context.load_verify_locations(authority)
    except OSError:
        message = f"SSL_CERT_FILE names {authority}, which is no certificate in PEM form."
        raise KeelmarkError(f"{message} Correct it, or unset it.") from None
    return context


@dataclass
class Sent:
    count: int = 0
    refused: list[tuple[Letter, str]] = field(default_factory=list)
    unsure: list[Letter] = field(default_factory=list)
    stopped: KeelmarkError | None = None
    """Why the rest were not tried."""


def send_letters(
    letters: Sequence[Letter], server: Server, log: SentLog, per_minute: float, progress: Progress
) -> Sent:
    sent, due = Sent(), monotonic()
    try:
        for done, letter in enumerate(letters, 1):
            sleep(max(0, due - monotonic()))
            progress(done - 1, len(letters))  # The app's Stop is heard here, before one more goes.
            _send(letter, _addressed(letter, server), server, log, sent)
            due = monotonic() + 60 / per_minute
            progress(done, len(letters))
    except KeelmarkError as error:
        sent.stopped = error
    finally:
        server.hang_up()
    return sent


def _addressed(letter: Letter, server: Server) -> str:
    """Give the envelope, and return any refusal of its address. Until then a retry is safe."""
    sender = letter.wording.sender.addr_spec if letter.wording.sender else ""
    for pause in (0, *_PAUSES_BEFORE_RETRYING):
        sleep(pause)
        try:
            smtp = server.connection()
            smtp.rset()
            code, reply = smtp.mail(sender)
            if code != 250:
                raise smtplib.SMTPSenderRefused(code, reply, sender)
            code, reply = smtp.rcpt(letter.address)
            if code == _CLOSING:
                raise smtplib.SMTPResponseException(code, reply)
            return "" if code in (250, 251) else reply_text(code, reply)
        except OSError as error:
            server.hang_up()
            reason = _reply(error)
            if isinstance(error, smtplib.SMTPSenderRefused) and error.smtp_code >= 500:
                is_login = error.smtp_code == _LOGIN_NEEDED
                option, what = (
                    ("--user", "login and password") if is_login else ("--from", "address")
                )
                why = f"{server.host} takes no mail from {sender} ({reason})."
                refusal = KeelmarkError(f"{why} Check {option}.")
                raise refusal.in_a_form(f"{why} Check your {what}.") from None
    why = f"{server.host}, port {server.port}, cannot be reached or takes no more mail ({reason})."
    raise KeelmarkError(
        f"{why} Check --server and the network, or wait and lower --rate."
    ).in_a_form(f"{why} Check the server's name and the network, or wait and send more slowly.")


def _send(letter: Letter, refusal: str, server: Server, log: SentLog, sent: Sent) -> None:
    if not refusal:
        message = letter.message()
        log.record([letter], "sending")
        try:
            code, reply = server.connection().data(message)
            if code != 250:
                raise smtplib.SMTPDataError(code, reply)
        except OSError as error:
            server.hang_up()
            if not isinstance(error, smtplib.SMTPDataError) or error.smtp_code < 400:
                sent.unsure.append(letter)
                return
            refusal = _reply(error)
    if refusal:
        sent.refused.append((letter, refusal))
    else:
        sent.count += 1
    log.record([letter], "refused" if refusal else "sent")


def _reply(error: OSError) -> str:
    if not isinstance(error, smtplib.SMTPResponseException):
        return str(error.strerror or error)
    return reply_text(error.smtp_code, error.smtp_error)
