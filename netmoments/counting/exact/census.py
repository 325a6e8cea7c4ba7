"""The copies of a motif under many combinations of types of node, from one list of its plain copies.

If every node of a motif has a type, each plain copy is a copy of exactly one combination. So one list serves them all,
where the engine would make a pass for each.
"""

import collections
from collections.abc import Iterator, Sequence

import numpy as np

from netmoments._types import Array
from netmoments.counting.exact.copies import Graph, NonzeroCounts
from netmoments.counting.exact.enumeration import NANOSECONDS_A_STEP, blocks_of_copies, forecast
from netmoments.motifs import Motif, automorphisms, marks_of
from netmoments.motifs.layout import is_connected
from netmoments.motifs.marking import skeleton
from netmoments.network import storage_of

_FEWEST_COMBINATIONS = 16
_PROBES = 4000
_NANOSECONDS_A_NODE_OF_A_COPY = 100
# The engine takes about this long for one combination: to make its formulas, and for each node and entry.
_NANOSECONDS_A_COMBINATION = 3e6
_NANOSECONDS_A_NODE_OR_ENTRY = 2
_MOST_WAITING = 1 << 22  # pairs of a combination and a node, before they are added up


def families_to_list(motifs: Sequence[Motif], graph: Graph) -> Iterator[list[Motif]]:
    """The groups of these motifs that differ only in their types, and that a list would count sooner."""
    by_skeleton: dict[Motif, list[Motif]] = collections.defaultdict(list)
    for motif in motifs:
        marks = marks_of(motif)
        if marks.types and not (marks.has_untyped_nodes or marks.demands or marks.weighting):
            by_skeleton[skeleton(motif)].append(motif)
    stored = storage_of(graph.network)
    of_one = _NANOSECONDS_A_COMBINATION + _NANOSECONDS_A_NODE_OR_ENTRY * (stored.indptr.size + stored.indices.size)
    for plain, family in by_skeleton.items():
        has_small_codes = len(stored.type_names) ** plain.n_nodes < 2**63
        if len(family) >= _FEWEST_COMBINATIONS and has_small_codes and is_connected(plain.n_nodes, plain.edges):
            steps, copies = forecast(plain, graph, _PROBES)
            listing = NANOSECONDS_A_STEP * steps + _NANOSECONDS_A_NODE_OF_A_COPY * copies * plain.n_nodes
            if listing < of_one * len(family):
                yield family


def counts_by_type(family: Sequence[Motif], graph: Graph) -> list[NonzeroCounts]:
    """For each motif of such a group, its copies at each node."""
    stored = storage_of(graph.network)
    plain = skeleton(family[0])
    code_of = {name: code for code, name in enumerate(stored.type_names)}
    # A combination's code has its types as digits, in the order of the nodes that makes it least.
    place_values = len(code_of) ** np.argsort(automorphisms(plain), axis=1).T.astype(np.int64)

    def codes_of(types: Array) -> Array:
        return (types.astype(np.int64) @ place_values).min(axis=1)

    wanted = codes_of(np.array([[code_of[name] for name in marks_of(motif).types] for motif in family]))
    by_code = np.argsort(wanted)
    keys, counts = np.zeros((2, 0), np.int64)  # a key is a place in the family, above a node's number
    waiting: list[Array] = []
    n_waiting = 0
    for copies, _ in blocks_of_copies(plain, graph):
        codes = codes_of(np.asarray(stored.types)[copies])
        places = by_code[np.searchsorted(wanted, codes, sorter=by_code) % wanted.size]
        waiting.append((places[:, None] << 32 | copies)[wanted[places] == codes].ravel())
        n_waiting += waiting[-1].size
        if n_waiting > max(_MOST_WAITING, keys.size):
            keys, counts = _with_more(keys, counts, waiting)
            n_waiting = 0
    keys, counts = _with_more(keys, counts, waiting)
    ends = np.searchsorted(keys, np.arange(1, len(family)) << 32)
    return list(map(NonzeroCounts, np.split(keys.astype(np.uint32), ends), np.split(counts, ends)))


def _with_more(keys: Array, counts: Array, waiting: list[Array]) -> tuple[Array, Array]:
    """The distinct keys and how often each has occurred, once those that are `waiting` are taken from that list."""
    new_keys, new_counts = np.unique(np.concatenate([keys[:0], *waiting]), return_counts=True)
    waiting.clear()
    if not keys.size:
        return new_keys, new_counts
    distinct, places = np.unique(np.append(keys, new_keys), return_inverse=True)
    return distinct, np.bincount(places, np.append(counts, new_counts)).astype(np.int64)
