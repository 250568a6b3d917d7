"""What a new roster would do to a class: who would join, leave, return or change."""

from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from hashlib import sha256
from typing import NamedTuple

from grader.course.class_list import BY_ROSTER, ClassList, Member
from grader.course.student_details import details_of, release_addresses, with_details
from grader.exams.manifest import loose_id
from grader.exams.roster_reading.class_table import RosterEntry
from grader.files.column_headings import simplified
from grader.platforms.gradebook.student_lookup import Directory, Person
from grader.render.plurals import counted


class Offer(NamedTuple):
    """A change that is made only if it is accepted."""

    key: str
    known: Member
    is_advised: bool
    detail: str = ""
    before: str = ""
    after: str = ""


@dataclass
class Changes:
    joining: list[Member] = field(default_factory=list)
    absent: list[Offer] = field(default_factory=list)
    """In the class and not in the roster. Each is an offer to withdraw the student."""
    returning: list[Offer] = field(default_factory=list)
    differences: list[Offer] = field(default_factory=list)
    """Only one that fills a gap is advised, since the class's own may have been mended."""
    namesakes: list[Offer] = field(default_factory=list)
    """Offers to take a row that has a known name and only unknown ids for that student."""
    strangers: list[Offer] = field(default_factory=list)
    """The same, for a row with a known id and another person's name. Refused, it is not used."""
    unclear: list[tuple[Member, list[Member]]] = field(default_factory=list)
    """Rows that are not used, each with the students whom its ids could mean."""
    rows: dict[str, Member] = field(default_factory=dict)
    """By the id that the class has for each."""
    is_same_class: bool = False
    """Whether most of the roster is known, so that it is meant to replace the list."""

    @property
    def digest(self) -> str:
        """Of what the instructor is shown, so that nothing is applied that was not seen."""
        kinds = self.absent, self.returning, self.differences, self.namesakes, self.strangers
        offers = [(o.key, o.is_advised, o.before, o.after) for kind in kinds for o in kind]
        return sha256(repr((offers, [row.who for row in self.joining])).encode()).hexdigest()

    def unused_rows(self, accepted: Collection[str]) -> list[str]:
        refused = (offer.after for offer in self.strangers if offer.key not in accepted)
        return [*refused, *(row.who for row, _ in self.unclear)]


def compare(members: ClassList, rows: Sequence[Member], in_doubt: Collection[str] = ()) -> Changes:
    """A student whose id is `in_doubt` has a row that could not be read, and so is not absent."""
    known, changes = members.everyone, Changes()
    directory = Directory(Person(id, m.entry.name, m.entry.aliases) for id, m in known.items())
    meant = [_meant(directory, row.entry) for row in rows]
    claims = Counter(id for ids in meant if len(ids) == 1 for id in ids)
    unknown = []
    for row, ids in zip(rows, meant, strict=True):
        if not ids:
            unknown.append(row)
        elif len(ids) > 1 or (claims[min(ids)] > 1 and row.entry.id != min(ids)):
            changes.unclear.append((row, [known[id] for id in sorted(ids)]))
        else:
            changes.rows[min(ids)] = row
    for id, row in changes.rows.items():
        if not _fits(directory, id, row.entry):
            changes.strangers.append(Offer(f"same:{id}", known[id], False, after=row.who))
    listed = {*changes.rows, *(id for ids in meant for id in ids)}
    listed.update(id for doubted in in_doubt for id in directory.find([doubted]))
    namesakes = _namesakes([m for id, m in known.items() if id not in listed], unknown)
    recognised = len(changes.rows) - len(changes.strangers) + len(namesakes)
    changes.is_same_class = 2 * recognised > len(rows)
    for id, row in namesakes.items():
        changes.rows[id] = row
        offer = Offer(f"same:{id}", known[id], changes.is_same_class, after=row.who)
        changes.namesakes.append(offer)
    matched = {row.entry.id for row in namesakes.values()}
    changes.joining = [row for row in unknown if row.entry.id not in matched]
    for id, member in known.items():
        if id in changes.rows:
            changes.differences += _differences(member, changes.rows[id].entry)
        if id in changes.rows and id in members.withdrawn:
            changes.returning.append(Offer(f"back:{id}", member, not member.was_withdrawn_by_hand))
        elif id in members.students and id not in listed and id not in namesakes:
            changes.absent.append(Offer(f"leave:{id}", member, True))
    return changes


def apply_changes(
    members: ClassList, changes: Changes, accepted: Collection[str], *, replace: bool
) -> None:
    """`accepted` holds the keys of offers. Without `replace`, nobody is withdrawn."""
    rows, joining = dict(changes.rows), list(changes.joining)
    leaving = [offer.known.entry.id for offer in changes.absent if offer.key in accepted]
    for offer in changes.strangers:
        if offer.key not in accepted:
            del rows[offer.known.entry.id]
    for offer in changes.namesakes:
        if offer.key not in accepted:
            joining.append(rows.pop(offer.known.entry.id))
            leaving.append(offer.known.entry.id)
    details: dict[str, dict[str, str]] = {id: {} for id in rows}
    for offer in changes.differences:
        if offer.key in accepted and offer.known.entry.id in rows:
            details[offer.known.entry.id][offer.detail] = offer.after
    for id, row in rows.items():
        listed = members.students if id in members.students else members.withdrawn
        listed[id] = _merged(listed[id], row, details[id])
    members.withdraw(leaving if replace else (), BY_ROSTER)
    for offer in changes.returning:
        if offer.key in accepted and offer.known.entry.id in rows:
            members.take_back(offer.known.entry.id)
    members.students |= {row.entry.id: row for row in joining}
    release_addresses(members)


def changes_in_words(before: Mapping[str, Member], now: Mapping[str, Member]) -> str:
    """Empty if there are none."""
    stayed = now.keys() & before.keys()
    changed = [id for id in stayed if details_of(now[id].entry) != details_of(before[id].entry)]
    counts = {
        "{} joined the class.": len(now) - len(stayed),
        "{} left the class.": len(before) - len(stayed),
        "The details of {} changed.": len(changed),
    }
    return " ".join(words.format(counted(n, "student")) for words, n in counts.items() if n)


def _meant(directory: Directory, entry: RosterEntry) -> set[str]:
    """A platform's own number for one student may be the college's number for another."""
    ids = directory.find((entry.id, *entry.aliases))
    fitting = {id for id in ids if _fits(directory, id, entry)}
    if entry.id not in directory.people:
        return fitting or {id for id in ids if loose_id(id) == loose_id(entry.id)}
    has_the_name = directory.people[entry.id].fits(entry.name, ())
    return {entry.id} if has_the_name else {entry.id, *fitting}


def _fits(directory: Directory, id: str, entry: RosterEntry) -> bool:
    return directory.people[id].fits(entry.name, (entry.id, *entry.aliases))


def _namesakes(unlisted: Sequence[Member], rows: Sequence[Member]) -> dict[str, Member]:
    """By the class's id, where just one of each side has the name, in any order of its words."""

    def by_name(members: Sequence[Member]) -> dict[frozenset[str], Member]:
        names = [frozenset(map(simplified, member.entry.name.split())) for member in members]
        counts = Counter(names)
        return {name: m for name, m in zip(names, members, strict=True) if counts[name] == 1}

    ours, theirs = by_name(unlisted), by_name(rows)
    return {ours[name].entry.id: row for name, row in theirs.items() if name and name in ours}


def _differences(known: Member, row: RosterEntry) -> Iterator[Offer]:
    ours, theirs = details_of(known.entry), details_of(row)
    stated = row.arrangement.model_fields_set
    is_stated = {
        "name": bool(row.name),
        # An address that the student had before was replaced on purpose.
        "address": row.address.casefold() not in ("", *map(str.casefold, _ids(known.entry))),
        "large_print": "large_print" in stated,
        "extra_time": not stated.isdisjoint(("extra_minutes", "extra_percent")),
        "candidate": bool(row.candidate),
    }
    for detail in filter(is_stated.__getitem__, is_stated):
        if (before := ours[detail]) != (after := theirs[detail]):
            yield Offer(f"{detail}:{known.entry.id}", known, not before, detail, before, after)


def _merged(known: Member, row: Member, details: dict[str, str]) -> Member:
    """The student keeps their id, and is known by the roster's ids too."""
    entry = with_details(known.entry, details) if details else known.entry
    had = set(map(str.casefold, _ids(entry)))
    added = [id for id in _ids(row.entry) if id.casefold() not in had]
    # An address that was not accepted may be another student's.
    added = [id for id in added if "@" not in id or _is_login(id, row.entry, entry)]
    entry = entry._replace(aliases=(*added, *entry.aliases))
    return Member(entry, {**known.other_columns, **row.other_columns})


def _is_login(id: str, row: RosterEntry, entry: RosterEntry) -> bool:
    """And one that would not take the place of the student's address."""
    return id != row.address and entry.address in entry.aliases


def _ids(entry: RosterEntry) -> tuple[str, ...]:
    return entry.id, *entry.aliases
