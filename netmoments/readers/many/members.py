"""A collection of networks -> each one's name and source.

A *source* is whatever `read_member` can read later: a path, an open file, an object, one matrix of a stack, or a
`Piece` of a list of edges.
"""

import contextlib
import dataclasses
import io
import itertools
import os
import re
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from numbers import Number
from typing import Any, NamedTuple

import numpy as np

from netmoments._text import printable, quoted
from netmoments.network import Network, changed, kind_of, storage_of
from netmoments.readers import files, network_of, pointing_to, reading_of, stacks, with_needs
from netmoments.readers.building.matrices import triangle_hint
from netmoments.readers.cuts import Cuts, Cutting
from netmoments.readers.formats import matlab, numpy_files
from netmoments.readers.in_part import as_it_was_seen
from netmoments.readers.many import folders, long_tables
from netmoments.readers.many.orientation import Orientations
from netmoments.readers.many.pieces import Piece
from netmoments.readers.one_shot import FileContents
from netmoments.readers.options import OPTION_NAMES, ReadOptions
from netmoments.readers.reading import Arcs, Reading, is_file
from netmoments.readers.tables import names
from netmoments.readers.tables.node_tables import read_once

_STACK_FILE = re.compile(r"(?i)\.(npy|npz|mat)(\.(gz|bz2|xz|zip))?$")
_A_LINE = 100  # bytes
_ONE_NETWORK = (
    "this file is taken as one network. If it is meant so, put it in a list. If a column names each row's network, "
    "give that as by=; and if it has several stacks or sheets, choose with member="
)


class _Layer(NamedTuple):
    """One matrix of a stack, with the remarks on how the stack was read."""

    matrix: Any
    reading: Reading


def members(graphs: Any, options: ReadOptions, *, by: Any = None) -> dict[Hashable, Any]:
    """The graphs by name: a dict's keys, the files' paths, or else positions from 0. Stacks are taken apart."""
    if isinstance(graphs, Iterator) and not is_file(graphs):
        graphs = map(_as_it_is_now, graphs)
    return dict(_each_member(graphs, options, by))


def each_network(
    graphs: Any, needs: Mapping[str, Any], options: ReadOptions | None = None, *, by: Any = None
) -> Iterator[tuple[Hashable, Network, Any]]:
    """Each network's name, the network and its source. A generator's graphs are read as they come, and not kept.

    A function that takes no reading `options` passes None, and errors then point to `read_networks`.
    """
    with pointing_to("read_networks", (*OPTION_NAMES, "by") if options is None else ()):
        options = read_once(options or ReadOptions())
        if hasattr(graphs, "iloc") and graphs.ndim == 1 and by is None:
            graphs = _by_index(graphs)
        orientations = Orientations()
        for name, source in _each_member(graphs, options, by):
            if is_file(graphs) and is_file(source) and (source is graphs or name == str(graphs)):
                raise ValueError(_ONE_NETWORK)
            try:
                network = read_member(_as_edgeless(source, options) or source, needs, options)
            except (ValueError, TypeError) as error:
                if str(error).startswith(printable(name) + ": "):
                    raise
                kind = TypeError if isinstance(error, TypeError) else ValueError
                raise kind(f"network {quoted(name)}: {error}") from error
            if notes := storage_of(network).notes:
                orientations.check(name, kind_of(network), notes)
            orientations.check_sides(name, network)
            yield name, network, source


def _by_index(series: Any) -> dict[Hashable, Any]:
    if not series.index.is_unique:
        raise ValueError("the index of this Series repeats a name; give reset_index(drop=True) of it, or a list")
    return dict(series.items())


def _as_edgeless(source: Any, options: ReadOptions) -> Piece | None:
    """A network without edges, if the source is a file that is blank or has only the usual names of two ends."""
    if not isinstance(source, str | os.PathLike) or not os.path.isfile(source) or os.path.getsize(source) > _A_LINE:
        return None
    lines = files.load(source)[1].decode("utf-8-sig", "replace").split()
    if len(lines) > 1 or (lines and not names.named_ends(re.split("[,;]", lines[0].replace('"', "")))):
        return None
    reading = Reading.of(options)
    reading.warn("The file lists no edge, and is kept as a network without edges.")
    no_ends = np.zeros(0, np.int64)
    return Piece.of(Arcs(0, no_ends, no_ends, np.zeros(0) if reading.keeps_values else None, labels=()), reading)


def _each_member(graphs: Any, options: ReadOptions, by: Any) -> Iterator[tuple[Hashable, Any]]:
    if cuts := Cuts.among(options):
        options = cuts.applied_to(options, cuts.values[0])
    Reading.of(options)  # wrong options are refused once, and not for each network
    given = _named(_as_collection(graphs, options, by))
    n_members = 0
    texts: set[str] = set()  # the names that could be given twice
    for name, source in _with_stacks_taken_apart(given, options):
        if isinstance(name, str):
            if name in texts:
                raise ValueError(f"{quoted(name)} is given twice; give each network once, or use a dict")
            texts.add(name)
        n_members += 1
        yield name, source
    if not n_members:
        raise ValueError("no network was given")


def _with_stacks_taken_apart(given: Iterator[tuple[Any, Any]], options: ReadOptions) -> Iterator[tuple[Any, Any]]:
    first = list(itertools.islice(given, 1))
    is_alone = False
    if first and _is_path(first[0][1]):  # only then is it safe to ask a generator for more
        first += itertools.islice(given, 1)
        is_alone = len(first) == 1
    for name, graph in itertools.chain(first, given):
        if isinstance(graph, str | os.PathLike) and os.path.isdir(graph):
            inside = folders.sources_in(graph, Reading.of(options)) or {}
            yield from ((key if isinstance(key, str) else f"{name}[{key}]", source) for key, source in inside.items())
            continue
        may_hold_several = _is_path(graph) or stacks.is_stack(graph)
        layers = _inside(graph, Reading.of(options), alone=is_alone) if may_hold_several else {}
        if len(layers) > 1:
            yield from ((f"{name}[{key}]", layer) for key, layer in layers.items())
        else:
            yield name, graph


def _as_collection(graphs: Any, options: ReadOptions, by: Any) -> Any:
    """A container as what it holds. A single graph or matrix is refused."""
    if isinstance(graphs, list | tuple) and len(graphs) == 1 and _is_path(graphs[0]):
        contained = graphs[0] if by is not None else folders.sources_in(graphs[0], Reading.of(options))
        graphs = graphs if contained is None else contained
    if by is not None:
        if isinstance(by, list | tuple):
            raise TypeError("by= names one column; join several into one, or choose among the others with where=")
        return long_tables.read(graphs, dataclasses.replace(Reading.of(options), by=by))
    if _is_path(graphs):
        contained = folders.sources_in(graphs, Reading.of(options))
        return files.matches_of(graphs) if contained is None else contained
    if is_file(graphs):
        return [graphs]
    if stacks.is_stack(graphs):
        return _layers(graphs, Reading.of(options))
    if isinstance(graphs, np.ndarray) and graphs.dtype != object:
        raise ValueError(
            f"a stack of k networks has the shape (k, n, n) or (n, n, k), not {graphs.shape}; "
            f"give one in a list{triangle_hint(graphs.shape)}"
        )
    if hasattr(graphs, "ngroups"):
        raise TypeError("a groupby is no collection; give read_networks the frame itself, and its column as by=")
    if isinstance(graphs, list | tuple) and options.format is None and not options.two_mode:
        graphs = _with_short_edge_indexes(graphs)
    if hasattr(graphs, "columns"):
        raise TypeError("a frame is one table; if a column names each row's network, give it to read_networks as by=")
    is_one_network = hasattr(graphs, "is_directed") or hasattr(graphs, "tocsr")  # although it can be iterated over
    if is_one_network or not isinstance(graphs, Iterable):
        raise TypeError(f"expected a list, a dict or a stack of networks, not one {type(graphs).__name__}")
    return graphs


def _with_short_edge_indexes(graphs: Sequence[Any]) -> Sequence[Any]:
    """Beside arrays that are surely an edge_index, one of two edges or fewer is so too, and is no matrix."""
    if not graphs or not all(isinstance(one, np.ndarray) and one.ndim == 2 and len(one) == 2 for one in graphs):
        return graphs
    if not any(one.dtype.kind in "iu" and one.shape[1] > 2 for one in graphs):
        return graphs
    import pandas as pd

    return [pd.DataFrame(one.T, columns=["source", "target"]) for one in graphs]


def _named(graphs: Any) -> Iterator[tuple[Any, Any]]:
    if isinstance(graphs, Mapping):
        return iter(graphs.items())
    return itertools.starmap(_with_its_name, enumerate(graphs))


def _with_its_name(position: int, graph: Any) -> tuple[Any, Any]:
    if isinstance(graph, tuple) and len(graph) == 2 and isinstance(graph[0], str | Number):
        raise TypeError("a pair that starts with a name is no network; to name the networks, give dict() of such pairs")
    return str(graph) if _is_path(graph) else position, graph


def read_member(source: Any, needs: Mapping[str, Any], options: ReadOptions) -> Network:
    """The network of a source that `members` gave."""
    if isinstance(source, Piece):
        reading = reading_of(with_needs(options.given(), needs))
        return as_it_was_seen(source.network(reading), reading)
    if not isinstance(source, _Layer):
        return network_of(source, needs=needs, options=options)
    if options.format not in (None, "edgelist", "matrix"):  # it was that of the stack's file
        options = dataclasses.replace(options, format=None)
    network = network_of(source.matrix, needs=needs, options=options)
    stored = storage_of(network)
    of_the_stack = source.reading
    return changed(
        network, notes=[*of_the_stack.notes, *stored.notes], warnings=[*of_the_stack.warnings, *stored.warnings]
    )


def read_at_cuts(source: Any, needs: Mapping[str, Any], options: ReadOptions, cuts: Cuts) -> list[Network]:
    """The network of a source at each cut, from one reading of it."""
    cutting = Cutting(cuts)
    first = read_member(source, needs, cuts.applied_to(options, cutting))
    if not cutting.networks:
        raise ValueError(f"it has no weights to cut by {cuts.option}; give its matrix or its file")
    return cutting.like(first)


def in_memory(source: Any) -> Any:
    """An open file's contents, which unlike the file can go to another process."""
    if _is_path(source) or not is_file(source) or isinstance(source, io.BytesIO | io.StringIO):
        return source
    try:
        return FileContents(*files.load(source)).opened()
    except ValueError:
        return source  # its turn to be read will name the fault


def _as_it_is_now(graph: Any) -> Any:
    """A generator may yield one array or graph again and again, and change it in between."""
    is_on_disk = isinstance(graph, np.memmap) and not graph.flags.writeable
    return graph.copy() if hasattr(graph, "copy") and not (is_on_disk or is_file(graph)) else graph


def _is_path(graph: Any) -> bool:
    return is_file(graph) and not hasattr(graph, "readline")


def _layers(stack: Any, reading: Reading) -> list[_Layer]:
    return [_Layer(matrix, reading) for matrix in stacks.layers(stack, reading)]


def _holds_one_matrix(path: Any) -> bool:
    """Whether the header of a plain .npy file says that it holds one matrix.

    `_inside` would come to the same answer, but by loading the whole file, which is loaded again when it is read.
    """
    with contextlib.suppress(OSError, ValueError, EOFError):
        if str(path).lower().endswith(".npy") and os.path.isfile(path):
            return getattr(np.load(path, mmap_mode="r", allow_pickle=False), "ndim", 0) == 2
    return False


def _inside(graph: Any, reading: Reading, alone: bool) -> dict[Any, _Layer]:
    """The matrices of a stack or of its file. Any fault is left for the graph's turn to be read.

    The several arrays of an .npz file are networks only if it is `alone`, as one file a subject holds other things.
    """
    with contextlib.suppress(ValueError):
        if _is_path(graph) and _STACK_FILE.search(str(graph)) and not _holds_one_matrix(graph):
            file_name, packed = files.load(graph)
            _, data, _ = files.unwrap(file_name, packed, reading)
            if data.startswith(b"PK"):
                archive = numpy_files.Archive(data, reading)
                if alone and (names := archive.matrices()):
                    reading.note(f"each matrix in the file is taken as a network, such as {names[0]!r}")
                    return {name: _Layer(archive.load(name), reading) for name in names}
                graph = archive.content()
            elif data.startswith(b"\x93NUMPY"):
                graph = numpy_files.array_in(data)
            else:
                graph = matlab.content(data, reading)
        if stacks.is_stack(graph):
            return dict(enumerate(_layers(graph, reading)))
    return {}
