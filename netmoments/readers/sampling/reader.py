"""Finds the parts of a large edge list, has workers sample them, and builds the network of the merged sample."""

import contextlib
import ctypes
import functools
import itertools
import os
import sys
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import IO, Any

from netmoments._text import plural, printable, quoted
from netmoments.execution.progress import Progress
from netmoments.execution.runner import Runner
from netmoments.network import Network
from netmoments.readers import files
from netmoments.readers.building.policy import build
from netmoments.readers.formats import registry
from netmoments.readers.reading import Reading
from netmoments.readers.sampling import frame_chunks, in_memory, text_chunks
from netmoments.readers.sampling.frame_chunks import FrameReader
from netmoments.readers.sampling.sample import Sample
from netmoments.readers.sampling.text_chunks import Span, TextReader
from netmoments.readers.tables.edges import konect
from netmoments.readers.tables.edges.header import Declared

_ITEMS_A_WORKER = 4
_MOST_BYTES_AN_ITEM = 1 << 30
_ROWS_AN_ITEM = 1 << 24
_LABEL = "sampling the edges"


def read(source: Any, reading: Reading, runner: Runner) -> Network:
    """From a path, a folder or a pattern of parts, an open file, or "-"."""
    if isinstance(source, str) and source == "-":
        return _from_a_stream("standard input", getattr(sys.stdin, "buffer", sys.stdin), reading, runner)
    if hasattr(source, "read"):
        return _from_a_stream(str(getattr(source, "name", "input")), source, reading, runner)
    paths = _parts_of(source)
    if os.path.isdir(source) and (partition := _partition_in(paths, source)):
        reading.warn(
            f"The names of folders, such as {quoted(partition)}, are not read as columns; all parts count alike."
        )
    if not os.path.isfile(paths[0]):  # a pipe can be read only once, and a missing file gets its error here
        with files.opened(paths[0]) as stream:
            return _from_a_stream(paths[0], stream, reading, runner)
    heads = ((path, _head_of(path)) for path in paths)
    with_rows = ((path, head) for path, head in heads if files.is_parquet(head) or b"\n" in head.strip())
    first, head = next(with_rows, None) or (paths[0], _head_of(paths[0]))  # a part may be empty, or just a header
    if files.is_parquet(head):
        return _from_parquet(paths, reading, runner)
    is_small = len(paths) == 1 and len(head) < text_chunks.HEAD_BYTES
    with files.naming(first):
        if is_small or not text_chunks.can_be_streamed(first, head, reading):
            if len(paths) > 1:
                raise ValueError("the parts of a network must be lists of edges, as text or as Parquet")
            return _read_whole(first, files.load(first)[1], reading)
        reader = TextReader(head, reading)
    samples = runner.map(text_chunks.sample_of_a_span, (head, reading), _spans(paths, runner.width), _LABEL)
    return _network_of(printable(source), samples, reader, len(paths))


def from_dask(frame: Any, reading: Reading, runner: Runner, executor: Any) -> Network:
    """Each partition is sampled where dask computes it, a few at a time. Only a dask client can stand as `executor`."""
    import dask

    scheduler = executor if hasattr(executor, "scheduler_info") else None
    if executor is not None and scheduler is None:
        raise ValueError("a dask frame is computed by dask; give its Client as executor=, or leave that out")
    compute = functools.partial(dask.compute, scheduler=scheduler)
    partitions = frame.to_delayed()
    heads = (compute(partition.head(frame_chunks.HEAD_ROWS))[0] for partition in partitions)
    if (head := next((head for head in heads if len(head)), None)) is None:
        raise ValueError("the frame has no rows")
    job = dask.delayed(functools.partial(frame_chunks.sample_of_a_partition, (head, reading)))

    def samples() -> Iterator[Sample]:
        with Progress(_LABEL, len(partitions), runner.progress) as bar:
            for start in range(0, len(partitions), runner.width):
                bar.update(start)
                yield from compute(*map(job, partitions[start : start + runner.width]))

    return _network_of("the frame", samples(), FrameReader(head, reading), len(partitions))


def _parts_of(source: Any) -> list[str]:
    """The files of a folder and of those below it, without the marks that Spark and others leave beside them."""
    folder = Path(source).expanduser()
    if not folder.is_dir():
        return [os.path.expanduser(path) for path in files.matches_of(source)]

    def is_shown(path: Path) -> bool:
        is_hidden = any(step.startswith(("_", ".")) for step in path.relative_to(folder).parts)
        return not is_hidden and not files.is_litter(path.name)

    shown = list(filter(is_shown, folder.rglob("*")))
    if link := next((path for path in shown if path.is_symlink() and not path.is_file()), None):
        raise ValueError(f"{printable(link)} is a link that is not followed; give a pattern such as 'parts/*/*.csv'")
    paths = sorted((str(path) for path in shown if path.is_file()), key=files.with_numbers_in_order)
    if not paths:
        raise ValueError(f"{printable(folder)}: the folder holds no file")
    if tables := files.tables_of_one_network(paths):
        raise ValueError(f"{quoted(tables[1])} lists nodes, and is no part of the edges; give it as nodes=")
    return paths


def _partition_in(paths: Sequence[str], folder: Any) -> str | None:
    """A folder such as `year=2019`, in whose name Hive and Spark keep the value of a column."""
    steps = (step for path in paths for step in Path(path).relative_to(folder).parts[:-1])
    return next((step for step in steps if "=" in step), None)


def _head_of(path: str) -> bytes:
    with files.opened(path) as stream, files.naming(path):
        return text_chunks.whole_lines(text_chunks.unpacked(stream), text_chunks.HEAD_BYTES)


def _spans(paths: Sequence[str], n_workers: int) -> list[Span]:
    """A plain file is cut so that each worker gets several spans. They have whole paths, for workers elsewhere."""
    total = sum(map(os.path.getsize, paths))
    length = min(max(total // (_ITEMS_A_WORKER * n_workers) + 1, text_chunks.CHUNK_BYTES), _MOST_BYTES_AN_ITEM)
    spans = []
    for path in map(os.path.abspath, paths):
        with files.opened(path) as stream:
            is_compressed = files.compression_of(stream.read(8)) is not None
        starts = range(0, os.path.getsize(path), length)
        spans += [Span(path)] if is_compressed else [Span(path, start, start + length) for start in starts]
    return spans


def _from_a_stream(name: str, stream: IO[Any], reading: Reading, runner: Runner) -> Network:
    if runner.remote:
        raise ValueError(
            f"{printable(name)} can be read only here, and only once; give its path, or leave out executor="
        )
    with files.naming(name):
        content = text_chunks.unpacked(stream)
        head = text_chunks.whole_lines(content, text_chunks.HEAD_BYTES)
        if len(head) < text_chunks.HEAD_BYTES or not text_chunks.can_be_streamed(name, head, reading):
            return _read_whole(name, head + files.load(content)[1], reading)
        reader = TextReader(head, reading)
        sample = reader.sample_of(itertools.chain([(0, head)], text_chunks.chunks_of(content, len(head))))
    return _network_of(printable(name), [sample], reader, 1)


def _read_whole(name: str, data: bytes, reading: Reading) -> Network:
    """A small list, or a file of another format, is sampled afterwards. The sample is the same."""
    return in_memory.sampled(registry.parse(name, data, reading), reading)


def _from_parquet(paths: Sequence[str], reading: Reading, runner: Runner) -> Network:
    parts = [part for path in paths for part in frame_chunks.row_groups_of(os.path.abspath(path), _ROWS_AN_ITEM)]
    with files.naming(paths[0]):
        if not parts:
            raise ValueError("it has no rows")
        with contextlib.closing(frame_chunks.frames_of(parts[0], frame_chunks.HEAD_ROWS)) as chunks:
            head = next(chunks)
        if len(paths) == 1 and len(head) < frame_chunks.HEAD_ROWS and len(parts) == 1:
            return _read_whole(paths[0], files.load(paths[0])[1], reading)
        reader = FrameReader(head, reading)
    samples = runner.map(frame_chunks.sample_of_row_groups, (head, reading), parts, _LABEL)
    return _network_of(printable(paths[0]), samples, reader, len(paths))


def _network_of(name: str, samples: Iterable[Sample], reader: TextReader | FrameReader, n_parts: int) -> Network:
    reading = reader.reading
    whole = Sample.empty(reading)
    for sample in samples:
        whole.merge(sample)
    reading.notes += [note for note in whole.notes if note not in reading.notes]
    reading.warnings += [warning for warning in whole.warnings if warning not in reading.warnings]
    if n_parts > 1:
        reading.note(f"{plural(n_parts, 'part')} read as one list")
    with files.naming(name):
        for condition, cells in zip(reader.plan.conditions, whole.cells_met, strict=True):
            condition.holds_for_each(sorted(cells))
            condition.check(reading)
            condition.warn_of_blanks(reading)
        if not whole.kinds:
            raise ValueError("no row is an edge; check the file, and any where=")
        declared = reader.plan.declared if isinstance(reader, TextReader) else Declared()
        if isinstance(reader, TextReader):
            reader.check_rows(whole.n_listed, n_parts)
        arcs = whole.as_arcs(reading, declared.nodes)
        arcs.directed = declared.directed if arcs.directed is None else arcs.directed
        if declared.konect and reading.columns is None:
            arcs = konect.with_meaning(arcs, declared.values, [], reading)
        _give_back_free_memory()
        network = build(arcs, reading)
    del arcs
    _give_back_free_memory()
    return in_memory.as_a_sample(network, whole.chance, f"{whole.n_listed:,} rows", reading)


def _give_back_free_memory() -> None:
    """The GNU C library keeps what the threads' chunks took, which can be more than the whole sample takes."""
    with contextlib.suppress(AttributeError, OSError, TypeError):  # another library has no such function
        ctypes.CDLL(None).malloc_trim(0)
