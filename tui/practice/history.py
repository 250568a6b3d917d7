"""A student's practice, kept in SQLite. Each change is one transaction."""

import json
import os
import sqlite3
import time
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from platformdirs import user_data_path

from problems.errors import Fault, InputError, refuse_newer_format

FORMAT = 1
"""Kept as the database's `user_version`."""

_SCHEMA = """
CREATE TABLE template (id INTEGER PRIMARY KEY, text TEXT NOT NULL UNIQUE);
CREATE TABLE attempt (
    id INTEGER PRIMARY KEY,
    problem TEXT NOT NULL,
    seed TEXT NOT NULL,
    template INTEGER NOT NULL REFERENCES template,
    givens TEXT NOT NULL,
    started REAL NOT NULL,
    touched REAL NOT NULL,
    score REAL,
    unaided REAL,
    out_of REAL
);
CREATE TABLE cell (
    attempt INTEGER NOT NULL REFERENCES attempt,
    id TEXT NOT NULL,
    text TEXT NOT NULL DEFAULT '',
    hints INTEGER NOT NULL DEFAULT 0,
    revealed INTEGER NOT NULL DEFAULT 0,
    PRIMARY KEY (attempt, id)
);
CREATE TABLE mistake (
    attempt INTEGER NOT NULL REFERENCES attempt,
    id TEXT NOT NULL,
    sentence TEXT NOT NULL,
    PRIMARY KEY (attempt, id)
);
CREATE TABLE setting (name TEXT PRIMARY KEY, value TEXT NOT NULL)
"""


@dataclass(frozen=True)
class Record:
    """One attempt at a problem. It has no score until it has been checked."""

    id: int
    problem: str
    """A bank id, or a template's full path."""
    seed: str
    touched: float
    score: float | None
    unaided: float | None
    """The score, less the cells whose values were revealed."""
    out_of: float | None
    filled: int
    hints: int


@dataclass(frozen=True)
class SavedCell:
    text: str
    hints: int
    is_revealed: bool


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
            self._prepare()
        except InputError:
            self.close()
            raise

    def close(self) -> None:
        self._db.close()

    def records(self) -> list[Record]:
        """The latest first."""
        rows = self._read(
            "SELECT attempt.id, problem, seed, touched, score, unaided, out_of, "
            "count(nullif(text, '')), coalesce(sum(hints), 0) "
            "FROM attempt LEFT JOIN cell ON cell.attempt = attempt.id "
            "GROUP BY attempt.id ORDER BY touched DESC, attempt.id DESC"
        )
        return [Record(*row) for row in rows]

    def start(self, problem: str, seed: int, template: str, givens: Mapping[str, Any]) -> int:
        with self._transaction() as db:
            db.execute("INSERT OR IGNORE INTO template (text) VALUES (?)", (template,))
            added = db.execute(
                "INSERT INTO attempt (problem, seed, template, givens, started, touched) "
                "VALUES (?, ?, (SELECT id FROM template WHERE text = ?), ?, ?, ?)",
                (problem, str(seed), template, json.dumps(givens), time.time(), time.time()),
            )
        return added.lastrowid or 0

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

    def save_hints(self, attempt: int, cell: str, hints: int) -> None:
        self._save_cells(attempt, "hints", "max(hints, excluded.hints)", [(cell, hints)])

    def save_revealed(self, attempt: int, cells: Iterable[str]) -> None:
        self._save_cells(attempt, "revealed", "1", [(cell, 1) for cell in cells])

    def save_check(
        self, attempt: int, score: float, unaided: float, out_of: float, mistakes: Mapping[str, str]
    ) -> None:
        with self._transaction() as db:
            db.execute(
                "UPDATE attempt SET score = ?, unaided = ?, out_of = ?, touched = ? WHERE id = ?",
                (score, unaided, out_of, time.time(), attempt),
            )
            rows = ((attempt, *mistake) for mistake in mistakes.items())
            db.executemany("INSERT OR IGNORE INTO mistake VALUES (?, ?, ?)", rows)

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
        with self._transaction() as db:
            db.execute("INSERT OR REPLACE INTO setting VALUES (?, ?)", (name, value))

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

    def _prepare(self) -> None:
        # Taking the lock first keeps two copies that start together from both making the tables.
        with self._transaction() as db:
            (version,) = db.execute("PRAGMA user_version").fetchone()
            refuse_newer_format(str(self.path), version, FORMAT)
            if version == 0 and not db.execute("SELECT 1 FROM sqlite_master").fetchone():
                for statement in _SCHEMA.split(";"):
                    db.execute(statement)
            elif version != FORMAT:
                raise sqlite3.DatabaseError("it is not a Keelmark history")
            elif db.execute("PRAGMA quick_check").fetchone() != ("ok",):
                raise sqlite3.DatabaseError("it fails SQLite's own check")
            for table in ("template", "attempt", "cell", "mistake", "setting"):
                db.execute(f"SELECT * FROM {table} LIMIT 0")
            # A write, so that a read-only folder shows now and not after the first answer.
            db.execute(f"PRAGMA user_version = {FORMAT}")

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
            elif is_unwritable and not reason.startswith("no such"):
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
