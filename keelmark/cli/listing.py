"""`keelmark list`."""

from dataclasses import asdict
from itertools import groupby

from keelmark.cli.output import say, show_json
from problems.catalogue import bank_entries


def list_bank(*, json: bool = False) -> None:
    """List the problems in the bank.

    Parameters
    ----------
    json
        Print JSON: a list of objects with id, title and topic.
    """
    entries = bank_entries()
    if json:
        show_json([asdict(entry) for entry in entries])
        return
    width = max(len(entry.id) for entry in entries)
    for topic, group in groupby(entries, key=lambda entry: entry.topic):
        say(topic)
        for entry in group:
            say(f"  {entry.id:{width}}  {entry.title}")
