"""A student's practice, kept in SQLite. Each change is one transaction."""

import json
import os
import re
import sqlite3
import time
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from platformdirs import user_data_path

from grader.practice.records import Drill, Mock, Record, SavedCell, Stage
from problems.errors import Fault, InputError
from tui.practice.history_formats import bring_up_to_date


def history_path() -> Path:
    home = os.environ.get("KEELMARK_HOME")
    folder = Path(home).expanduser() if home else user_data_path("keelmark", appauthor=False)
    return folder / "history.sqlite"


class History:
    def __init__(self, path: Path | None) -> None:
        """With no path, nothing outlasts the run. A file that is not ours is left untouched."""
        self.path = path
        with self._explaining():
            if path:
                path.parent.mkdir(parents=True, exist_ok=True)
            self._db = sqlite3.connect(path or ":memory:", timeout=3, isolation_level=None)
        try:
            # Taking the lock first keeps two copies that start together from both making tables.
            with self._transaction() as db:
                bring_up_to_date(db, str(path))
            self._version = self._read("PRAGMA data_version")
        except InputError:
            self.close()
            raise

    def close(self) -> None:
        self._db.close()

    def has_changed(self) -> bool:
        """Whether another copy of the app has written to it since this was last asked."""
        before, self._version = self._version, self._read("PRAGMA data_version")
        return before != self._version

    def records(self, attempt: int | None = None) -> list[Record]:
        """The latest first; or only that of one attempt."""
        rows = self._read(
            "SELECT attempt.id, problem, seed, touched, score, unaided, out_of, "
            "count(nullif(text, '')), coalesce(sum(hints), 0), stage, asked, mock, passed "
            "FROM attempt LEFT JOIN cell ON cell.attempt = attempt.id "
            "WHERE attempt.id = coalesce(?, attempt.id) "
            "GROUP BY attempt.id ORDER BY touched DESC, attempt.id DESC",
            attempt,
        )
        return [Record._make((*row[:9], Stage(row[9]), *row[10:])) for row in rows]

    def start(
        self,
        problem: str,
        seed: int,
        template: str,
        givens: Mapping[str, Any],
        stage: Stage,
        asked: str = "",
    ) -> Record:
        now = time.time()
        with self._transaction() as db:
            db.execute("INSERT OR IGNORE INTO template (text) VALUES (?)", (template,))
            added = db.execute(
                "INSERT INTO attempt (problem, seed, template, givens, started, touched, stage, "
                "asked) VALUES (?, ?, (SELECT id FROM template WHERE text = ?), ?, ?, ?, ?, ?)",
                (problem, str(seed), template, json.dumps(givens), now, now, stage.value, asked),
            )
        return self.records(added.lastrowid)[0]

    def issued(self, attempt: int) -> tuple[str, str]:
        """The template's text when the attempt began, and the givens as JSON."""
        query = "SELECT text, givens FROM attempt JOIN template ON template = template.id"
        ((template, givens),) = self._read(f"{query} WHERE attempt.id = ?", attempt)
        return template, givens

    def cells(self, attempt: int) -> dict[str, SavedCell]:
        rows = self._read("SELECT id, text, hints, revealed FROM cell WHERE attempt = ?", attempt)
        return {id: SavedCell(text, hints, bool(revealed)) for id, text, hints, revealed in rows}

    def save_texts(self, attempt: int, texts: Mapping[str, str]) -> None:
        self._save_cells(attempt, "text", "excluded.text", texts.items())

    def count_hint(self, attempt: int, cell: str) -> None:
        self._save_cells(attempt, "hints", "hints + 1", [(cell, 1)])

    def save_revealed(self, attempt: int, cells: Iterable[str]) -> None:
        self._save_cells(attempt, "revealed", "1", [(cell, 1) for cell in cells])

    def save_check(self, record: Record, mistakes: Mapping[str, str]) -> None:
        marks = record.score, record.unrevealed, record.out_of
        with self._transaction() as db:
            db.execute(
                "UPDATE attempt SET score = ?, unaided = ?, out_of = ?, touched = ?, passed = ? "
                "WHERE id = ?",
                (*marks, record.touched, record.passed, record.id),
            )
            rows = ((record.id, *mistake) for mistake in mistakes.items())
            db.executemany("INSERT OR IGNORE INTO mistake VALUES (?, ?, ?)", rows)

    def drills(self) -> list[Drill]:
        """Those still to do, the latest first."""
        rows = self._read("SELECT * FROM drill WHERE rounds > 0 ORDER BY rowid DESC")
        return [Drill(*row) for row in rows]

    def save_drill(self, drill: Drill) -> None:
        self._write("INSERT OR REPLACE INTO drill VALUES (?, ?, ?, ?, ?)", *drill)

    def latest_mock(self) -> Mock | None:
        rows = self._read("SELECT * FROM mock ORDER BY id DESC LIMIT 1")
        return Mock(*rows[0]) if rows else None

    def start_mock(self, attempts: Iterable[int], seconds: float) -> Mock:
        now = time.time()
        with self._transaction() as db:
            added = db.execute("INSERT INTO mock VALUES (NULL, ?, ?, NULL)", (now, now + seconds))
            rows = ((added.lastrowid, attempt) for attempt in attempts)
            db.executemany("UPDATE attempt SET mock = ? WHERE id = ?", rows)
        return Mock(added.lastrowid or 0, now, now + seconds, None)

    def finish_mock(self, mock: int, when: float) -> None:
        self._write("UPDATE mock SET finished = coalesce(finished, ?) WHERE id = ?", when, mock)

    def studied(self) -> set[str]:
        """`lesson:` and a topic, `example:` and a problem, or `tour`."""
        return {item for (item,) in self._read("SELECT item FROM studied")}

    def save_studied(self, item: str) -> None:
        self._write("INSERT OR IGNORE INTO studied VALUES (?)", item)

    def repeated_mistakes(self) -> list[tuple[str, int]]:
        """The sentence of each mistake made in several attempts, and in how many."""
        return self._read(
            "SELECT sentence, count(*) FROM mistake GROUP BY id, sentence "
            "HAVING count(*) > 1 ORDER BY count(*) DESC, max(attempt) DESC"
        )

    def setting(self, name: str) -> str:
        rows = self._read("SELECT value FROM setting WHERE name = ?", name)
        return str(rows[0][0]) if rows else ""

    def save_setting(self, name: str, value: str) -> None:
        self._write("INSERT OR REPLACE INTO setting VALUES (?, ?)", name, value)

    def _save_cells(
        self, attempt: int, column: str, update: str, values: Iterable[tuple[str, str | int]]
    ) -> None:
        with self._transaction() as db:
            db.executemany(
                f"INSERT INTO cell (attempt, id, {column}) VALUES (?, ?, ?) "
                f"ON CONFLICT (attempt, id) DO UPDATE SET {column} = {update}",
                ((attempt, id, value) for id, value in values),
            )
            db.execute("UPDATE attempt SET touched = ? WHERE id = ?", (time.time(), attempt))

    def _write(self, statement: str, *values: object) -> None:
        with self._transaction() as db:
            db.execute(statement, values)

    def _read(self, query: str, *values: object) -> list[Any]:
        with self._explaining():
            return self._db.execute(query, values).fetchall()

    @contextmanager
    def _transaction(self) -> Iterator[sqlite3.Connection]:
        with self._explaining(), self._db:
            self._db.execute("BEGIN IMMEDIATE")
            yield self._db

    @contextmanager
    def _explaining(self) -> Iterator[None]:
        try:
            yield
        except (sqlite3.Error, OSError) as error:
            reason = getattr(error, "strerror", None) or str(error)
            is_unwritable = isinstance(error, OSError | sqlite3.OperationalError)
            if "locked" in reason:
                message = "another program is holding the history. Close it, and try again."
            elif is_unwritable and not re.match("no such|duplicate|table .* exists", reason):
                message = (
                    f"the history cannot be written ({reason}). Free some space, or set "
                    "KEELMARK_HOME to a folder that you can write in."
                )
            else:
                message = (
                    f"the history is damaged ({reason}), and has been left as it is. "
                    "Move the file away to start a new one."
                )
            raise InputError(Fault(str(self.path), message)) from None
