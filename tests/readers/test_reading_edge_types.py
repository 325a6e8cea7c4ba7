"""A random multiplex network, saved in a random way, reads as itself."""

import io

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest

import netmoments as nm

NAMES = ["advice", "gap", "trust"]
N = 12
LABELS = [f"cell{chr(97 + node)}" for node in range(N)]


def random_rows(rng, directed):
    """Each node has a tie, so that lists of edges keep all. The type `gap` has no direction."""
    ties = {(LABELS[node], LABELS[node - 1], "trust") for node in range(1, N)}
    for name in NAMES:
        for u, v in rng.integers(N, size=(14, 2)):
            if u != v:
                ties.add(
                    (*(LABELS[w] for w in ((u, v) if directed and name != "gap" else (max(u, v), min(u, v)))), name)
                )
    return [tuple(row) for row in rng.permutation(sorted(ties)).tolist()]


def ties_of(network):
    labels = network.labels
    return {
        (labels[u], labels[v], name)
        for name in network.edge_types
        for u, v in zip(*network.to_scipy(edge_type=name).nonzero(), strict=True)
    }


def multigraph(rows, directed):
    graph = nx.MultiDiGraph() if directed else nx.MultiGraph()
    graph.add_edges_from((u, v, name, {"tie": name}) for u, v, name in rows)
    return graph


def with_lists(rows, directed):
    graph = nx.DiGraph() if directed else nx.Graph()
    for u, v, name in rows:
        graph.add_edge(u, v, tie=[*graph.get_edge_data(u, v, {}).get("tie", []), name])
    return graph


def frames_by_type(rows, directed):
    layers = {name: nx.DiGraph([(u, v) for u, v, own in rows if own == name]) for name in NAMES}
    return {name: nx.to_pandas_adjacency(layer) for name, layer in layers.items()}


def pajek(rows, directed):
    lines = [f"*Vertices {N}", *(f'{node + 1} "{label}"' for node, label in enumerate(LABELS))]
    for number, name in enumerate(NAMES, 1):
        lines.append(f'*{"Arcs" if directed and name != "gap" else "Edges"} :{number} "{name}"')
        lines += [f"{LABELS.index(u) + 1} {LABELS.index(v) + 1}" for u, v, own in rows if own == name]
    return io.StringIO("\n".join(lines))


def ucinet(rows, directed):
    cells = [" ".join(str(int((u, v, name) in rows)) for v in LABELS) for name in NAMES for u in LABELS]
    head = f"DL N={N} NM=3\nLABELS:\n{','.join(LABELS)}\nMATRIX LABELS:\n{','.join(NAMES)}\nDATA:\n"
    return io.StringIO(head + "\n".join(cells))


def as_frame(rows):
    return pd.DataFrame(rows, columns=["source", "target", "tie"])


def graphml(rows, directed):
    graph = nx.MultiDiGraph() if directed else nx.MultiGraph()
    graph.add_edges_from((u, v, {"tie": name}) for u, v, name in rows)
    return io.StringIO("\n".join(nx.generate_graphml(graph)))


WAYS = {  # what is read, and with which `edge_types`
    "frame": (lambda rows, _: as_frame(rows), "tie"),
    "csv": (lambda rows, _: io.StringIO(as_frame(rows).assign(count=2).to_csv(index=False)), True),
    "type first": (lambda rows, _: io.StringIO(as_frame(rows).iloc[:, [2, 0, 1]].to_csv(index=False)), "tie"),
    "no header": (lambda rows, _: io.StringIO(as_frame(rows).to_csv(index=False, header=False)), "2"),
    "triples": (lambda rows, _: [(u, v, {"tie": name}) for u, v, name in rows], "tie"),
    "multigraph": (multigraph, "tie"),
    "keys": (multigraph, "key"),
    "lists": (with_lists, "tie"),
    "igraph": (lambda rows, directed: igraph.Graph.TupleList(rows, directed, edge_attrs=["tie"]), True),
    "graphml": (graphml, "tie"),
    "frames by type": (frames_by_type, True),
    "lists by type": (lambda rows, _: {name: [row[:2] for row in rows if row[2] == name] for name in NAMES}, True),
    "pajek": (pajek, True),
    "ucinet": (ucinet, True),
}


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize("directed", [False, True])
def test_every_way_of_saving_gives_the_same_ties(way, directed):
    rows = random_rows(np.random.default_rng([len(way), directed]), directed)
    save, edge_types = WAYS[way]
    undirected = None if way == "pajek" else "gap"  # which that format says itself
    network = nm.as_network(save(rows, directed), edge_types=edge_types, directed=directed, undirected_types=undirected)
    returned = {(v, u, name) for u, v, name in rows if name == "gap" or not directed}
    assert ties_of(network) == {*rows, *returned}
    assert network.n_edges * (1 if directed else 2) == len({tie[:2] for tie in ties_of(network)})
    assert nm.estimate(network, "arc [gap]" if directed else "edge [gap]").count == [row[2] for row in rows].count(
        "gap"
    )


def test_a_threshold_and_repeats_apply_within_each_type():
    rows = [("a", "b", "x", 2), ("a", "b", "x", 2), ("a", "b", "y", 2), ("b", "c", "y", 5), ("c", "d", "x", None)]
    frame = pd.DataFrame(rows, columns=["from", "to", "type", "synapses"])
    options = {"edge_types": "type", "directed": True, "repeats": "sum", "missing": "absent"}
    assert ties_of(nm.as_network(frame, threshold=3, **options)) == {("a", "b", "x"), ("b", "c", "y")}
    at_cuts = nm.analyze_many([frame], "arc [y]", threshold=[1, 3], **options)
    assert at_cuts.to_frame()["count"].tolist() == [2, 1]


def test_the_networks_of_one_table_all_know_every_type():
    frame = pd.DataFrame({"id": [1, 1, 2], "from": list("aba"), "to": list("bcb"), "type": list("xyx")})
    networks = nm.read_networks(frame, by="id", edge_types="type")
    assert nm.analyze_many(networks, "edge [y]").to_frame()["count"].tolist() == [1, 0]


@pytest.mark.parametrize("is_returned", [True, False])
def test_an_undirected_type_that_is_not_declared_is_warned_of(is_returned):
    rows = random_rows(np.random.default_rng(0), directed=True)
    rows += [(v, u, name) for u, v, name in rows if name == "gap" and is_returned]
    (warning,) = nm.as_network(as_frame(rows), edge_types="tie", directed=True).warnings
    assert "undirected_types='gap'" in warning


FRAME = pd.DataFrame({"from": list("abcd"), "to": list("bcda"), "type": list("xyxy"), "layer": list("ppqq")})
MATRIX = np.ones((3, 3)) - np.eye(3)


@pytest.mark.parametrize(
    ("graph", "options", "cause"),
    [
        (FRAME, {"edge_types": True}, "edge_types='type' or edge_types='layer'"),
        (FRAME.assign(type=["x", None, "x", "y"]), {"edge_types": "type"}, "row 2 has no type"),
        (FRAME, {"edge_types": "from"}, "another role"),
        (FRAME, {"edge_types": "type", "weighted": True}, "not both"),
        (FRAME, {"edge_types": "type", "density": 0.1}, "give a threshold="),
        (FRAME, {"edge_types": "type", "undirected_types": "X"}, "names 'X'"),
        (FRAME, {"undirected_types": "x"}, "give edge_types= too"),
        (MATRIX, {"edge_types": True}, "has no types"),
        ({"x": MATRIX, "y": MATRIX}, {}, "give edge_types=True"),
        ({"x": MATRIX, "y": np.eye(4)}, {"edge_types": True}, "on the same nodes"),
        (MATRIX, {"edge_types": {"x": MATRIX}}, "in the graph's place"),
    ],
)
def test_refusals(graph, options, cause):
    with pytest.raises((ValueError, TypeError), match=cause):
        nm.as_network(graph, **options)


def test_only_directed_types_need_to_be_returned():
    text = "source,target,type\na,b,friend\nb,a,friend\nb,c,boss\nc,a,kin\n"
    network = nm.read_network(io.StringIO(text), edge_types="type", symmetrize="mutual", undirected_types="kin")
    assert {name: network.to_scipy(edge_type=name).nnz for name in network.edge_types} == {
        "boss": 0,
        "friend": 2,
        "kin": 2,
    }
    with pytest.raises(ValueError, match="leaves no edge"):
        nm.read_network(io.StringIO(text), edge_types="type", symmetrize="mutual", where={"type": ["boss", "kin"]})


def test_a_cell_that_lists_several_types_is_not_taken_for_a_new_one():
    frame = pd.DataFrame({"source": ["a", "b"], "target": ["b", "c"], "type": [["work", "kin"], ["work"]]})
    with pytest.raises(ValueError, match="row 1 lists several types"):
        nm.as_network(frame, edge_types="type")
    assert nm.as_network(frame.explode("type"), edge_types="type").edge_types == ("kin", "work")
