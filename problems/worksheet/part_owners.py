"""Which of an exam's own parts each cell of the working belongs to."""

from collections.abc import Iterable, Mapping, Sequence

from problems.errors import KeelmarkError


def part_owners(
    asked: Mapping[str, Sequence[str]],
    inputs: Mapping[str, Iterable[str]],
    tables: Mapping[str, str],
) -> dict[str, str]:
    """By cell id: the part that asks for it, or else the first that needs it.

    `asked` is by part, `inputs` has every cell that is worked, and `tables` those in a table.
    A table stays whole, in the part that asks for some of it, or else in the last that needs it.
    """
    owners = {id: part for part, ids in asked.items() for id in ids}
    first_needed, homes = _with_their_working(owners, asked, inputs), dict[str, str]()
    for id, table in tables.items():
        if id in owners and homes.setdefault(table, owners[id]) != owners[id]:
            first, second = sorted((homes[table], owners[id]))
            raise KeelmarkError(
                f'Parts ({first}) and ({second}) both ask for cells of the table "{table}". '
                "Ask for them in one part."
            )
    for table in set(tables.values()) - homes.keys():
        homes[table] = max(first_needed[id] for id in tables if tables[id] == table)
    return _with_their_working(owners | {id: homes[tables[id]] for id in tables}, asked, inputs)


def _with_their_working(
    placed: Mapping[str, str], parts: Iterable[str], inputs: Mapping[str, Iterable[str]]
) -> dict[str, str]:
    owners = dict(placed)
    for part in parts:
        waiting = [id for id in placed if placed[id] == part]
        while waiting:
            for id in inputs[waiting.pop()]:
                if id in inputs and id not in owners:
                    owners[id] = part
                    waiting.append(id)
    last = max(placed.values())
    return {id: owners.get(id, last) for id in inputs}
