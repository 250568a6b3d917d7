"""The tables of a practice history. A new file is built by the same steps that mend an old one."""

import sqlite3

from problems.errors import refuse_newer_format

_FIRST = """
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
_SECOND = """
CREATE TABLE mock (
    id INTEGER PRIMARY KEY,
    started REAL NOT NULL,
    deadline REAL NOT NULL,
    finished REAL
);
CREATE TABLE drill (
    problem TEXT NOT NULL,
    step TEXT NOT NULL,
    sentence TEXT NOT NULL,
    mistake TEXT NOT NULL,
    rounds INTEGER NOT NULL,
    PRIMARY KEY (problem, step)
);
CREATE TABLE studied (item TEXT PRIMARY KEY);
ALTER TABLE attempt ADD COLUMN stage TEXT NOT NULL DEFAULT 'blank';
ALTER TABLE attempt ADD COLUMN asked TEXT NOT NULL DEFAULT '';
ALTER TABLE attempt ADD COLUMN mock INTEGER REFERENCES mock;
ALTER TABLE attempt ADD COLUMN passed REAL;
UPDATE attempt SET passed = touched WHERE out_of > 0 AND score >= out_of * 0.999999
"""
# Free working has the boxes of the stage that it replaces, so work and marks carry over.
_THIRD = "UPDATE attempt SET stage = 'free' WHERE stage = 'results'"
_STEPS = _FIRST, _SECOND, _THIRD
_TABLES = "template", "attempt", "cell", "mistake", "setting", "mock", "drill", "studied"

FORMAT = len(_STEPS)
"""Kept as the database's `user_version`."""


def bring_up_to_date(db: sqlite3.Connection, file: str) -> None:
    """Within the caller's transaction, so that a file is changed wholly or not at all."""
    (version,) = db.execute("PRAGMA user_version").fetchone()
    refuse_newer_format(file, version, FORMAT)
    if version < 0 or (version == 0 and db.execute("SELECT 1 FROM sqlite_master").fetchone()):
        raise sqlite3.DatabaseError("it is not a Keelmark history")
    if db.execute("PRAGMA quick_check").fetchone() != ("ok",):
        raise sqlite3.DatabaseError("it fails SQLite's own check")
    for step in _STEPS[version:]:
        for statement in step.split(";"):
            db.execute(statement)
    for table in _TABLES:
        db.execute(f"SELECT * FROM {table} LIMIT 0")
    # A write, so that a read-only folder shows now and not after the first answer.
    db.execute(f"PRAGMA user_version = {FORMAT}")
