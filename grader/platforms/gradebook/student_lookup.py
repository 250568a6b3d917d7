"""Finding a student by what a platform calls them. Never by name: two can be alike."""

from collections.abc import Iterable, Mapping

from grader.exams.manifest import loose_id
from grader.files.column_headings import english_identifier, participant_number
from grader.intake.download_names import sender_of
from grader.results.record import Results


def known_as(results: Results) -> dict[str, tuple[str, ...]]:
    """By student id, the roster's aliases and the Moodle participant who sent the graded sheet.

    That number is all that an anonymous assignment tells of anyone.
    """
    doubted = {item.file for item in results.review if item.kind == "name_mismatch"}
    known = {}
    for one in results.students:
        sender = sender_of(one.file) if one.file and one.file not in doubted else None
        participants = filter(participant_number, sender.ids if sender else ())
        known[one.id] = tuple(dict.fromkeys((*participants, *one.aliases)))
    return known


class Directory:
    def __init__(self, aliases: Mapping[str, Iterable[str]]) -> None:
        """`aliases` has, by student id, whatever else the roster knows each student by."""
        self._ids = frozenset(aliases)
        self._loose: dict[str, set[str]] = {}
        for id, others in aliases.items():
            for known in filter(None, (id, *others)):
                self._loose.setdefault(loose_id(english_identifier(known)), set()).add(id)

    def find(self, identifiers: Iterable[str]) -> set[str]:
        """The ids of all whom one person's identifiers could mean. Only one is a match."""
        found = [
            {identifier} if identifier in self._ids else self._loose.get(loose_id(identifier))
            for identifier in (english_identifier(text.strip()) for text in identifiers)
            if identifier
        ]
        hits = [students for students in found if students]
        return set.intersection(*hits) or set.union(*hits) if hits else set()
