"""What the commands `orbits` and `copies` write: rows of nodes' labels and counts."""

import csv
import json
from collections.abc import Iterable, Iterator, Sequence
from typing import IO, TYPE_CHECKING, Any

import numpy as np

from netmoments._text import quoted
from netmoments._types import Array
from netmoments.analyses.copies import sides_of_nodes
from netmoments.analyses.orbit_profiles import MOST_PROFILES
from netmoments.analyses.tables import as_json
from netmoments.cli.output import cell
from netmoments.counting.exact.listing import Sink
from netmoments.motifs import Motif
from netmoments.network import Network, label_of, outline_of, storage_of

if TYPE_CHECKING:
    import pandas as pd

_NANOSECONDS_A_CELL = 350
_LABELS_MEASURED = 200


def labels_spelled(texts: Sequence[str], network: Network) -> list[Any]:
    """The labels that the values of --node stand for."""
    if len(texts) > MOST_PROFILES:
        raise ValueError(f"choose at most {MOST_PROFILES} nodes to plot, not {len(texts):,}")
    labels = network.labels
    found = {text: [label for label in labels if str(label) == text] for text in texts}
    for text, own in found.items():
        if not own:
            raise ValueError(f"the network has no node {quoted(text)}; give --node a label such as {quoted(labels[0])}")
    return [label for own in found.values() for label in own]


def write_orbits(stream: IO[str], frame: "pd.DataFrame", network: Network) -> None:
    writer = csv.writer(stream, lineterminator="\n")
    writer.writerow(["node", *["side"] * network.two_mode, *frame.columns])
    writer.writerows([*map(cell, node.values()), *counts] for node, counts in _rows(frame, network))


def write_orbits_as_json(stream: IO[str], frame: "pd.DataFrame", network: Network) -> None:
    record = {
        "network": outline_of(network).to_dict(),
        "size": frame.attrs["size"],
        "induced": frame.attrs["induced"],
        "orbits": frame.columns.tolist(),
        "nodes": [node | {"counts": counts} for node, counts in _rows(frame, network)],
    }
    print(json.dumps(record), file=stream)


def _rows(frame: "pd.DataFrame", network: Network) -> Iterator[tuple[dict[str, Any], list[int]]]:
    for place, (label, counts) in enumerate(zip(network.labels, frame.to_numpy(), strict=True)):
        side = {"side": "row" if place < network.shape[0] else "column"} if network.two_mode else {}
        yield {"node": as_json(label)} | side, counts.tolist()


def sink_for(motif: Motif, network: Network, free_bytes: float) -> Sink:
    """What `write_copies` costs. A cell is a label and a separator, and nodes turn up about as often as their edges."""
    ends = storage_of(network).indices
    nodes = np.random.default_rng(0).choice(ends, _LABELS_MEASURED).tolist() if ends.size else []
    texts = [str(cell(as_json(label_of(network, node)))) for node in nodes]
    bytes_a_cell = 1 + len("".join(texts).encode(errors="backslashreplace")) / _LABELS_MEASURED
    return Sink(motif.n_nodes * _NANOSECONDS_A_CELL, motif.n_nodes * bytes_a_cell, free_bytes)


def write_copies(stream: IO[str], blocks: Iterable[Array], motif: Motif, network: Network) -> None:
    writer, labels = csv.writer(stream, lineterminator="\n"), network.labels
    writer.writerow(_header(motif))
    for block in blocks:
        nodes, places = np.unique(block.ravel(), return_inverse=True)
        cells = np.array([str(cell(as_json(labels[node]))) for node in nodes.tolist()], object)
        writer.writerows(cells[places].reshape(block.shape).tolist())
        stream.flush()


def note_on_columns(motif: Motif) -> str:
    names, link = _header(motif), " -> " if motif.directed else " - "
    edges = ", ".join(names[a] + link + names[b] for a, b in motif.edges)
    return f"each row has the {'arcs' if motif.directed else 'edges'} {edges}" + ", and no others" * motif.induced


def _header(motif: Motif) -> list[str]:
    nouns = sides_of_nodes(motif) if motif.two_mode else ("node",) * motif.n_nodes
    return [f"{noun}_{node}" for node, noun in enumerate(nouns)]
