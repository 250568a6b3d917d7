"""Each student's message: one address, and that student's files alone."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from email import policy
from email.headerregistry import Address
from email.message import EmailMessage
from email.utils import formataddr, formatdate, make_msgid
from functools import cached_property
from hashlib import sha256
from pathlib import Path

from grader.exams.roster_reading.class_table import RosterEntry
from grader.files.atomic_write import remove_leftovers, write_bytes
from grader.files.control_characters import printable
from grader.files.safe_names import unique_names
from grader.platforms.deliveries import Deliveries, Delivery, Goods
from grader.platforms.gradebook.student_lookup import SAME_PERSON, Directory
from problems.errors import KeelmarkError

_ADDRESS = re.compile(r"([\w!#$%&'*+/=^`{|}~-]+(?:\.[\w'+-]+)*)@([\w-]+(?:\.[\w-]+)*)")
_LONGEST_NAME = 150
"""So that a header stays within the 998 bytes that a line may have."""
_TYPES = {
    ".pdf": "application/pdf",
    ".xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    ".html": "text/html",
    ".csv": "text/csv",
    ".txt": "text/plain",
}
_SUBJECTS = {"papers": "your paper", "feedback": "your feedback"}
_TEXTS = {
    "papers": "Your paper and answer sheet for {} are attached. The numbers in them are yours "
    "alone. Fill in one of the sheets, and hand it in.",
    "feedback": "Your marks and feedback for {} are attached.",
}


@dataclass(frozen=True)
class Wording:
    subject: str
    text: str
    sender: Address | None

    def request(self, ids: Iterable[str]) -> str:
        """Alike for two runs with --again that ask for the same thing."""
        words = (self.subject, self.text, *sorted(ids))
        return sha256("\0".join(words).encode("utf-8", "replace")).hexdigest()[:16]


@dataclass(frozen=True)
class Letter:
    student: Delivery
    address: str
    wording: Wording

    @cached_property
    def fingerprint(self) -> str:
        """Of what is sent and where. Other words round the same files are the same letter."""
        return fingerprint_of(self.address, self.student.substance())

    @property
    def body(self) -> str:
        greeting = f"Dear {self.student.name}," if self.student.name else "Dear student,"
        signature = self.wording.sender.display_name if self.wording.sender else ""
        return printable("\n\n".join(filter(None, (greeting, self.wording.text, signature)))) + "\n"

    def message(self, *, is_draft: bool = False) -> bytes:
        message = EmailMessage(policy.SMTP.clone(cte_type="7bit", refold_source="none"))
        if sender := self.wording.sender:
            message.set_raw("From", _mailbox(sender.display_name, sender.addr_spec))
        message.set_raw("To", _mailbox(self.student.name, self.address))
        message["Subject"] = self.wording.subject
        if is_draft:
            message["X-Unsent"] = "1"  # Mail programs then open it ready to send.
        else:
            message["Date"] = formatdate(localtime=True)
            message["Message-ID"] = make_msgid(domain=sender.domain if sender else None)
        message.set_content(self.body)
        for path in self.student.files:
            maintype, subtype = _TYPES[path.suffix].split("/")
            charset = {"charset": "utf-8"} if maintype == "text" else {}
            message.add_attachment(
                path.read_bytes(), maintype, subtype, filename=path.name, params=charset
            )
        return message.as_bytes()


def fingerprint_of(address: str, digests: Iterable[bytes]) -> str:
    return sha256(b"".join((address.lower().encode("utf-8"), *digests))).hexdigest()


def usual_words(goods: Goods, title: str) -> tuple[str, str]:
    """The subject and the text."""
    return f"{title}: {_SUBJECTS[goods]}", _TEXTS[goods].format(title)


def wording_for(
    deliveries: Deliveries, sender: str | None, subject: str | None, text: str | None
) -> Wording:
    usual_subject, usual_text = usual_words(deliveries.goods, deliveries.title)
    subject, text = subject or usual_subject, (text or usual_text).strip()
    return Wording(_for_header(subject), text, sender_address(sender) if sender else None)


def address_letters(
    students: Sequence[Delivery], wording: Wording, roster: Sequence[RosterEntry] = ()
) -> tuple[list[Letter], dict[str, str]]:
    """With why each of the others gets none, by id. A `roster` overrules the exam's addresses."""
    directory, listed, strangers = Directory(students), dict[str, list[str]](), {}
    for entry in roster:
        identifiers = entry.id, *entry.aliases
        ids = directory.find(identifiers)
        if len(ids) == 1 and (address := _address_among(*identifiers)):
            if directory.people[min(ids)].fits(entry.name, identifiers):
                listed.setdefault(min(ids), []).append(address)
            else:
                strangers[min(ids)] = entry.name
    known = {student.id: [_address_among(student.id, *student.aliases)] for student in students}
    known |= listed
    users = Counter(address for found in known.values() for address in set(map(str.lower, found)))
    letters, left = [], {}
    for student in students:
        written, *others = known[student.id]
        if not student.files:
            left[student.id] = student.why_none
        elif student.id in strangers and student.id not in listed:
            left[student.id] = f"the list gives this id to {strangers[student.id]}. {SAME_PERSON}"
        elif not written:
            left[student.id] = "no address."
        elif others:
            left[student.id] = "several rows of the roster fit."
        elif users[written.lower()] > 1:
            left[student.id] = f"another student has the address {written} too."
        elif address := sound_address(written):
            letters.append(Letter(student, address, wording))
        else:
            left[student.id] = f'"{written}" is not one e-mail address.'
    return letters, left


def write_drafts(letters: Sequence[Letter], students: Sequence[Delivery], folder: Path) -> None:
    """Those of an earlier run go, since their files or addresses may be out of date."""
    names = unique_names(student.id for student in students)
    remove_leftovers(folder)
    for name in names.values():
        (folder / f"{name}.eml").unlink(missing_ok=True)
    for letter in letters:
        write_bytes(folder / f"{names[letter.student.id]}.eml", letter.message(is_draft=True))


def _address_among(*identifiers: str) -> str:
    """A roster lists the e-mail column after logins, which may only look like addresses."""
    return next((text for text in reversed(identifiers) if "@" in text), "")


def sound_address(text: str) -> str:
    found = _ADDRESS.fullmatch(text.strip().removeprefix("mailto:"))
    if not found or not found[1].isascii():
        return ""
    try:
        return f"{found[1]}@{found[2].encode('idna').decode('ascii')}"
    except UnicodeError:
        return ""


def sender_address(text: str) -> Address:
    name, _, address = text.strip().removesuffix(">").rpartition("<")
    if not (sound := sound_address(address)):
        example = 'as in "Ann Lee <lee@college.example>".'
        error = KeelmarkError(f"--from needs an address, {example}")
        raise error.in_a_form(f"Type your e-mail address, {example}", "sender")
    return Address(_for_header(name).strip('"'), addr_spec=sound)


def _mailbox(name: str, address: str) -> str:
    """On one line. In folding a long name, Python can leave its comma to split the address."""
    return formataddr((_for_header(name)[:_LONGEST_NAME], address))


def _for_header(text: str) -> str:
    """Mail programs would decode "=?…?=", and could find a line break in it."""
    return " ".join(printable(text, " ").split()).replace("=?", "= ?")
