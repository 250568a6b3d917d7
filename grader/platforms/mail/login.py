"""Logging in, with one try. smtplib makes several, and loses the reason if the server hangs up."""

import os
import smtplib
import sys
from base64 import b64encode
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from getpass import getpass

from problems.errors import KeelmarkError

PASSWORD, TOKEN = "KEELMARK_SMTP_PASSWORD", "KEELMARK_SMTP_TOKEN"
"""The environment variables."""
_ACCEPTED, _GO_ON, _NO_SUCH_MECHANISM = 235, 334, 504
_LONGEST_COMMAND = 510
_MICROSOFT_HOSTS = (".office365.com", ".outlook.com")
_MICROSOFT_CODE = "5.7.139"
_MICROSOFT_ADVICE = (
    "Microsoft 365 may refuse every password, app passwords included. Ask your IT service to turn "
    "on Authenticated SMTP for your mailbox, and for an OAuth access token with the permission "
    f"SMTP.Send. Put the token in {TOKEN}. Or ask them for a mail relay to name with --server, or "
    "open each saved .eml file in Outlook and send it from there."
)
_MICROSOFT_ADVICE_IN_A_FORM = (
    "Microsoft 365 may refuse every password. Ask your IT service for a mail relay, or for an "
    "OAuth access token with the permission SMTP.Send. Or save the messages, and send each from "
    "Outlook."
)


@dataclass(frozen=True)
class TypedSecret:
    """From a form. The environment and the terminal are then not asked."""

    text: str = field(repr=False)
    is_token: bool = False


class Login:
    def __init__(self, user: str, typed: TypedSecret | None = None) -> None:
        self.user, self._typed = user, typed
        if typed:
            self._token = typed.text.strip() if typed.is_token else ""
        else:
            self._token = os.environ.get(TOKEN, "").strip()

    @cached_property
    def _password(self) -> str:
        """Asked for once at most, when a verified server wants it."""
        if self._typed:
            return self._typed.text
        if PASSWORD in os.environ:
            return os.environ[PASSWORD]
        if not (sys.stdin and sys.stdin.isatty()):
            raise KeelmarkError(f"the server wants a password. Set {PASSWORD}, or use a terminal.")
        try:
            return getpass("Password for the mail server: ")
        except EOFError:
            raise KeelmarkError("no password was given.") from None

    def log_in(self, smtp: smtplib.SMTP, host: str) -> None:
        offered = smtp.esmtp_features["auth"].upper().split()
        ours = ("XOAUTH2",) if self._token else ("PLAIN", "LOGIN", "CRAM-MD5")
        reply: bytes | str
        for mechanism in (name for name in ours if name in offered):
            try:
                code, reply = self._try(smtp, mechanism)
            except smtplib.SMTPAuthenticationError as error:
                code, reply = error.smtp_code, error.smtp_error
            except smtplib.SMTPServerDisconnected:
                raise self._refusal(host, "it hung up, and gave no reason") from None
            if code == _ACCEPTED:
                return
            if code != _NO_SUCH_MECHANISM:
                raise self._refusal(host, reply_text(code, reply))
        if self._token:
            why = f"{host} takes no OAuth token."
            refusal = KeelmarkError(f"{why} Unset {TOKEN} to use a password.")
            raise refusal.in_a_form(f"{why} Use your password.")
        why = f"{host} takes no password, only {', '.join(offered)}."
        refusal = KeelmarkError(f"{why} For XOAUTH2, put an OAuth access token in {TOKEN}.")
        raise refusal.in_a_form(f"{why} Ask your IT service for an OAuth access token.")

    def _try(self, smtp: smtplib.SMTP, mechanism: str) -> tuple[int, bytes]:
        if mechanism == "XOAUTH2":
            # Gmail gives its reason only after an empty answer.
            answers = [f"user={self.user}\1auth=Bearer {self._token}\1\1", ""]
        elif mechanism == "PLAIN":
            answers = [f"\0{self.user}\0{self._password}"]
        else:
            answers = [self.user, self._password]
        if mechanism == "CRAM-MD5":
            smtp.user, smtp.password = answers
            with suppress(UnicodeError):  # smtplib takes ASCII only.
                return smtp.auth(mechanism, smtp.auth_cram_md5)
            return _NO_SUCH_MECHANISM, b""
        return _exchange(smtp, mechanism, answers)

    def _refusal(self, host: str, reason: str) -> KeelmarkError:
        is_microsoft = _MICROSOFT_CODE in reason or host.lower().endswith(_MICROSOFT_HOSTS)
        if self._token:
            advice = f"Check --user, and that the token in {TOKEN} has not expired."
            in_form = "Check your login, and that the token has not expired."
            if is_microsoft:
                more = (
                    " Microsoft 365 also needs the permission SMTP.Send in the token, and "
                    "Authenticated SMTP turned on for your mailbox."
                )
                advice, in_form = advice + more, in_form + more
        elif is_microsoft:
            advice = f"Check --user and the password. {_MICROSOFT_ADVICE}"
            in_form = f"Check your login and the password. {_MICROSOFT_ADVICE_IN_A_FORM}"
        else:
            more = "Gmail and some others want an app password."
            advice = f"Check --user and the password. {more}"
            in_form = f"Check your login and the password. {more}"
        why = f'{host} refused the login of "{self.user}" ({reason}).'
        return KeelmarkError(f"{why}\n{advice}").in_a_form(f"{why} {in_form}")


def _exchange(smtp: smtplib.SMTP, mechanism: str, answers: Sequence[str]) -> tuple[int, bytes]:
    lines = [b64encode(answer.encode("utf-8", "replace")).decode("ascii") for answer in answers]
    command = f"AUTH {mechanism}"
    if mechanism != "LOGIN" and len(f"{command} {lines[0]}") <= _LONGEST_COMMAND:
        command += f" {lines.pop(0)}"
    code, reply = smtp.docmd(command)
    while code == _GO_ON and lines:
        code, reply = smtp.docmd(lines.pop(0))
    return code, reply


def reply_text(code: int, words: bytes | str) -> str:
    text = words.decode("utf-8", "replace") if isinstance(words, bytes) else words
    return f"{code} {' '.join(text.split())[:400]}"
