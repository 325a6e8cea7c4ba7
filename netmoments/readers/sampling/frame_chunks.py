"""Reads Parquet files and dask frames a chunk at a time, by the same reader as a whole frame.

The *head* is a frame of the first rows. It settles the columns for all the chunks.
"""

import dataclasses
from collections.abc import Generator, Iterable
from typing import Any, NamedTuple

from netmoments._text import quoted
from netmoments.readers import files, frames
from netmoments.readers.reading import Reading
from netmoments.readers.sampling.sample import Sample

HEAD_ROWS = 50_000
_CHUNK_ROWS = 1 << 20


class RowGroups(NamedTuple):
    """Some of the groups of rows in which a Parquet file is stored."""

    path: str
    groups: range


class FrameReader:
    """What the `head` says of how to read. Each worker makes its own, and they agree."""

    def __init__(self, head: Any, reading: Reading) -> None:
        self.reading = dataclasses.replace(reading, notes=[*reading.notes], warnings=[*reading.warnings])
        self._names = list(head.columns)
        self.plan = frames.plan_for(head, self.reading)

    def sample_of(self, chunks: Iterable[Any]) -> Sample:
        sample = Sample.empty(self.reading)
        for chunk in chunks:
            if lacking := [name for name in self._names if name not in chunk.columns]:
                raise ValueError(f"it lacks the column {quoted(lacking[0])} of the first part; give them the same")
            for start in range(0, len(chunk), _CHUNK_ROWS):
                rows = chunk[self._names].iloc[start : start + _CHUNK_ROWS]
                reading = dataclasses.replace(self.reading, is_a_chunk=True, notes=[], warnings=[])
                sample.add(frames.links_by_plan(rows, self.plan, reading), len(rows), reading)
        sample.cells_met = [condition.cells_met for condition in self.plan.conditions]
        return sample


def frames_of(part: RowGroups, n_rows: int = _CHUNK_ROWS) -> Generator[Any, None, None]:
    with files.parquet_file(part.path) as stored, files.parsing("Parquet"):
        for batch in stored.iter_batches(n_rows, row_groups=list(part.groups)):
            yield batch.to_pandas()


def row_groups_of(path: str, most_rows: int) -> list[RowGroups]:
    """Runs of a file's groups, with at most about so many rows each."""
    with files.naming(path), files.parquet_file(path) as stored:
        n_groups, n_rows = stored.metadata.num_row_groups, stored.metadata.num_rows
    step = max(n_groups * most_rows // max(n_rows, 1), 1)
    return [RowGroups(path, range(start, min(start + step, n_groups))) for start in range(0, n_groups, step) if n_rows]


def sample_of_row_groups(data: tuple[Any, Reading], part: RowGroups) -> Sample:
    """One worker's item. `data` has the head and the reading."""
    with files.naming(part.path):
        return FrameReader(*data).sample_of(frames_of(part))


def sample_of_a_partition(data: tuple[Any, Reading], partition: Any) -> Sample:
    """The same for a partition of a dask frame, once it is a pandas frame."""
    return FrameReader(*data).sample_of([partition])
