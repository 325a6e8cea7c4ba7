"""A multiplex network from links that have types.

The links of one type are a *layer*. Each layer passes the usual policy by itself, so that a threshold or `repeats=`
applies within a type, and a pair that is listed under two types is no repeat. The layers are then laid over one
another.
"""

import dataclasses
import difflib
from collections.abc import Callable, Sequence

import numpy as np

from netmoments import diagnostics
from netmoments._text import plural, quoted
from netmoments._types import Array
from netmoments.network import IN, MOST_EDGE_TYPES, OUT, Network, changed, edge_ends, n_links, storage_of
from netmoments.readers.cells.levels import warnings_about_levels
from netmoments.readers.reading import Arcs, Reading, TypesOfLinks

_FEWEST_TELLING_PAIRS = 10  # of one type, for their directions to be doubted
_MOST_LISTED = 12
_ALIKE = 0.8  # the similarity of two names from which one is taken for a slip of the other


def checked(arcs: Arcs, reading: Reading) -> Arcs:
    """Links whose types fit the options. Matrices of several types are from now on one list."""
    if arcs.types is None:
        if reading.edge_types and not arcs.sources.size:
            raise ValueError("edge_types= was given, but there is no edge to have one; leave it out")
        return arcs
    names = arcs.types.names
    if len(names) > MOST_EDGE_TYPES:
        raise ValueError(
            f"the edges have {len(names):,} different types, and at most {MOST_EDGE_TYPES} are kept; "
            "merge some, or choose among them with where="
        )
    if lacking := [name for name in reading.undirected_types if name not in names]:
        _doubt_spellings(lacking, names, reading)
        arcs = dataclasses.replace(
            arcs, types=TypesOfLinks.of([*names, *lacking], arcs.types.of_links, arcs.types.undirected)
        )
    if arcs.matrix and (reading.threshold or 0) < 0:
        raise ValueError("a negative threshold would make every zero an edge of every type; shift the weights")
    for doubt in warnings_about_levels(names, "type"):
        reading.warn(doubt)
    return dataclasses.replace(arcs, matrix=False)


def _doubt_spellings(lacking: Sequence[str], names: Sequence[str], reading: Reading) -> None:
    """One network of a study may have no edge of a type, which is then empty. But its name may be a slip."""
    listed = ", ".join(map(quoted, names[:_MOST_LISTED]))
    others = [name.casefold() for name in names if name not in reading.undirected_types]
    for name in lacking:
        message = f"undirected_types= names {quoted(name)}, but the types of the edges are {listed}"
        spelled = name.casefold()
        is_part = any(other.startswith(spelled) or spelled.startswith(other) for other in others)
        if is_part or difflib.get_close_matches(spelled, others, cutoff=_ALIKE):
            raise ValueError(f"{message}; spell it as they do")
        reading.warn(f"{message}. It is taken as a type that has no edge here.")


def overlaid(arcs: Arcs, types: TypesOfLinks, reading: Reading, build: Callable[[Arcs, Reading], Network]) -> Network:
    """The network of all the types. `build` makes that of one layer."""
    undirected = sorted({*types.undirected, *reading.undirected_types})
    layers = []
    for code, name in enumerate(types.names):
        rows = np.flatnonzero(types.of_links == code)
        weights = None if arcs.weights is None else arcs.weights[rows]
        links = dataclasses.replace(
            arcs, sources=arcs.sources[rows], targets=arcs.targets[rows], weights=weights, types=None
        )
        own = dataclasses.replace(reading, cutting=None, is_a_layer=True, notes=[], warnings=[])
        if name in undirected:
            links.directed = None
            own = dataclasses.replace(own, directed=False, symmetrize="either", is_undirected_type=True)
        try:
            layers.append(build(links, own))
        except ValueError as error:
            raise ValueError(f"type {quoted(name)}: {error}") from error

    if reading.symmetrize == "mutual" and arcs.sources.size and not any(layer.n_edges for layer in layers):
        raise ValueError("symmetrize='mutual' leaves no edge, as no pair is given in both directions; omit it")
    say_what_was_found(types.names, layers, reading)
    if reading.directed:
        _doubt_directions(types.names, layers, reading)
    return changed(
        layers[0],
        **_union_of(layers, bool(reading.directed)),
        edge_types=tuple(types.names),
        undirected_types=tuple(undirected) if reading.directed else (),
        merges_directions=not reading.directed and any(storage_of(layer).merges_directions for layer in layers),
        notes=reading.notes,
        warnings=reading.warnings,
    )


def _union_of(layers: Sequence[Network], directed: bool) -> dict[str, Array | None]:
    """The rows of the pairs that any layer links. An entry's value adds up 2^k over the layers k that have its arc."""
    keys, bits = [], []
    for place, layer in enumerate(layers):
        sources, targets = (ends.astype(np.int64) for ends in edge_ends(layer))
        keys += [sources << 32 | targets, targets << 32 | sources]
        bits += [np.full(sources.size, 2.0**place), np.full(sources.size, 0.0 if layer.directed else 2.0**place)]
    entries, places = np.unique(np.concatenate(keys), return_inverse=True)
    values = np.bincount(places, np.concatenate(bits), entries.size).astype(float)
    indices = entries.astype(np.uint32)  # the lower half of each key
    indptr = entries.searchsorted(np.arange(layers[0].n_nodes + 1, dtype=np.int64) << 32).astype(np.uint32)
    states = None
    if directed:
        reverses = entries.searchsorted(indices.astype(np.int64) << 32 | entries >> 32)
        states = (OUT * (values > 0) + IN * (values[reverses] > 0)).astype(np.uint8)
    return {"indptr": indptr, "indices": indices, "values": values, "states": states}


def say_what_was_found(names: Sequence[str], layers: Sequence[Network], reading: Reading) -> None:
    """Pass on the layers' notes and warnings. One that not all of them have is said of its type."""
    for field, say in (("notes", reading.note), ("warnings", reading.warn)):
        by_layer = [getattr(storage_of(layer), field) for layer in layers]
        for name, remarks in zip(names, by_layer, strict=True):
            for remark in remarks:
                if diagnostics.kind_of(remark) == diagnostics.ALL_MUTUAL:  # which `_doubt_directions` says
                    continue
                holds_for_all = all(remark in others for others in by_layer) and not remark[:1].isdecimal()
                say(remark if holds_for_all else diagnostics.about(f"type {quoted(name)}", remark))


def _doubt_directions(names: Sequence[str], layers: Sequence[Network], reading: Reading) -> None:
    """An undirected type that is not declared so is listed both ways, or once with its ends in order."""
    for name, layer in zip(names, layers, strict=True):
        if not layer.directed or n_links(layer) < _FEWEST_TELLING_PAIRS:
            continue
        remedy = f"If it has no direction, give undirected_types={quoted(name)}, as its copies are otherwise miscounted"
        if layer.n_edges == 2 * n_links(layer):
            reading.warn(f"Every arc of the type {quoted(name)} is returned. {remedy}.")
        elif _follow_the_labels(layer):
            arcs = plural(layer.n_edges, "arc")
            reading.warn(f"All {arcs} of the type {quoted(name)} follow the order of the labels. {remedy}.")


def _follow_the_labels(layer: Network) -> bool:
    labels = layer.labels
    sortable = np.array(labels if all(isinstance(label, int) for label in labels) else list(map(str, labels)))
    sources, targets = edge_ends(layer)
    rises = sortable[sources] < sortable[targets]
    return bool(rises.all() or not rises.any())
