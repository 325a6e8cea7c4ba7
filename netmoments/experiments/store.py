"""A study's file: an SQLite database, to which each finished chunk is added in one transaction."""

import contextlib
import json
import os
import sqlite3
from collections.abc import Iterator
from typing import Any

import numpy as np

from netmoments._files import check_destination
from netmoments._types import Array
from netmoments.experiments.replication import Chunk

FORMAT_VERSION = 1
_APPLICATION = 0x6E6D7374  # "nmst"


class Store:
    def __init__(self, database: sqlite3.Connection, name: str) -> None:
        self._database, self._name = database, name
        application, version = (
            database.execute(f"PRAGMA {key}").fetchone()[0] for key in ("application_id", "user_version")
        )
        self._settings: dict[str, Any] = {}
        if application == _APPLICATION and version > FORMAT_VERSION:
            raise ValueError(f"{name} has format version {version}, which needs a newer netmoments; upgrade it")
        if application == _APPLICATION:
            self._settings = {key: json.loads(value) for key, value in database.execute("SELECT * FROM settings")}
        elif database.execute("SELECT 1 FROM sqlite_master").fetchone():
            raise sqlite3.DatabaseError("it is another program's database")

    @property
    def seed(self) -> int | None:
        return self._settings.get("seed")

    def agree(self, settings: dict[str, Any]) -> None:
        """Record the settings, which must match those that the file already has."""
        texts = {key: json.dumps(value) for key, value in settings.items()}
        for key, text in texts.items():
            if self._settings.get(key, json.loads(text)) != json.loads(text):
                raise ValueError(
                    f"{self._name} holds a study that differs in its {key}; repeat its settings, or use another file"
                )
        self._database.executescript(
            f"""BEGIN; PRAGMA application_id = {_APPLICATION}; PRAGMA user_version = {FORMAT_VERSION};
            CREATE TABLE IF NOT EXISTS settings (name TEXT PRIMARY KEY, value TEXT);
            CREATE TABLE IF NOT EXISTS chunks (chunk TEXT PRIMARY KEY, records BLOB, curves BLOB); COMMIT;"""
        )
        with self._database:
            self._database.executemany("INSERT OR IGNORE INTO settings VALUES (?, ?)", texts.items())

    def get(self, chunk: Chunk) -> list[Array] | None:
        query = "SELECT records, curves FROM chunks WHERE chunk = ?"
        row = self._database.execute(query, [json.dumps(chunk)]).fetchone()
        return None if row is None else [np.frombuffer(blob, "<f8") for blob in row]

    def put(self, chunk: Chunk, arrays: tuple[Array, Array]) -> None:
        blobs = [array.astype("<f8").tobytes() for array in arrays]
        with self._database:
            self._database.execute("INSERT OR REPLACE INTO chunks VALUES (?, ?, ?)", [json.dumps(chunk), *blobs])


@contextlib.contextmanager
def open_store(path: str | os.PathLike[str] | None) -> Iterator[Store]:
    """The store at `path`, or one in memory."""
    name = ":memory:" if path is None else str(check_destination(path).absolute())
    try:
        if path is not None and 0 < (os.path.getsize(name) if os.path.exists(name) else 0) < 100:
            raise sqlite3.DatabaseError("file is not a database")  # SQLite would take a single byte for empty
        with contextlib.closing(sqlite3.connect(name)) as database:
            yield Store(database, str(path))
    except sqlite3.Error as error:
        raise ValueError(f"{path} cannot be used as a study file ({error}); give a new file name") from error
