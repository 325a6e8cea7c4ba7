"""A random network with random values, saved in a random way, reads as the same network or is refused with its cause.

`NETMOMENTS_READING_SEEDS=3000` runs these on more cases.
"""

import collections
import json
import os
import random
import types
from typing import NamedTuple

import igraph
import networkx as nx
import numpy as np
import polars
import pyarrow
import pytest
import rustworkx
import saving

import netmoments as nm
from netmoments.readers.tables.edges import bulk, reader

N_SEEDS = int(os.environ.get("NETMOMENTS_READING_SEEDS", "300"))
TABLES = (*saving.FILES, "pandas", "polars", "pyarrow", "records")
GRAPHS = ("networkx", "triples", "igraph", "rustworkx", "graphml", "gexf", "gml", "json", "dictionaries", "geometric")
SIGN_CODES = [
    ("+", "-", "?", None),
    ("Activation", "Repression", "Unknown", None),
    ("up-regulates activity", "down-regulates quantity by destabilization", "unknown", None),
    ("excitatory", "inhibitory", "NA", None),
    (1, -1, None, None),
    (1, 2, 3, {1: "+", 2: "-", 3: None}),
    ("warm", "cold", "?", {"warm": 1, "cold": -1}),
]


class Case(NamedTuple):
    labels: list
    ends: list  # of each row
    fields: dict  # each one's value in each row
    options: dict
    truth: dict  # the value of each arc or edge
    is_named: bool  # whether the options leave nothing to guess


def random_case(rng):
    labels = saving.random_labels(rng, rng.choice([8, 15, 30]))
    directed = rng.random() < 0.6
    pairs = list(nx.gnm_random_graph(len(labels), 2 * len(labels), rng.getrandbits(32), directed).edges)
    pairs += rng.choices(pairs, k=rng.choice([0, 0, 8]))
    rng.shuffle(pairs)
    options = {"directed": directed}
    role = rng.choice(["weighted", "weighted", "signed", "threshold"])
    name, cells, values = (_signs if role == "signed" else _weights)(rng, len(pairs), options)
    is_named = rng.random() < 0.5 and role != "threshold"
    if role != "threshold":
        options[role] = name if is_named else True
    if role == "threshold" or (role == "weighted" and rng.random() < 0.3):
        options["threshold"] = float(np.median(values)) + 0.001
    if role != "signed" and rng.random() < 0.5:
        options["repeats"] = rng.choice(["sum", "max", "mean"])
    fields = {name: cells} | _further_fields(rng, len(pairs), has_a_rival=is_named or rng.random() < 0.1)
    is_kept = [True] * len(pairs)
    if "kind" in fields and rng.random() < 0.6:
        options["where"] = {"kind": rng.choice(["chemical", ["chemical", "electrical"]])}
        is_kept = [kind in options["where"]["kind"] for kind in fields["kind"]]
    rows = [(pair, value) for pair, value, kept in zip(pairs, values, is_kept, strict=True) if kept]
    truth = {(str(labels[a]), str(labels[b])): value for (a, b), value in _combined(rows, options).items()}
    fields = dict(rng.sample(list(fields.items()), len(fields)))
    return Case(labels, [(labels[a], labels[b]) for a, b in pairs], fields, options, truth, is_named)


def _weights(rng, n_rows, _options):
    draw = rng.choice(
        [lambda: rng.randint(1, 40), lambda: rng.randint(100, 3000), lambda: rng.randint(1, 500_000) / 100]
    )
    values = [draw() for _ in range(n_rows)]
    name = rng.choice(["weight", "Weight", "synapses", "amount_paid", "calls_per_day", "score", "liquid"])
    return name, values, values


def _signs(rng, n_rows, options):
    plus, minus, unknown, codes = rng.choice(SIGN_CODES)
    choices = [1, 1, -1, -1, 0] if unknown is not None and rng.random() < 0.5 else [1, -1]
    values = [1, -1, *rng.choices(choices, k=n_rows - 2)]
    options |= {"missing": "absent"} if 0 in values else {}
    options |= {"signs": codes} if codes else {}
    return rng.choice(["sign", "effect", "mode"]), [{1: plus, -1: minus, 0: unknown}[v] for v in values], values


def _further_fields(rng, n_rows, has_a_rival):
    makers = {
        "kind": lambda k: ["chemical", "electrical", "other"][k % 3],
        "year": lambda k: saving.Id(rng.choice([2019, 2020, 2021])),
        "date": lambda k: f"2020-01-{k % 28 + 1:02}",
        "pubmed_id": lambda k: saving.Id(rng.randint(10**7, 3 * 10**7)),
        "remark": lambda k: rng.choice(["seen twice", "heard, not seen", "checked"]),
    }
    makers = {name: make for name, make in makers.items() if rng.random() < 0.35}
    makers |= {"length": lambda k: rng.randint(1, 9999) / 100} if has_a_rival else {}
    return {name: list(map(make, range(n_rows))) for name, make in makers.items()}


def _combined(rows, options):
    """The manual's rules, written out plainly."""
    by_pair = collections.defaultdict(list)
    for pair, value in rows:
        by_pair[pair].append(value)
    keeps_values = "weighted" in options or "signed" in options
    combine = {"sum": sum, "max": max, "mean": np.mean}[options.get("repeats", "sum" if keeps_values else "max")]
    values = {pair: combine(listed) for pair, listed in by_pair.items()}
    if "signed" in options:
        return {pair: np.sign(value) for pair, value in values.items() if value}
    return {pair: value if keeps_values else 1 for pair, value in values.items() if value > options.get("threshold", 0)}


def as_a_table(rng, case, form, folder):
    header = list(rng.choice([("source", "target"), ("from", "to"), ("pre", "post")]))
    rows = [list(ends) for ends in case.ends]
    for name, cells in case.fields.items():
        place = 0 if header[0] != "pre" and "pre" not in header and rng.random() < 0.3 else len(header)
        header.insert(place, name)
        for row, cell in zip(rows, cells, strict=True):
            row.insert(place, cell)
    if form in saving.FILES:
        return saving.saved(rng, folder, header, rows, form)
    frame = saving.frame_of(header, rows)
    if form == "records":
        (folder / "records.json").write_text(frame.to_json(orient="records"))
        return folder / "records.json"
    return {"pandas": lambda frame: frame, "polars": polars.from_pandas, "pyarrow": pyarrow.table}[form](frame)


def as_a_graph(case, form, folder):
    graph = nx.MultiDiGraph() if case.options["directed"] else nx.MultiGraph()
    graph.add_nodes_from(map(str, case.labels))
    for row, (source, target) in enumerate(case.ends):
        data = {name: cells[row] for name, cells in case.fields.items()}
        data = {name: int(cell) if isinstance(cell, saving.Id) else cell for name, cell in data.items()}
        graph.add_edge(str(source), str(target), key=row, **data)
    writers = {
        "graphml": nx.write_graphml,
        "gexf": nx.write_gexf,
        "gml": nx.write_gml,
        "dictionaries": nx.write_edgelist,
    }
    path = folder / f"graph.{form}"
    if form in writers:
        writers[form](graph, path)
    elif form == "json":
        links = [{"source": a, "target": b, **data} for a, b, data in graph.edges(data=True)]
        path.write_text(json.dumps({"nodes": [{"id": node} for node in graph], "links": links}))
    else:
        return _as_an_object(graph, form, list(case.fields))
    return path


def _as_an_object(graph, form, names):
    triples = list(graph.edges(data=True))
    number = {node: k for k, node in enumerate(graph)}
    ends = [(number[a], number[b]) for a, b, _ in triples]
    columns = {name: [data[name] for *_, data in triples] for name in names}
    if form == "igraph":
        return igraph.Graph(len(number), ends, graph.is_directed(), {}, {"name": list(graph)}, columns)
    if form == "rustworkx":
        made = rustworkx.PyDiGraph() if graph.is_directed() else rustworkx.PyGraph()
        made.add_nodes_from(list(graph))
        made.add_edges_from([(*pair, data) for pair, (*_, data) in zip(ends, triples, strict=True)])
        return made
    if form == "geometric":
        arrays = {name: np.array(cells) for name, cells in columns.items()}
        return types.SimpleNamespace(edge_index=np.array(ends).T, num_nodes=len(number), **arrays)
    return triples if form == "triples" else graph


def values_by_pair(network, labels):
    entries = network.to_scipy().tocoo()
    pairs = zip(entries.row.tolist(), entries.col.tolist(), entries.data.tolist(), strict=True)
    return {(str(labels[a]), str(labels[b])): value for a, b, value in pairs}


@pytest.mark.parametrize("batch", range(6))
def test_values_on_edges(batch, tmp_path, monkeypatch):
    monkeypatch.setattr(bulk, "_BYTES_AT_A_TIME", 300)
    n_refused = 0
    for seed in range(batch, N_SEEDS, 6):
        rng = random.Random(seed)
        case = random_case(rng)
        form = rng.choice([*TABLES, *GRAPHS])
        monkeypatch.setattr(reader, "_WORTH_A_KERNEL", rng.choice([0, 10**9]))
        source = as_a_table(rng, case, form, tmp_path) if form in TABLES else as_a_graph(case, form, tmp_path)
        try:
            network = nm.as_network(source, **case.options)
        except ValueError as error:
            is_ambiguous = "length" in case.fields and not case.is_named and "'length'" in str(error)
            assert is_ambiguous or "thousands separator" in str(error), (seed, form, str(error))
            n_refused += 1
            continue
        expected = case.truth
        if not case.options["directed"]:
            expected = expected | {(b, a): value for (a, b), value in expected.items()}
        found = values_by_pair(network, case.labels if form == "geometric" else network.labels)
        if "thousands separator" not in " ".join(network.warnings):
            assert found == pytest.approx(expected), (seed, form)
        if "kind" in case.fields and "where" not in case.options:
            assert "pooled over 'kind'" in " ".join(network.notes), (seed, form)
    assert n_refused <= 0.15 * N_SEEDS / 6


@pytest.mark.parametrize("batch", range(3))
def test_tables_of_nodes(batch, tmp_path):
    for seed in range(batch, N_SEEDS, 3):
        rng = random.Random(seed)
        labels = saving.random_labels(rng, rng.choice([8, 15, 30]))
        levels = rng.choice(
            [["pupil", "staff"], ["Mr. Hi", "Officer"], ["EU", "NA", "AS"], list(map(saving.Id, (1, 2)))]
        )
        type_of = {label: levels[k % len(levels)] for k, label in enumerate(rng.sample(labels, len(labels)))}
        linked = labels[: len(labels) - rng.choice([0, 2])]
        edges = [[a, b] for k, a in enumerate(linked) for b in (linked[k - 1], linked[k - 3])]
        source = saving.saved(rng, tmp_path, ["from", "to"], edges, rng.choice(saving.FILES), name="edges")
        name = rng.choice(["type", "class", "Lineage"])
        columns = {rng.choice(["id", "Name", "neuron"]): labels, name: [type_of[label] for label in labels]}
        is_wide = rng.random() < 0.5
        if is_wide:
            columns |= {"age": [rng.choice([None, 20, 31, 44]) for _ in labels]}
            columns |= {"side": [rng.choice(["left", "right"]) for _ in labels]}
            columns = dict(rng.sample(list(columns.items()), len(columns)))
        rows = rng.sample(list(map(list, zip(*columns.values(), strict=True))), len(labels))
        form = rng.choice([*saving.FILES, "pandas", "polars"])
        if form in saving.FILES:
            table = saving.saved(rng, tmp_path, list(columns), rows, form, rng.choice(["", "NA", "n/a"]), "nodes")
        else:
            table = saving.frame_of(list(columns), rows)
            table = table if form == "pandas" else polars.from_pandas(table)
        is_by_name = form not in saving.FILES or rng.random() < 0.5
        options = {"nodes": table, "node_types": name} if is_by_name else {"node_types": table}
        try:
            network = nm.read_network(source, **options)
        except ValueError as error:
            assert is_wide and not is_by_name and f"node_types='{name}'" in str(error), (seed, str(error))
            continue
        found = dict(zip(map(str, network.labels), network.node_types, strict=True))
        assert found == {str(label): str(type_of[label]) for label in (labels if is_by_name else linked)}, seed
        is_warned = "a type but no edge" in " ".join(network.warnings)
        assert is_warned == (not is_by_name and linked != labels), seed
        assert len(network.warnings) == is_warned, (seed, network.warnings)


@pytest.fixture(scope="module")
def scans(tmp_path_factory):
    """Two scans of each of twelve subjects, counted once under each way of naming their files."""
    rng = np.random.default_rng(0)
    matrices = [nx.to_numpy_array(nx.gnp_random_graph(20, rng.uniform(0.3, 0.6), k)) for k in range(24)]
    spellings = ["sub-{:03}_ses-{}_connectome.tsv", "{}_scan{}.csv", "study2/subject{}/run{}/matrix.npy"]
    names = [[spelling.format(k // 2 + 7, k % 2 + 1) for k in range(24)] for spelling in spellings]
    return [nm.analyze_many(dict(zip(listed, matrices, strict=True)), "edge", workers=1) for listed in names], matrices


@pytest.mark.parametrize("batch", range(2))
def test_tables_of_subjects(batch, scans, tmp_path):
    named, matrices = scans
    in_order = nm.analyze_many(matrices, "edge", workers=1)
    for seed in range(batch, N_SEEDS // 3, 2):
        rng = random.Random(seed)
        incomes = [950, *(rng.randint(200, 4000) for _ in range(11))]
        groups = rng.sample(["patient", "contrôle", "None"] * 4, 12)
        ids = rng.choice([saving.Id, "sub-{:03}".format])
        rows = [[ids(k + 7), incomes[k], groups[k], rng.choice([None, "moved, twice"])] for k in range(12)]
        header = [rng.choice(["participant_id", "Subject", "ID"]), "income", "group", "remark"]
        path = saving.saved(rng, tmp_path, header, rng.sample(rows, 12), rng.choice(saving.FILES), "n/a")
        effect, covariate = rng.sample(["income", "group"], 2)
        model = {"covariates": covariate, "n_resamples": 99, "rng": 0}
        clean = {"income": np.repeat(incomes, 2), "group": np.repeat(groups, 2), "who": np.repeat(range(12), 2)}
        expected = nm.regress(in_order, clean, effect, subjects="who", **model).to_frame(parts=True)
        result = nm.regress(rng.choice(named), path, effect, **model)
        found = result.to_frame(parts=True)
        if "with a decimal point" not in " ".join(result["edge"].warnings):
            assert found.contrast.tolist() == expected.contrast.tolist(), seed
            np.testing.assert_allclose(found.estimate, expected.estimate, err_msg=str(seed))
            np.testing.assert_allclose(found.standard_error, expected.standard_error, err_msg=str(seed))
