"""The options of a network seen in part that lie outside the policy: their lists, the seed, and `edges_seen=`."""

import dataclasses
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from netmoments import diagnostics
from netmoments.network import Network, changed, storage_of, with_remarks
from netmoments.readers.cells.ids import spelling
from netmoments.readers.one_shot import FileContents
from netmoments.readers.options import ReadOptions
from netmoments.readers.reading import ONE_TYPE_AT_A_TIME, Reading
from netmoments.readers.sampling import in_memory
from netmoments.readers.sampling_design import EdgeSampling
from netmoments.readers.tables import node_tables

_OF_MERGED_ROWS = (
    "Some edges stand for several rows, or for two directions, and so had more than one chance to be recorded. "
    "edges_seen= must be the chance of a whole edge; if it is that of a row, the corrected densities are too high."
)
_NOT_SELECTED = (
    "All its pairs count as tested, since where= chooses only among the edges. If it also lists the pairs of other "
    "screens or waves, give just those that belong to these edges."
)
_FOR_EACH_NETWORK = (
    "silent_nodes= is one list of labels, which holds for every network; if each has its own, make each with as_network"
)


def with_seed(options: ReadOptions, seed: int) -> ReadOptions:
    """The options with the seed by which `sample_edges=` is to sample."""
    if options.sample_edges is None:
        return options
    sampling = EdgeSampling.checked(options.sample_edges, options.sample_memory, seed)
    return dataclasses.replace(options, sample_edges=sampling, sample_memory=None)


def with_lists_read(options: ReadOptions, read: Callable[[Any, Reading], Network]) -> ReadOptions:
    """The options with the silent nodes as a list of labels, and the tested pairs as a network."""
    if options.silent_nodes is not None:
        options = dataclasses.replace(options, silent_nodes=_labels_in(options.silent_nodes, options.encoding))
    given = options.tested_pairs
    if given is None or isinstance(given, bool):
        return options
    try:
        tested = _tests_in(given, bool(options.two_mode), read)
    except (ValueError, TypeError) as error:
        raise ValueError(f"tested_pairs=: {error}") from error
    if options.where and not isinstance(given, Network):
        tested = with_remarks(tested, warnings=[_NOT_SELECTED])
    return dataclasses.replace(options, tested_pairs=tested)


def _tests_in(given: Any, two_mode: bool, read: Callable[[Any, Reading], Network]) -> Network:
    """With their directions, if they have any. Those matter even where the network is read without."""
    if isinstance(given, Network) and given.two_mode == two_mode:
        return given
    if isinstance(given, FileContents):
        given = given.opened()
    has_two_columns = isinstance(given, np.ndarray) and given.shape[1:] == (2,) and len(given) > 2
    is_a_list = has_two_columns and (given.dtype.kind not in "biuf" or given.max() != 1)
    layout = "edgelist" if is_a_list else None
    return read(given, Reading(two_mode=two_mode, directed=not two_mode, format=layout, lists_tested_pairs=True))


def _labels_in(given: Any, encoding: str | None) -> list[Any]:
    """From a list of labels, or a file with one on each line, under an optional heading."""
    if isinstance(given, list) and not given:
        return given
    holds_lists = isinstance(given, list | tuple) and any(isinstance(one, list | set | np.ndarray) for one in given)
    if holds_lists or isinstance(given, Mapping):
        raise ValueError(_FOR_EACH_NETWORK)
    table = node_tables.given(given, encoding)
    if table is None or (len(table.columns) - table.has_an_index != 1 and table.lines is None):
        raise ValueError("silent_nodes= lists the labels of the silent nodes, and no further columns; give just those")
    cells = table.columns[0] if len(table.columns) - table.has_an_index == 1 else table.lines  # names with blanks
    labels = list(cells or ())[table.is_a_file and table.has_header :]
    is_a_mask = len(labels) > 2 and set(map(spelling, labels)) <= {"0", "1"}
    if is_a_mask or any(isinstance(label, bool) for label in labels):
        raise ValueError(
            "silent_nodes= lists the labels of the silent nodes, and is no mask; give np.flatnonzero of it"
        )
    return labels


def as_it_was_seen(network: Network, reading: Reading, *, is_sampled: bool = False) -> Network:
    """Apply `sample_edges=`, unless the network `is_sampled` already, and then `edges_seen=`."""
    if isinstance(tested := reading.tested_pairs, Network):
        harmless = [diagnostics.ALL_MUTUAL] if network.directed else [diagnostics.ALL_MUTUAL, diagnostics.ARCS_IN_ORDER]
        doubts = [text for text in storage_of(tested).warnings if diagnostics.kind_of(text) not in harmless]
        network = with_remarks(network, warnings=[diagnostics.about("tested_pairs=", doubt) for doubt in doubts])
    if reading.sample_edges is not None and not is_sampled:
        network = in_memory.sampled(network, reading)
    if reading.edges_seen is None or reading.edges_seen == 1:
        return network
    stored = storage_of(network)
    if network.edge_types:
        raise ValueError(f"edges_seen= {ONE_TYPE_AT_A_TIME}")
    if network.directed and stored.seen.is_by_pair:
        raise ValueError("edges_seen= loses arcs one by one, and sample_edges= loses pairs; give one of them")
    if stored.seen.edge_chance < 1 and reading.sample_edges is None:
        raise ValueError(f"this network has edges_seen={stored.seen.edge_chance:g} already; give the original input")
    if reading.symmetrize == "mutual":
        raise ValueError(
            "a mutual pair is seen only if both its arcs are, so edges_seen= is not its chance; give directed=True, or "
            "make the network first and give as_network the square of that chance"
        )
    seen = stored.seen._replace(edge_chance=stored.seen.edge_chance * reading.edges_seen)
    are_merged = stored.merges_directions or diagnostics.has_kind(stored.notes, diagnostics.REPEATS)
    return with_remarks(
        changed(network, seen=seen),
        notes=[f"each edge was recorded with the chance {reading.edges_seen:g}"],
        warnings=[_OF_MERGED_ROWS] if are_merged else [],
    )
