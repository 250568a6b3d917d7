"""`keelmark list`."""

from dataclasses import asdict
from itertools import groupby

from keelmark.cli.output import say, show_json
from problems.catalogue import bank_entries, open_problem


def list_bank(*, forms: bool = False, json: bool = False) -> None:
    """List the problems in the bank.

    Parameters
    ----------
    forms
        Also list the forms of each problem: the questions that an exam can ask of it.
    json
        Print JSON: a list of objects with id, title and topic, and forms if they are asked for.
    """
    entries = bank_entries()
    names = {entry.id: [*open_problem(entry.id).file.form] for entry in entries} if forms else {}
    if json:
        rows = [asdict(entry) for entry in entries]
        show_json([row | {"forms": names[row["id"]]} for row in rows] if forms else rows)
        return
    width = max(len(entry.id) for entry in entries)
    for topic, group in groupby(entries, key=lambda entry: entry.topic):
        say(topic)
        for entry in group:
            say(f"  {entry.id:{width}}  {entry.title}")
            for name in names.get(entry.id, ()):
                say(f'      form = "{name}"')
