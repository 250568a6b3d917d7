"""Finding a student by what a platform calls them. Never by name: two can be alike."""

from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass

from grader.exams.manifest import loose_id
from grader.files.column_headings import english_identifier, participant_number, simplified
from grader.intake.download_names import Sender, sender_of
from grader.platforms.gradebook.name_check import could_be_one_person
from grader.results.record import Results

SAME_PERSON = "If they are one person, correct the name in the list."


@dataclass(frozen=True)
class Person:
    id: str
    name: str
    aliases: tuple[str, ...]
    sender: Sender | None = None
    """Of the graded sheet, as a platform's download names them."""

    @property
    def who(self) -> str:
        return f"{self.id} {self.name}".strip()

    def fits(self, name: str, identifiers: Collection[str]) -> bool:
        """Another class may use the same ids. A missing name contradicts none."""
        own, sender = (self.id, *self.aliases), self.sender or Sender()
        if not _is_name(self.name, own) or not _is_name(name, identifiers):
            return True
        # Nobody in another class has these identifiers, so with them the name may differ.
        proofs, names = {text.casefold() for text in own if "@" in text}, [self.name]
        if participant_number(f"{sender.name} 1"):
            # An anonymous assignment's download names nobody, so its number has to do.
            proofs.update(id.casefold() for id in sender.ids)
        elif sender.name:
            names.append(sender.name)
        if proofs & {english_identifier(text).casefold() for text in identifiers}:
            return True
        return any(could_be_one_person(name, known) for known in names)


def _is_name(text: str, identifiers: Collection[str]) -> bool:
    """Some lists repeat an id in the column of names."""
    is_id = participant_number(text) or simplified(text) in map(simplified, identifiers)
    return bool(simplified(text)) and not is_id


def people_in(results: Results) -> Iterator[Person]:
    """The Moodle participant who sent the graded sheet is among a student's aliases.

    That number is all that an anonymous assignment tells of anyone.
    """
    doubted = {item.file for item in results.review if item.kind == "name_mismatch"}
    for student in results.students:
        sender = sender_of(student.file or "")
        sent_by = sender.ids if sender and student.file not in doubted else ()
        aliases = dict.fromkeys((*filter(participant_number, sent_by), *student.aliases))
        yield Person(student.id, student.name, tuple(aliases), sender)


class Directory:
    def __init__(self, people: Iterable[Person]) -> None:
        self.people = {person.id: person for person in people}
        self._loose: dict[str, set[str]] = {}
        for id, person in self.people.items():
            for known in filter(None, (id, *person.aliases)):
                self._loose.setdefault(loose_id(english_identifier(known)), set()).add(id)

    def find(self, identifiers: Iterable[str]) -> set[str]:
        """The ids of all whom one person's identifiers could mean. Only one is a match."""
        found = [
            {identifier} if identifier in self.people else self._loose.get(loose_id(identifier))
            for identifier in (english_identifier(text.strip()) for text in identifiers)
            if identifier
        ]
        hits = [students for students in found if students]
        return set.intersection(*hits) or set.union(*hits) if hits else set()
