"""Gets the bytes of a file, a stream or an archive, within limits."""

import contextlib
import functools
import glob
import io
import os
import re
import sys
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import IO, Any

from netmoments._text import printable, quoted
from netmoments.readers.reading import Reading

PARQUET_SIGNATURE = rb"PAR1[\x00-\x1f]"
MOST_BYTES = 8 << 30
SAMPLE_IT = "for a list of edges give sample_edges='auto', which reads one of any size"
# A file may unpack to so many bytes, or to so many times its size if that is more.
_ALWAYS_UNPACKED = 256 << 20
_MOST_RATIO = 100
_MOST_WRAPPINGS = 2  # such as a gz inside a zip
_CHUNK = 1 << 22
# The module that undoes each compression, by the first bytes of its files. Those of bz2 include a block size.
_COMPRESSIONS = {
    b"\x1f\x8b": "gzip",
    b"\xfd7zXZ\x00": "lzma",
    **{b"BZh%d1AY" % block_size: "bz2" for block_size in range(1, 10)},
}


class MissingFile(FileNotFoundError, ValueError):
    """Caught both by those who expect an OSError and by those who expect bad input."""


def load(source: Any) -> tuple[str, bytes]:
    """The name to use in messages, and the content."""
    if isinstance(source, str) and source == "-":
        return "standard input", _drain(getattr(sys.stdin, "buffer", sys.stdin))
    if hasattr(source, "read"):
        return str(getattr(source, "name", "input")), _drain(source)
    if not isinstance(source, str | os.PathLike):
        raise TypeError(f"read_network takes a path or an open file, not {type(source).__name__}; try as_network")
    path = Path(source).expanduser()
    name = printable(path)
    with opened(path) as stream:
        if path.stat().st_size > MOST_BYTES:
            raise ValueError(f"{name}: the file is over the limit of {MOST_BYTES >> 30} GiB; {SAMPLE_IT}")
        return name, stream.read() if path.is_file() else _drain(stream)


@contextlib.contextmanager
def opened(path: str | os.PathLike[str]) -> Iterator[IO[bytes]]:
    """The open file. The system's errors become ones that name it."""
    try:
        with open(path, "rb") as stream:
            yield stream
    except FileNotFoundError:
        raise MissingFile(f"{printable(path)}: no such file; check the path") from None
    except OSError as error:
        raise ValueError(f"{printable(path)}: {error.strerror}; give a file that can be read") from error


@contextlib.contextmanager
def naming(name: str) -> Iterator[None]:
    """Put the file's name before any complaint about its content."""
    try:
        yield
    except ValueError as error:
        raise ValueError(printable(f"{name}: {error}")) from error.__cause__


def compression_of(start: bytes) -> str | None:
    """The module that unpacks a file with these first bytes, if it is compressed."""
    return next((module for magic, module in _COMPRESSIONS.items() if start.startswith(magic)), None)


def matches_of(path: Any) -> list[Any]:
    """The files of a pattern such as `sub-*/connectome.tsv`, in order; or else the path itself."""
    pattern = os.path.expanduser(path)
    if os.path.exists(pattern) or not re.search(r"[*?[]", pattern):
        return [path]
    return sorted(glob.glob(pattern, recursive=True), key=with_numbers_in_order) or [path]


def with_numbers_in_order(path: str) -> list[Any]:
    """So that sub-2 comes before sub-10."""
    return [int(part) if place % 2 else part for place, part in enumerate(re.split(r"([0-9]+)", path))]


def _drain(stream: IO[Any]) -> bytes:
    """All the bytes of a stream whose length is not known, and which may have no end."""
    content = io.BytesIO()
    while chunk := stream.read(_CHUNK):
        content.write(chunk.encode() if isinstance(chunk, str) else chunk)
        if content.tell() > MOST_BYTES:
            raise ValueError(f"the input is over the limit of {MOST_BYTES >> 30} GiB; {SAMPLE_IT}")
        if content.tell() == _CHUNK and chunk.count(chunk[:1]) == len(chunk):
            raise ValueError("the input repeats one byte, and is no network")
    return content.getvalue()


@contextlib.contextmanager
def parsing(kind: str) -> Iterator[None]:
    """Turn whatever another library's parser raises into one clear error."""
    try:
        yield
    except MemoryError:
        raise
    except Exception as error:
        detail = str(error).strip().split("\n")[0][:200] or type(error).__name__
        raise ValueError(
            f"it could not be read as {kind} ({detail}); if it is not truncated, save it in another format"
        ) from error


def is_parquet(data: bytes) -> bool:
    return bool(re.match(PARQUET_SIGNATURE, data))


def parquet_file(source: str | IO[bytes]) -> Any:
    """pyarrow's reader of it."""
    try:
        import pyarrow.parquet
    except ImportError:
        raise ValueError("Parquet needs pyarrow; install netmoments with its [parquet] extra") from None
    with parsing("Parquet"):
        return pyarrow.parquet.ParquetFile(source)


def parquet_frame(data: bytes) -> Any:
    """The pandas frame that a Parquet file holds."""
    table = parquet_file(io.BytesIO(data))
    check_unpacked(table.metadata.num_rows * table.metadata.num_columns, len(data))
    with parsing("Parquet"):
        return table.read().to_pandas()


def check_unpacked(size: int, packed: int) -> None:
    """Refuse content of `size` bytes if that is too much for a file of `packed` bytes."""
    allowed = min(max(_ALWAYS_UNPACKED, _MOST_RATIO * packed), MOST_BYTES)
    if size > allowed:
        raise ValueError(
            f"it unpacks to over the limit of {allowed >> 20:,} MiB for its size, like a decompression bomb; "
            f"if it is genuine, decompress it first, or {SAMPLE_IT}"
        )


def _unpack(opener: Callable[[], IO[bytes]], kind: str, packed: int) -> bytes:
    """Measure first, keeping nothing, so that a bomb is refused in constant memory."""
    size = 0
    with contextlib.ExitStack() as stack:
        with parsing(kind):
            stream = stack.enter_context(opener())
        while True:
            with parsing(kind):
                chunk = stream.read(_CHUNK)
            if len(chunk) == _CHUNK or size:
                size += len(chunk)
                check_unpacked(size, packed)
            if len(chunk) < _CHUNK:
                break
    if not size:  # it all came in the first chunk, which is not counted
        return chunk
    with opener() as stream:
        return stream.read()


def unwrap(name: str, data: bytes, reading: Reading) -> tuple[str, bytes, tuple[str, bytes] | None]:
    """Undo compression and zip archives. Workbooks and .npz files, which are zips too, stay as they are.

    Returns the name, the content, and those of a list of nodes that stood beside it in a zip.
    """
    packed = len(data)
    beside = None
    for _ in range(_MOST_WRAPPINGS + 1):
        if module := compression_of(data):
            import importlib

            data = _unpack(_opener(importlib.import_module(module).open, data), module, packed)
            name = name.removesuffix(".gz").removesuffix(".bz2").removesuffix(".xz")
        elif data.startswith(b"PK\x03\x04"):
            archive = open_zip(data, packed)
            if zip_kind(archive):
                return name, data, beside
            name, nodes = _edges_and_nodes(members_of(archive), reading)
            data = member_in(archive, name, packed)
            beside = None if nodes is None else (nodes, member_in(archive, nodes, packed))
        else:
            return name, data, beside
    raise ValueError("it is an archive within archives; unpack it first")


def _edges_and_nodes(members: list[str], reading: Reading) -> tuple[str, str | None]:
    """The member to read, and the list of nodes if the archive has one of each and the user chose neither."""
    if reading.member is None and (both := tables_of_one_network(members)):
        reading.note(f"{quoted(both[0])} is read as the edges, and {quoted(both[1])} as the nodes")
        return both
    if reading.member is None and any(member.endswith("_graph_indicator.txt") for member in members):
        raise ValueError(
            "it is a collection in the TU format; give it to read_networks, or to a command of many networks"
        )
    name = choose_member(members, "file", reading)
    if reading.member == name:
        reading.member = None  # it does not name a sheet or a network inside the file too
    return name, None


def tables_of_one_network(members: list[str]) -> tuple[str, str] | None:
    """The list of edges and that of nodes, if these files have just one of each."""
    edges = _tables_named("edges?|links?|arcs?", members)
    nodes = _tables_named("nodes?|vertices|vertex", members)
    return (edges[0], nodes[0]) if len(edges) == len(nodes) == 1 else None


def members_of(archive: Any) -> list[str]:
    """The names of a zip's files that may hold data."""
    return [member for member in archive.namelist() if not member.endswith("/") and not is_litter(member)]


def member_in(archive: Any, name: str, packed: int) -> bytes:
    """The content of one file in a zip of `packed` bytes."""
    return _unpack(functools.partial(archive.open, name), "zip", packed)


def _tables_named(words: str, members: list[str]) -> list[str]:
    """The text tables whose names end in one of these words, as `data/my_edge_list.csv` does in `edge`."""
    pattern = rf"(?i)(^|[/_.-])({words})[_-]?(list)?\.(csv|tsv|txt)$"
    return [member for member in members if re.search(pattern, member)]


def _opener(open_function: Callable[..., IO[bytes]], data: bytes) -> Callable[[], IO[bytes]]:
    return lambda: open_function(io.BytesIO(data))


def open_zip(data: bytes, packed: int) -> Any:
    """The archive, unless the sizes that it declares are over the limit."""
    import zipfile

    with parsing("zip"):
        archive = zipfile.ZipFile(io.BytesIO(data))
    check_unpacked(sum(member.file_size for member in archive.infolist()), packed)
    return archive


def zip_kind(archive: Any) -> str | None:
    """`xlsx` or `npz` for a zip that is a format of its own, and None for a plain archive."""
    names = archive.namelist()
    if "xl/workbook.xml" in names:
        return "xlsx"
    if "mimetype" in names and "content.xml" in names:
        raise ValueError("OpenDocument files are not read; save it as xlsx or CSV")
    return "npz" if names and all(name.endswith(".npy") for name in names) else None


_ABOUT_THE_DATA = re.compile(
    r"(readme|licen[sc]e)([._ -](first|data|cc.*|mit|en))?(\.\w+)?|readme.*\.(md|rst|pdf|html?)"
)


def is_litter(member: str) -> bool:
    """Whether a file in an archive is of a kind that comes along with data, and holds none."""
    base = member.rpartition("/")[2].lower()
    return member.startswith("__MACOSX/") or base.startswith(".") or bool(_ABOUT_THE_DATA.fullmatch(base))


def choose_member(members: Sequence[str], noun: str, reading: Reading) -> str:
    """The one member of a container, or the one that `member=` names."""
    if reading.member in members:
        return str(reading.member)
    if not members:
        raise ValueError(f"it holds no {noun} that could be a network")
    # With one file in a zip, `member=` may name something inside that file.
    if len(members) == 1 and (reading.member is None or noun == "file"):
        return members[0]
    cause = f"several {noun}s" if reading.member is None else f"no {noun} {quoted(reading.member)}"
    listed = ", ".join(map(quoted, members[:10]))
    remedy = (
        f"keep one of {listed}, or save it as CSV" if reading.is_side_table else f"choose with member= from {listed}"
    )
    raise ValueError(f"it holds {cause}; {remedy}")
