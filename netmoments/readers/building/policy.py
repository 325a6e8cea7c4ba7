"""What becomes of weights, directions, loops, repeats and missing nodes, whatever the input was.

A pair of nodes is *one-way* if it is linked in one direction only, and *two-way* or *mutual* if in both. `n_rows` is
the number of row nodes of a two-mode network, which are numbered first, and None for one mode. A *cut* is one threshold
or density. The notes appear in the order of the steps, so that order is part of the result.
"""

import dataclasses
import functools
from collections.abc import Callable

import numpy as np

from netmoments import diagnostics
from netmoments._text import plural
from netmoments._types import Array
from netmoments.network import Network, Storage, changed, entry_rows, n_links, storage_of, with_remarks
from netmoments.readers.building import (
    _csr,
    doubtful_labels,
    layers,
    listed_nodes,
    missing,
    named_nodes,
    ordering,
    repeats,
    sides,
    types,
    unknown,
    values,
)
from netmoments.readers.building.coded_ends import coded_nodes
from netmoments.readers.building.correlations import are_correlations
from netmoments.readers.building.weights import edges_by_weight, is_weighted, with_zeros
from netmoments.readers.reading import Arcs, Reading, at_each_cut, check_size

NO_DIRECTIONS = "the input is undirected, so it has no directed motifs"
NO_ZEROS = (
    "the weighted matrix has no zeros, so all pairs would be edges; give a threshold= or a density=, or weighted=True"
)
_FEWEST_TELLING_PAIRS = 3  # a pattern among fewer pairs is not remarked on


def repeats_added(count: int) -> str:
    """The note on a matrix that stores some entries more than once."""
    return f"{plural(count, 'repeated entry', 'repeated entries')} added up"


def total_nodes(n_in_input: int, reading: Reading) -> int:
    """The number of nodes once `n_nodes=` has added its isolated ones, of which a note is made."""
    if reading.n_nodes is None or reading.n_nodes == n_in_input:
        return n_in_input
    if reading.n_nodes < n_in_input:
        raise ValueError(f"n_nodes={reading.n_nodes}, but the input has {n_in_input:,} nodes; raise or omit it")
    reading.note(f"{plural(reading.n_nodes - n_in_input, 'isolated node')} added to reach n_nodes")
    return reading.n_nodes


def with_directions(arcs: Arcs, directed: Array, reading: Reading) -> Arcs:
    """Apply each link's own direction. Among arcs, an undirected edge stands for both of its arcs."""
    if not directed.any():
        return dataclasses.replace(arcs, directed=False if directed.size else None)
    is_undirected = ~directed
    if is_undirected.any() and reading.keeps_values and not reading.directed and reading.symmetrize == "either":
        reading.note("arcs and edges are mixed; each adds its value to its pair once")
        return dataclasses.replace(arcs, directed=True)
    if is_undirected.any() and reading.weighted and reading.symmetrize == "mutual":
        raise ValueError("arcs and edges are mixed, so symmetrize='mutual' would double the edges' weights; omit it")
    if is_undirected.any():
        reading.note("arcs and edges are mixed; an edge stands for both of its arcs")
    owners = arcs.owners
    if (types := arcs.types) is not None:
        with_arcs = set(types.of_links[directed].tolist())
        undirected = [types.names[code] for code in sorted(set(types.of_links.tolist()) - with_arcs)]
        types = types._replace(of_links=np.append(types.of_links, types.of_links[is_undirected]), undirected=undirected)
    return dataclasses.replace(
        arcs,
        types=types,
        owners=owners and owners._replace(of_links=np.append(owners.of_links, owners.of_links[is_undirected])),
        sources=np.append(arcs.sources, arcs.targets[is_undirected]),
        targets=np.append(arcs.targets, arcs.sources[is_undirected]),
        weights=None if arcs.weights is None else np.append(arcs.weights, arcs.weights[is_undirected]),
        directed=True,
    )


def build(arcs: Arcs, reading: Reading) -> Network:
    """The network of these links under the reading's options. With several cuts, it is that of the first.

    The nodes are settled first, then the missing ties and the repeats. Only the choice of edges is made for each cut.
    """
    reading.refuse_fields(has_relations=arcs.types is not None)
    if reading.lists_tested_pairs:
        reading = unknown.reading_of_tests(arcs, reading)
    reading.has_vertex_ids = arcs.labels is None and not arcs.matrix
    arcs = layers.checked(arcs, reading)
    doubtful_labels.warn(arcs, reading)
    repeats.doubt_the_values(arcs, reading)
    arcs, isolated = listed_nodes.with_attributes(values.with_sign_codes(arcs, reading), reading)
    listed_nodes.check_two_modes(isolated, reading)
    arcs = types.attached(arcs, reading)
    n_rows = None
    if reading.two_mode:
        arcs, n_rows = sides.rows_first(arcs, reading)
    else:
        sides.warn_of_two_modes(arcs, reading)
    if reading.directed and arcs.directed is False:
        raise ValueError(f"{NO_DIRECTIONS}; use undirected motifs, and leave out directed=True")
    check_size(arcs.n_nodes, arcs.sources.size)
    missing.warn_of_codes(arcs, n_rows, reading)
    if arcs.matrix and reading.repeats:  # before its zeros are listed
        arcs = repeats.combined(arcs, reading)
    with_all_pairs = with_zeros(arcs, n_rows, reading)
    # Listing the zeros loses the diagonal, which is one sign of correlations. So the matrix is then judged twice: here
    # as it was given, and below with its zeros and without its missing ties. Either verdict is enough.
    are_zeros_listed = with_all_pairs is not arcs
    were_correlations = not reading.two_mode and are_zeros_listed and are_correlations(arcs)
    arcs = listed_nodes.with_isolated(with_all_pairs, isolated, reading)
    arcs, n_rows = named_nodes.with_named_nodes(arcs, n_rows, reading)
    n_in_input = arcs.n_nodes - int(coded_nodes(arcs, reading).sum())
    n_added = total_nodes(n_in_input, reading) - n_in_input
    rows, n_rows = missing.resolve(arcs, n_rows, reading, n_added)
    n_nodes = rows.n_nodes + n_added
    repeats.doubt_mirrored_edges(rows, reading)
    has_correlations = were_correlations or (not reading.two_mode and are_correlations(rows))

    def cutter_of(some_rows: Arcs, uncut: Reading) -> Callable[[Reading], Network]:
        """The function that makes the network of these rows at one cut."""
        links = _links(some_rows, uncut)
        at_stake = repeats.rows_at_stake(some_rows, uncut)

        def at_one_cut(cut: Reading) -> Network:
            network = _with_edges(links, n_nodes, n_rows, cut, has_correlations=has_correlations)
            return network if at_stake is None else _with_doubt_of_repeats(network, at_stake, cut)

        return at_one_cut

    if rows.types is None:
        cutter = cutter_of(rows, reading)
    else:
        cutter = functools.partial(layers.overlaid, rows, rows.types, build=lambda one, cut: cutter_of(one, cut)(cut))
    return at_each_cut(lambda cut: types.with_types(cutter(cut), cut), reading)


def _links(rows: Arcs, reading: Reading) -> Arcs:
    """The rows as a threshold or a density judges them."""
    if reading.repeats and not rows.matrix:
        rows = repeats.combined(rows, reading)
    return values.merged(rows, reading) if reading.keeps_values else rows


def _with_doubt_of_repeats(network: Network, rows: Arcs, reading: Reading) -> Network:
    """Warn if some value of `repeats=` would make other edges of these rows."""

    def edges_by(choice: str | None) -> Network | None:
        scratch = dataclasses.replace(reading, repeats=choice, cutting=None, unused_weights=None, notes=[], warnings=[])
        try:
            return _with_edges(_links(rows, scratch), network.n_nodes, storage_of(network).n_rows, scratch)
        except ValueError:
            return None

    # Under a threshold, `rows` are only the repeated ones, so their edges by default must be made apart from the rest.
    default = network if reading.density is not None else edges_by(None)
    if default is None:
        return network
    for choice in repeats.other_choices(reading):
        rival = edges_by(choice)
        if rival is not None and not _have_same_edges(default, rival):
            n_other_edges = network.n_edges + rival.n_edges - default.n_edges
            doubt = repeats.warning(choice, network.n_edges, n_other_edges, reading)
            return with_remarks(network, warnings=[doubt])
    return network


def _have_same_edges(first: Network, second: Network) -> bool:
    parts = "indptr", "indices", "states"
    return all(np.array_equal(getattr(storage_of(first), part), getattr(storage_of(second), part)) for part in parts)


def _with_edges(
    arcs: Arcs, n_nodes: int, n_rows: int | None, reading: Reading, *, has_correlations: bool = False
) -> Network:
    """The network of the links that pass one cut, without loops and with each pair once."""
    edges = edges_by_weight(arcs, _n_pairs(n_nodes, n_rows, reading), reading)
    merges_values = False
    if reading.keeps_values:
        edges, merges_values = values.with_directions_added(edges, reading)
        arcs = dataclasses.replace(arcs, directed=edges.directed)

    # Sorting brings the links of each pair together. `_csr.merge_arcs` describes the keys.
    has_directions = arcs.directed is not False
    keys = np.empty(edges.sources.size, np.int64)
    n_keys = _csr.arc_keys(node_numbers(edges.sources), node_numbers(edges.targets), has_directions, keys)
    keys = keys[:n_keys]
    ordering.sort_arcs(keys, n_nodes)
    unmerged = keys.copy() if reading.directed else None
    needs_mutual = has_directions and reading.symmetrize == "mutual"
    indptr = np.zeros(n_nodes + 1, np.uint32)
    n_pairs_kept, one_way, two_way = _csr.merge_arcs(keys, needs_mutual, indptr[1:])

    if n_loops := edges.sources.size - n_keys:
        reading.note(f"{plural(n_loops, 'self-loop')} dropped")
    if n_repeats := n_keys - one_way - 2 * two_way:
        merged = repeats_added(n_repeats) if arcs.matrix else f"{plural(n_repeats, 'repeated edge')} merged"
        reading.note(diagnostics.REPEATS(text=merged))
    if reading.directed:
        _doubt_directions(arcs, one_way, two_way, reading)
    elif not reading.two_mode:
        _note_directions(arcs, one_way, two_way, needs_mutual, reading)
    n_edges = n_pairs_kept + two_way if reading.directed else n_pairs_kept
    _check_edges(arcs, n_edges, n_rows, reading)

    np.cumsum(indptr, out=indptr)
    indices = ordering.neighbours(keys[:n_pairs_kept], indptr)
    states = None
    if unmerged is not None:
        states = np.empty(2 * n_pairs_kept, np.uint8)
        _csr.fill_states(unmerged, indptr[:-1].copy(), states)
    kept_values = values.on_entries(edges, indptr, indices, bool(reading.directed)) if reading.keeps_values else None
    drops_directions = not (reading.directed or reading.two_mode)
    merges_links = drops_directions and one_way and (two_way or needs_mutual)
    return Network(
        Storage(
            indptr=indptr,
            indices=indices,
            states=states,
            values=kept_values,
            n_rows=n_rows,
            fixed_density=reading.density is not None,
            signed=bool(reading.signed),
            correlations=has_correlations,
            merges_directions=bool(merges_links or merges_values),
            seen=reading.seen,
            labels=arcs.labels,
            attributes=arcs.attributes or None,
            doubt_of_attributes=reading.doubt_of_attributes,
            listed_labels=reading.listed_labels,
            has_vertex_ids=reading.has_vertex_ids,
            is_in_order_of_edges=arcs.labels is not None and not (arcs.matrix or arcs.lists_nodes or reading.nodes),
            notes=reading.notes,
            warnings=reading.warnings,
        )
    )


def without_directions(network: Network) -> Network:
    """As if a directed network had been read as undirected."""
    if not (seen := storage_of(network).seen).is_by_pair:  # a mutual pair had two chances to be seen
        seen.refuse("dropping the directions", "use directed motifs")
    has_one_way_and_mutual_pairs = n_links(network) < network.n_edges < 2 * n_links(network)
    network = changed(network, merges_directions=has_one_way_and_mutual_pairs)
    if (arc_values := storage_of(network).values) is None:
        return changed(network, states=None)
    if network.edge_types:  # a pair has the types of both its arcs
        sets = arc_values.astype(np.int64)
        of_reverses = sets[np.argsort(storage_of(network).indices, kind="stable")]
        return changed(network, states=None, values=(sets | of_reverses).astype(float), undirected_types=())
    is_arc = arc_values != 0
    entries = entry_rows(network)[is_arc], storage_of(network).indices[is_arc], arc_values[is_arc]
    arcs = Arcs(network.n_nodes, *entries, directed=True)
    undirected = build(arcs, Reading(weighted=network.weighted, signed=network.signed, two_mode=False))
    rows = {name: getattr(storage_of(undirected), name) for name in ("indptr", "indices", "values", "states")}
    return with_remarks(
        changed(network, **rows), notes=storage_of(undirected).notes, warnings=storage_of(undirected).warnings
    )


def _n_pairs(n_nodes: int, n_rows: int | None, reading: Reading) -> int:
    """How many edges there could be."""
    if n_rows is not None:
        return n_rows * (n_nodes - n_rows)
    n_ordered_pairs = n_nodes * (n_nodes - 1)
    return n_ordered_pairs if reading.directed else n_ordered_pairs // 2


def _check_edges(arcs: Arcs, n_edges: int, n_rows: int | None, reading: Reading) -> None:
    """Speak up if all pairs are edges, or none."""
    is_complete = n_edges == _n_pairs(arcs.n_nodes, n_rows, reading) > 1
    if is_complete and n_edges > _FEWEST_TELLING_PAIRS and reading.unused_weights:
        raise ValueError(f"every pair of nodes is listed, and {reading.unused_weights}")
    if is_complete and not reading.needs_weights and is_weighted(arcs):
        if arcs.matrix:
            raise ValueError(NO_ZEROS)
        reading.note("every pair has a positive weight, so the graph is complete; threshold= keeps the strong ones")
    if arcs.sources.size and not n_edges and not arcs.matrix:
        warn_of_no_edge(arcs.sources.size, reading)


def warn_of_no_edge(n_links: int, reading: Reading) -> None:
    """For an input whose every link was dropped."""
    reading.warn(f"The input lists {plural(n_links, 'link')}, but none is an edge; see the notes.")


def _doubt_directions(arcs: Arcs, one_way: int, two_way: int, reading: Reading) -> None:
    """Undirected data that do not say so are stored with both directions, or with the ends in order."""
    if arcs.directed or one_way + two_way < _FEWEST_TELLING_PAIRS:
        return
    if not one_way:
        reading.warn(diagnostics.ALL_MUTUAL())
    elif not two_way and _follow_the_order(arcs):
        reading.warn(diagnostics.ARCS_IN_ORDER())


def _follow_the_order(arcs: Arcs) -> bool:
    """Whether every link runs from a lower node to a higher one, or every link the other way.

    A matrix's zeros, which are listed for a negative threshold, do not count.
    """
    given = arcs.weights != 0 if arcs.matrix and arcs.weights is not None else slice(None)
    return bool((arcs.sources <= arcs.targets)[given].all() or (arcs.sources >= arcs.targets)[given].all())


def node_numbers(values: Array) -> Array:
    """The numbers as uint32, the one type that the kernels are compiled for. They are copied only if they must be."""
    return np.require(values.view(np.uint32) if values.dtype == np.int32 else values, np.uint32, ["C", "W"])


def _note_directions(arcs: Arcs, one_way: int, two_way: int, mutual: bool, reading: Reading) -> None:
    """Say what became of the directions in an undirected reading. `mutual` is whether an edge needs both.

    A list that gives each edge once, and a symmetric matrix, are the usual forms of undirected data and get no note.
    """
    if mutual and one_way and not two_way and not arcs.directed and not reading.is_a_layer:
        raise ValueError("symmetrize='mutual' leaves no edge, as no pair is given in both directions; omit it")
    if reading.is_undirected_type:  # either way of listing it is as good as the other
        return
    kind = "asymmetric matrix" if arcs.matrix else "directed input"
    if mutual and (one_way or not arcs.matrix):
        reading.note(f"{kind}: only mutual links are edges; {plural(one_way, 'one-way link')} dropped")
    elif one_way and (two_way or arcs.directed or arcs.matrix):
        reading.note(
            f"{kind}: a link in either direction is an edge ({one_way:,} one-way, {two_way:,} mutual); "
            "symmetrize='mutual' keeps the mutual ones, and directed=True the directions"
        )
    elif two_way and not arcs.matrix:
        reading.note("every edge is given in both directions, and counts once")
