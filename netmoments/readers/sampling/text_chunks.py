"""Reads a text edge list a chunk of whole lines at a time, by the same readers as a whole file.

The *head* is the first megabyte. It settles the delimiter, the header and the columns for all the chunks.
"""

import dataclasses
import importlib
import io
import re
from collections.abc import Iterator
from typing import IO, Any, NamedTuple

from netmoments.readers import files
from netmoments.readers.formats import registry
from netmoments.readers.reading import Reading
from netmoments.readers.sampling.sample import Sample
from netmoments.readers.tables import source
from netmoments.readers.tables.edges import header, konect
from netmoments.readers.tables.edges.reader import EdgeList, rows_by_plan
from netmoments.readers.tables.names import WIDEST_PLAIN_EDGE_LIST, named_ends
from netmoments.readers.tables.text import TextTable, to_utf8

HEAD_BYTES = 1 << 20
CHUNK_BYTES = 1 << 24
_MOST_COLUMNS = 200  # a table that is too long to read whole, and has no more columns, is no square matrix
_LONGEST_LINE = 1 << 24
_CUT_IN_QUOTES = (
    "a quote is not closed on its line, so the list cannot be read in chunks; if a column of text has line breaks, "
    "leave it out or save the list as Parquet"
)


class Span(NamedTuple):
    """The lines of a file that start from one byte up to another. A compressed file is one span, without a `stop`."""

    path: str
    start: int = 0
    stop: int | None = None


def unpacked(stream: IO[Any]) -> IO[bytes]:
    """A stream of the content, whether or not it is compressed."""
    buffered = io.BufferedReader(_Bytes(stream), HEAD_BYTES)
    module = files.compression_of(buffered.peek(8))
    return importlib.import_module(module).open(buffered) if module else buffered


class _Bytes(io.RawIOBase):
    """Any open file, of bytes or of text, as one of bytes. It does not close that file."""

    def __init__(self, stream: IO[Any]) -> None:
        self._stream = stream
        self._left = b""

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        if not self._left:
            piece = self._stream.read(len(buffer))
            self._left = piece.encode() if isinstance(piece, str) else piece
        size = min(len(buffer), len(self._left))
        buffer[:size] = self._left[:size]
        self._left = self._left[size:]
        return size


def whole_lines(stream: IO[bytes], n_bytes: int) -> bytes:
    """About so many bytes, up to the end of a line."""
    with files.parsing("text"):
        chunk = stream.read(n_bytes)
        return chunk if chunk.endswith(b"\n") else chunk + stream.readline(_LONGEST_LINE)


def can_be_streamed(name: str, head: bytes, reading: Reading) -> bool:
    """Whether it is a list of edges in lines that end in a line feed, in an encoding that keeps those apart."""
    if b"\0" in head or b"\n" not in head or head.startswith(b"PK\x03\x04") or re.search(rb"\r[^\n]", head):
        return False
    scratch = dataclasses.replace(reading, notes=[], warnings=[])
    if not registry.is_a_table(re.sub(r"\.(gz|bz2|xz)$", "", name), head, scratch):
        return False
    text = TextTable(to_utf8(head, scratch), scratch)
    rows = source.head_of(text.rows)
    if not rows or text.attributes or not registry.is_unmarked_table(text.data, scratch):
        return False
    is_a_list = scratch.format == "edgelist" or reading.columns is not None or named_ends(rows[0].cells)
    widest = WIDEST_PLAIN_EDGE_LIST - 1 if reading.two_mode else _MOST_COLUMNS
    return bool(is_a_list) or len(rows[-1].cells) <= widest


class TextReader:
    """What the `head` says of how to read. Each worker makes its own, and they agree."""

    def __init__(self, head: bytes, reading: Reading) -> None:
        self._given = reading
        reading = dataclasses.replace(reading, notes=[*reading.notes], warnings=[*reading.warnings])
        self._text = TextTable(to_utf8(head, reading), reading)
        top_rows, rows = source.trimmed_table(self._text.rows, source.head_of(self._text.rows), reading)
        edges = EdgeList(top_rows, rows, self._text, reading, is_whole=False)
        self.plan = edges.plan()
        self.reading = edges.reading
        if self.plan.declared.two_mode or self.plan.declared.values == konect.DYNAMIC:
            remedy = "give two_mode=True" if self.plan.declared.two_mode else "read it whole"
            raise ValueError(f"this kind of KONECT file cannot be sampled as it stands; {remedy}")
        self._first_row = top_rows[0].cells if self.plan.top is None else []
        n_lines_above = (edges.first_line or 1) - 1
        lines_above = head.split(b"\n", n_lines_above)[:n_lines_above]
        self._above_the_rows = b"".join(line + b"\n" for line in lines_above)

    def check_rows(self, n_rows: int, n_parts: int) -> None:
        """Only at the end of a list is it known whether it is whole, and whether its first row gives its size."""
        if n_parts == 1:  # a comment may give the size of its own part
            self.plan.declared.check_rows(n_rows)
        if self._first_row[-1:] == [str(n_rows - 1)] and self.reading.header is None:
            raise ValueError("its first row may give the numbers of nodes and edges; remove it, or give header=False")

    def sample_of(self, chunks: Iterator[tuple[int, bytes]]) -> Sample:
        """Each chunk comes with the byte at which it starts in its file."""
        sample = Sample.empty(self.reading)
        for start, chunk in chunks:
            reading = dataclasses.replace(self.reading, is_a_chunk=True, notes=[], warnings=[])
            rows = chunk if start else self._below_the_header(chunk)
            if not rows or rows.isspace():
                continue
            try:
                text = self._text.with_data(to_utf8(rows, reading), reading)
                filled_rows = (row for row in text.rows() if any(row.cells))
                sample.add(*rows_by_plan(text, 1, filled_rows, self.plan, reading), reading)
            except ValueError as error:
                if rows.count(b'"') % 2:
                    raise ValueError(_CUT_IN_QUOTES) from error
                raise ValueError(f"counting the lines from byte {start + len(chunk) - len(rows):,}, {error}") from error
        sample.cells_met = [condition.cells_met for condition in self.plan.conditions]
        return sample

    def _below_the_header(self, first_chunk: bytes) -> bytes:
        """A part has the header of the first part, or none. Another would be read as an edge."""
        if self._above_the_rows and first_chunk.startswith(self._above_the_rows):
            return first_chunk.removeprefix(self._above_the_rows)
        reading = dataclasses.replace(self._given, notes=[], warnings=[], header=None)
        text = self._text.with_data(to_utf8(whole_lines(io.BytesIO(first_chunk), HEAD_BYTES), reading), reading)
        top_rows = source.head_of(text.rows)
        has_a_header = (
            top_rows and self._given.header is not False and header.is_first_row(top_rows, text.rows, reading)
        )
        if has_a_header and top_rows[0].cells != self.plan.top:
            raise ValueError("its header is not that of the first part; give all the parts the same columns")
        return first_chunk


def chunks_of(stream: IO[bytes], start: int = 0, stop: int | None = None) -> Iterator[tuple[int, bytes]]:
    """From a stream that stands at the byte `start`, which begins a line."""
    while stop is None or start < stop:
        chunk = whole_lines(stream, CHUNK_BYTES if stop is None else min(CHUNK_BYTES, stop - start))
        if not chunk:
            return
        yield start, chunk
        start += len(chunk)


def sample_of_a_span(data: tuple[bytes, Reading], span: Span) -> Sample:
    """One worker's item. `data` has the head and the reading."""
    with files.opened(span.path) as stream:
        if span.stop is None:
            chunks = chunks_of(unpacked(stream))
        else:
            if span.start:  # the line that reaches into the span belongs to the one before
                stream.seek(span.start - 1)
                stream.readline(_LONGEST_LINE)
            chunks = chunks_of(stream, stream.tell(), span.stop)
        with files.naming(span.path):
            return TextReader(*data).sample_of(chunks)
