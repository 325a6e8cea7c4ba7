"""A study's file: an SQLite database, to which each finished chunk is added in one transaction.

The table `settings` says which study the file holds, and the table `chunks` holds its results. A chunk's key is
its cell and its range of replications, as JSON. docs/reference.md describes the format in full.

Format version 2 adds the version of `auto` as a last entry of the key, and a key without one has the first
version. A file of format version 1 becomes version 2 when a chunk is first added, and keeps all its rows.
"""

import contextlib
import json
import os
import sqlite3
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

from netmoments._files import check_destination
from netmoments._types import Array
from netmoments.experiments.replication import Cell, Chunk

FORMAT_VERSION = 2
FIRST_AUTO = 1  # the definition of `auto` in netmoments 1.0
_APPLICATION_ID = 0x6E6D7374  # "nmst", by which SQLite marks the file as ours
_HEADER_BYTES = 100  # of any SQLite database
_DOUBLES = "<f8"  # little-endian on every machine
# SQLite does not hear Ctrl-C while it waits for a lock, so a long wait is made of many short ones.
_SECONDS_A_WAIT = 0.5
_MOST_SECONDS_LOCKED = 600.0
# SQLite's kinds of transaction. The second takes the lock for writing before it reads anything.
_READING = "DEFERRED"
_WRITING = "IMMEDIATE"

Value = TypeVar("Value")


class _NotAStudy(Exception):
    """The file holds something else, and must be left as it is."""


class Store:
    """An open study file. Several jobs may share one, so all that depends on its content happens in a transaction.

    A setting named "X (detail)" refines the setting "X". If a file has X but lacks the refinement, its results
    were made before that detail was recorded. `agree` then assumes that it matches, and lists it in `assumed`.
    """

    def __init__(self, database: sqlite3.Connection, name: str) -> None:
        self._database = database
        self._name = name
        self.assumed: list[str] = []

    def agree(self, settings: dict[str, Any], seed: int, keep_stored_seed: bool) -> int:
        """Record the settings, which must match those that the file already has, and return the seed.

        With `keep_stored_seed`, a seed in the file takes the place of `seed`. Otherwise they must match too.
        """

        def compare_and_record() -> int:
            stored = self._stored_settings()
            agreed_seed = stored.get("seed", seed) if keep_stored_seed else seed
            # A trip through JSON turns tuples into lists, as it has done to the stored values.
            wanted = json.loads(json.dumps(settings | {"seed": agreed_seed}))
            for name, value in wanted.items():
                if name in stored and stored[name] != value:
                    raise ValueError(
                        f"{self._name} holds a study that differs in its {name}; "
                        "repeat its settings, or use another file"
                    )
            new_names = [name for name in wanted if name not in stored]
            self.assumed = [name for name in new_names if name.partition(" (")[0] in stored]
            new_rows = [(name, json.dumps(wanted[name])) for name in new_names]
            self._database.executemany("INSERT INTO settings VALUES (?, ?)", new_rows)
            return int(agreed_seed)

        return self._transaction(compare_and_record, _WRITING)

    def get(self, chunk: Chunk, auto_version: int) -> list[Array] | None:
        """A chunk's records and curves as flat arrays, or None if the file lacks it."""
        key = _key_of(chunk, auto_version)
        query = "SELECT records, curves FROM chunks WHERE chunk = ?"
        row = self._transaction(lambda: self._database.execute(query, [key]).fetchone(), _READING)
        return None if row is None else [np.frombuffer(blob, _DOUBLES) for blob in row]

    def put(self, chunk: Chunk, auto_version: int, arrays: tuple[Array, Array]) -> None:
        """Save a chunk's records and curves."""
        blobs = [array.astype(_DOUBLES).tobytes() for array in arrays]
        row = [_key_of(chunk, auto_version), *blobs]

        def insert() -> None:
            self._database.execute(f"PRAGMA user_version = {FORMAT_VERSION}")
            self._database.execute("INSERT OR REPLACE INTO chunks VALUES (?, ?, ?)", row)

        self._transaction(insert, _WRITING)

    def cells(self) -> set[tuple[Cell, int]]:
        """The cells that hold replications, each with every version of `auto` under which it does."""
        rows = self._transaction(lambda: self._database.execute("SELECT chunk FROM chunks").fetchall(), _READING)
        return {_cell_and_version_of(key) for (key,) in rows}

    def _stored_settings(self) -> dict[str, Any]:
        """The file's settings. An empty file gets its tables first."""
        execute = self._database.execute
        (application_id,) = execute("PRAGMA application_id").fetchone()
        (version,) = execute("PRAGMA user_version").fetchone()
        if application_id != _APPLICATION_ID:
            self._create_tables()
        elif version > FORMAT_VERSION:
            raise ValueError(f"{self._name} has format version {version}, which needs a newer netmoments; upgrade it")
        return {name: json.loads(value) for name, value in execute("SELECT * FROM settings")}

    def _create_tables(self) -> None:
        execute = self._database.execute
        if execute("SELECT 1 FROM sqlite_master").fetchone():
            raise _NotAStudy("it is another program's database")
        execute(f"PRAGMA application_id = {_APPLICATION_ID}")
        execute(f"PRAGMA user_version = {FORMAT_VERSION}")
        execute("CREATE TABLE settings (name TEXT PRIMARY KEY, value TEXT)")
        execute("CREATE TABLE chunks (chunk TEXT PRIMARY KEY, records BLOB, curves BLOB)")

    def _transaction(self, work: Callable[[], Value], kind: str) -> Value:
        """Do the work whole or not at all. While another job holds the lock, try again, up to a deadline."""
        deadline = time.monotonic() + _MOST_SECONDS_LOCKED
        while True:
            try:
                with self._database:
                    self._database.execute(f"BEGIN {kind}")
                    return work()
            except sqlite3.OperationalError as error:
                self._database.rollback()
                if _result_code(error) != sqlite3.SQLITE_BUSY or time.monotonic() > deadline:
                    raise


def _key_of(chunk: Chunk, auto_version: int) -> str:
    return json.dumps(chunk if auto_version == FIRST_AUTO else [*chunk, auto_version])


def _cell_and_version_of(key: str) -> tuple[Cell, int]:
    """Read back a key that `_key_of` wrote."""
    entries = json.loads(key)
    graphon, n, *other_fields = entries[0]
    if isinstance(n, list):  # a two-mode size, which JSON cannot keep as a tuple
        n = tuple(n)
    has_version = len(entries) > len(Chunk._fields)
    return Cell(graphon, n, *other_fields), entries[-1] if has_version else FIRST_AUTO


def _result_code(error: Exception) -> int:
    """SQLite's primary result code, which is the low byte of its extended one; or 0 for any other error."""
    return getattr(error, "sqlite_errorcode", 0) & 0xFF


@contextlib.contextmanager
def open_store(path: str | os.PathLike[str] | None) -> Iterator[Store]:
    """The store at `path`, or one in memory. A database error, here or during its use, becomes a `ValueError`."""
    if path is not None and not os.path.isfile(path):  # a finished study can be read where nothing can be written
        check_destination(path)
    location = ":memory:" if path is None else str(Path(path).absolute())
    try:
        if path is not None and os.path.exists(location) and 0 < os.path.getsize(location) < _HEADER_BYTES:
            raise _NotAStudy("file is not a database")  # SQLite would take a single byte for empty
        with contextlib.closing(sqlite3.connect(location, timeout=_SECONDS_A_WAIT, isolation_level=None)) as database:
            yield Store(database, str(path))
    except (sqlite3.Error, _NotAStudy) as error:
        raise ValueError(_explained(error, path)) from error


def _explained(error: Exception, path: str | os.PathLike[str] | None) -> str:
    """What went wrong with the file, and what the user can do about it."""
    code = _result_code(error)
    if isinstance(error, _NotAStudy) or code in (sqlite3.SQLITE_NOTADB, sqlite3.SQLITE_CORRUPT):
        return f"{path} cannot be used as a study file ({error}); give a new file name"
    remedy = "let the other job finish" if code == sqlite3.SQLITE_BUSY else "check space and permissions"
    return f"{path} could not be written ({error}). What it holds is intact: {remedy}, and the same call resumes"
