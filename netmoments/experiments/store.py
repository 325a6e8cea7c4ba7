"""A study's file: an SQLite database, to which each finished chunk is added in one transaction.

A chunk's key is its cell and its range of replications, as JSON. Format version 2 adds the
definition of `auto` as a last entry; a key without one has the first definition. A file of version 1
becomes version 2 when a chunk is first added, and keeps all its rows.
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
_APPLICATION = 0x6E6D7374  # "nmst"
_HEADER_BYTES = 100
_SECONDS_A_WAIT, _MOST_SECONDS_LOCKED = 0.5, 600.0  # SQLite does not hear Ctrl-C during a wait
Value = TypeVar("Value")


class _NotAStudy(Exception):
    pass


class Store:
    """Several jobs may share a file, so all that depends on its content happens inside a transaction."""

    def __init__(self, database: sqlite3.Connection, name: str) -> None:
        self._database, self._name = database, name
        self.assumed: list[str] = []  # the settings that a file with older ones did not yet record

    def agree(self, settings: dict[str, Any], seed: int, keep_stored_seed: bool) -> int:
        """Record the settings, which must match those that the file already has, and return the seed."""

        def compare_and_record() -> int:
            stored = self._stored_settings()
            agreed = stored.get("seed", seed) if keep_stored_seed else seed
            wanted = json.loads(json.dumps(settings | {"seed": agreed}))
            for key, value in wanted.items():
                if stored.get(key, value) != value:
                    raise ValueError(
                        f"{self._name} holds a study that differs in its {key}; "
                        "repeat its settings, or use another file"
                    )
            new = [(key, json.dumps(value)) for key, value in wanted.items() if key not in stored]
            self.assumed = [key for key, _ in new if key.partition(" (")[0] in stored]
            self._database.executemany("INSERT INTO settings VALUES (?, ?)", new)
            return int(agreed)

        return self._transaction(compare_and_record, "IMMEDIATE")

    def get(self, chunk: Chunk, auto_version: int) -> list[Array] | None:
        key = _key(chunk, auto_version)
        query = "SELECT records, curves FROM chunks WHERE chunk = ?"
        row = self._transaction(lambda: self._database.execute(query, [key]).fetchone(), "DEFERRED")
        return None if row is None else [np.frombuffer(blob, "<f8") for blob in row]

    def put(self, chunk: Chunk, auto_version: int, arrays: tuple[Array, Array]) -> None:
        row = [_key(chunk, auto_version), *(array.astype("<f8").tobytes() for array in arrays)]

        def insert() -> None:
            self._database.execute(f"PRAGMA user_version = {FORMAT_VERSION}")
            self._database.execute("INSERT OR REPLACE INTO chunks VALUES (?, ?, ?)", row)

        self._transaction(insert, "IMMEDIATE")

    def cells(self) -> set[tuple[Cell, int]]:
        """The cells that hold replications, each with every definition of `auto` under which it does."""
        rows = self._transaction(lambda: self._database.execute("SELECT chunk FROM chunks").fetchall(), "DEFERRED")
        keys = (json.loads(text) for (text,) in rows)
        return {(_cell(*key[0]), key[-1] if len(key) > len(Chunk._fields) else FIRST_AUTO) for key in keys}

    def _stored_settings(self) -> dict[str, Any]:
        """The file's settings. An empty file gets its tables."""
        execute = self._database.execute
        application, version = (execute(f"PRAGMA {key}").fetchone()[0] for key in ("application_id", "user_version"))
        if application != _APPLICATION:
            if execute("SELECT 1 FROM sqlite_master").fetchone():
                raise _NotAStudy("it is another program's database")
            execute(f"PRAGMA application_id = {_APPLICATION}")
            execute(f"PRAGMA user_version = {FORMAT_VERSION}")
            execute("CREATE TABLE settings (name TEXT PRIMARY KEY, value TEXT)")
            execute("CREATE TABLE chunks (chunk TEXT PRIMARY KEY, records BLOB, curves BLOB)")
        elif version > FORMAT_VERSION:
            raise ValueError(f"{self._name} has format version {version}, which needs a newer netmoments; upgrade it")
        return {key: json.loads(value) for key, value in execute("SELECT * FROM settings")}

    def _transaction(self, work: Callable[[], Value], mode: str) -> Value:
        """Do the work whole or not at all, and try again for as long as another job holds the lock."""
        deadline = time.monotonic() + _MOST_SECONDS_LOCKED
        while True:
            try:
                with self._database:
                    self._database.execute(f"BEGIN {mode}")
                    return work()
            except sqlite3.OperationalError as error:
                self._database.rollback()
                if _code(error) != sqlite3.SQLITE_BUSY or time.monotonic() > deadline:
                    raise


def _key(chunk: Chunk, auto_version: int) -> str:
    return json.dumps(chunk if auto_version == FIRST_AUTO else [*chunk, auto_version])


def _cell(graphon: str, n: Any, *rest: Any) -> Cell:
    return Cell(graphon, tuple(n) if isinstance(n, list) else n, *rest)


def _code(error: Exception) -> int:
    """SQLite's primary result code."""
    return getattr(error, "sqlite_errorcode", 0) & 0xFF


@contextlib.contextmanager
def open_store(path: str | os.PathLike[str] | None) -> Iterator[Store]:
    """The store at `path`, or one in memory."""
    if path is not None and not os.path.isfile(path):  # a finished study can be read where nothing can be written
        check_destination(path)
    name = ":memory:" if path is None else str(Path(path).absolute())
    try:
        if path is not None and 0 < (os.path.getsize(name) if os.path.exists(name) else 0) < _HEADER_BYTES:
            raise _NotAStudy("file is not a database")  # SQLite would take a single byte for empty
        with contextlib.closing(sqlite3.connect(name, timeout=_SECONDS_A_WAIT, isolation_level=None)) as database:
            yield Store(database, str(path))
    except (sqlite3.Error, _NotAStudy) as error:
        if isinstance(error, _NotAStudy) or _code(error) in (sqlite3.SQLITE_NOTADB, sqlite3.SQLITE_CORRUPT):
            raise ValueError(f"{path} cannot be used as a study file ({error}); give a new file name") from error
        remedy = "let the other job finish" if _code(error) == sqlite3.SQLITE_BUSY else "check space and permissions"
        raise ValueError(
            f"{path} could not be written ({error}). What it holds is intact: {remedy}, and the same call resumes"
        ) from error
