"""No analysis depends on the order of the nodes or of the rows, or on the unit of the weights.

Each seed draws a kind of network, a model, a container and options. The same data are then presented twice, and every
number and every warning must agree. What rests on random draws, such as a permutation p-value, agrees only in
distribution and is left out. Set NETMOMENTS_INVARIANCE_SEEDS to try more seeds.
"""

import os
import re
from typing import NamedTuple

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.sparse

import netmoments as nm

SEEDS = range(int(os.environ.get("NETMOMENTS_INVARIANCE_SEEDS", 30)))
TOLERANCE = 1e-6
MOTIFS = {
    "undirected": ["vshape", "triangle", "three_star", "out_triangle", "four_cycle"],
    "directed": ["chain", "ffl", "cycle", "out_star"],
    "two-mode": ["row_wedge", "column_wedge", "butterfly"],
}
SIGNED_MOTIFS = {
    "undirected": ["+++", "+--", "vshape +-"],
    "directed": ["ffl +++", "ffl ++-", "chain +-"],
    "two-mode": ["butterfly ++++", "butterfly ++--"],
}
RATIOS = {"undirected": ["transitivity"], "directed": ["reciprocity", "directed_transitivity"], "two-mode": []}
WEIGHTS = ["log-normal", "counts", "both signs", "correlations"]
LABELLED = ["networkx", "edge frame", "matrix frame", "file"]
UNLABELLED = ["array", "sparse"]


def choose(rng, options):
    return options[rng.integers(len(options))]


class Data(NamedTuple):
    """A network as a matrix. The rows and the columns are the same nodes, unless it is two-mode."""

    matrix: np.ndarray
    rows: list
    columns: list


class Presentation(NamedTuple):
    """All that must make no difference."""

    container: str
    seed: int  # of the orders of nodes and of rows
    unit: float


class Case:
    """A random block model with unequal degrees, from which networks of one kind are drawn."""

    def __init__(self, seed, purpose, values=None, kind=None, n_nodes=None):
        self.rng = rng = np.random.default_rng([seed, *purpose.encode()])
        self.kind = kind or choose(rng, list(MOTIFS))
        self.values = values or choose(rng, ["none", "none", "signs", *WEIGHTS])
        if self.values == "correlations":
            self.kind = "undirected"
        self.is_weighted = self.values in WEIGHTS
        self.is_typed = not n_nodes and rng.random() < 0.25
        self.n_nodes = n_nodes or int(rng.integers(16, 50))
        mean_degree = rng.uniform(5, 12) if n_nodes else self.n_nodes * choose(rng, [0.12, 0.25, 0.5])
        self.chances = mean_degree / self.n_nodes * rng.uniform(0.3, 1.7, (3, 3))
        self.node_sigma = choose(rng, [0, 0.4])
        containers = choose(rng, [LABELLED, LABELLED, UNLABELLED])
        unit = choose(rng, [1e-6, 0.01, 1 / 3, 7.0, 1e5]) if self.is_weighted else 1.0
        self.presentations = [
            Presentation(choose(rng, containers), int(rng.integers(2**32)), factor) for factor in (1.0, unit)
        ]
        self.cut = {}
        if self.values in ("log-normal", "counts", "correlations") and not n_nodes and rng.random() < 0.3:
            self.cut = {"density": 0.1}

    def draw(self, prefix="n"):
        rng = self.rng
        n = self.n_nodes
        blocks = rng.integers(3, size=n)
        factors = rng.lognormal(0, self.node_sigma, n)
        is_edge = rng.random((n, n)) < self.chances[np.ix_(blocks, blocks)] * np.outer(factors, factors)
        is_edge[np.arange(n), np.arange(n) - 1] = True  # a list of edges could not hold an isolated node
        matrix = self._draw_values() * (is_edge | (self.values == "correlations"))
        labels = [f"{prefix}{node}" for node in range(n)]
        if self.kind == "two-mode":
            return Data(matrix, labels, [f"{label}c" for label in labels])
        np.fill_diagonal(matrix, 0)
        if self.kind == "undirected":
            matrix = np.tril(matrix) + np.tril(matrix).T
        return Data(matrix, labels, labels)

    def _draw_values(self):
        shape = self.n_nodes, self.n_nodes
        if self.values == "log-normal":
            return self.rng.lognormal(0, 1, shape)
        if self.values == "counts":
            return self.rng.geometric(0.3, shape).astype(float)
        if self.values == "both signs":
            return self.rng.normal(0.5, 1, shape)
        if self.values == "correlations":
            return np.corrcoef(self.rng.normal(size=(self.n_nodes, 40)) + 0.5 * self.rng.normal(size=40))
        if self.values == "signs":
            return self.rng.choice([-1.0, 1.0], shape, p=[0.3, 0.7])
        return np.ones(shape)

    def later_wave(self, data):
        """The same nodes, with some of their pairs drawn anew."""
        is_new = self.rng.random(data.matrix.shape) < choose(self.rng, [0.05, 0.3, 1])
        if self.kind == "undirected":
            is_new = np.tril(is_new) | np.tril(is_new).T
        return data._replace(matrix=np.where(is_new, self.draw().matrix, data.matrix))

    def options(self):
        """Motifs and options that suit the networks."""
        rng = self.rng
        has_positive_weights = self.values in ("log-normal", "counts")
        motifs = (SIGNED_MOTIFS if self.values == "signs" else MOTIFS)[self.kind]
        motifs = rng.choice(motifs, 2, replace=False).tolist()
        if self.is_typed:
            motifs = [MOTIFS[self.kind][0]]
        elif self.values == "none" or has_positive_weights:
            motifs += RATIOS[self.kind]
        elif self.values == "signs" and self.kind == "undirected":
            motifs.append("balance")
        return {
            "motifs": motifs,
            "by_type": self.is_typed,
            "induced": self.values != "correlations" and rng.random() < 0.25,
            "intensity": has_positive_weights and rng.random() < 0.3,
            "normalize": choose(rng, [False, True] if self.is_typed else [False, True, True, "per-node"]),
            "workers": 1,
        }

    def read(self, data, presentation, order_of_rows=0):
        """The network in this presentation. Networks on the same nodes are put in the same order of nodes."""
        rng = np.random.default_rng(presentation.seed)
        rows = rng.permutation(len(data.rows))
        columns = rng.permutation(len(data.columns)) if self.kind == "two-mode" else rows
        matrix = pd.DataFrame(data.matrix * presentation.unit, data.rows, data.columns).iloc[rows, columns]
        labels = list(dict.fromkeys([*matrix.index, *matrix.columns]))
        reading = {"directed": self.kind == "directed", "two_mode": self.kind == "two-mode"}
        reading |= {"weighted": self.is_weighted, "signed": self.values == "signs"} | self.cut
        if self.is_typed:
            types = {label: "ab"[int(re.sub(r"\D", "", label)) % 2] for label in labels}
            reading["node_types"] = types if presentation.container in LABELLED else list(types.values())
        if presentation.container == "array":
            return nm.as_network(matrix.to_numpy(), format="matrix", **reading), labels
        if presentation.container == "sparse":
            return nm.as_network(scipy.sparse.csr_array(matrix.to_numpy()), **reading), labels
        if presentation.container == "matrix frame":
            network = nm.as_network(matrix, format="matrix", **reading)
        else:
            edges = self._edges(matrix, np.random.default_rng([presentation.seed, order_of_rows]))
            network = self._from_edges(edges, labels, presentation.container, reading)
        return network, list(network.labels)

    def _edges(self, matrix, rng):
        """A row for each edge, in random order. The ends of an undirected edge come in either order."""
        is_listed = matrix.to_numpy() != 0
        if self.kind == "undirected":
            is_upper = np.triu(rng.random(matrix.shape) < 0.5, 1)
            is_listed &= is_upper | np.tril(~is_upper.T, -1)
        sources, targets = rng.permutation(np.argwhere(is_listed)).T
        edges = pd.DataFrame({"source": matrix.index[sources], "target": matrix.columns[targets]})
        if self.values != "none":
            edges["weight"] = matrix.to_numpy()[sources, targets]
        return edges

    def _from_edges(self, edges, labels, container, reading):
        if container == "edge frame":
            return nm.as_network(edges, **reading)
        if container == "file":
            edges.to_csv("edges.csv", index=False)
            return nm.read_network("edges.csv", **reading)
        graph = nx.DiGraph() if self.kind == "directed" else nx.Graph()
        for label in labels:
            sides = {"bipartite": int(label.endswith("c"))} if self.kind == "two-mode" else {}
            graph.add_node(label, **sides)
        for edge in edges.to_dict("records"):
            graph.add_edge(edge.pop("source"), edge.pop("target"), **edge)
        return nm.as_network(graph, **reading)

    def networks(self, all_data, presentation):
        return [self.read(data, presentation, number)[0] for number, data in enumerate(all_data)]


def unit_of(name, options, presentation):
    """The factor that the unit of the weights puts on a row's estimate."""
    shape = name.split()[0]
    if presentation.unit == 1 or options.get("normalize") is True or any(shape in names for names in RATIOS.values()):
        return 1.0
    return presentation.unit ** (1 if options.get("intensity") else nm.Motif(shape).n_edges)


def warnings_of(result):
    """Without the name of a node, which is its position in an unlabelled network, and is one of several in a tie.

    Only an array can be a stack of vectorised triangles, so the warning of that belongs to the container.
    """
    texts = (text for text in result.warnings if "vectorised triangle" not in text)
    return sorted(re.sub(r"[Nn]ode ('\w+'|\d+)", "a node", text) for text in texts)


def rows_of(results, options, presentation, *, with_tests=True):
    """What each row of a result says, in the first presentation's unit."""
    found = {}
    for name, result in results.items():
        unit = unit_of(name, options, presentation)
        found[name, "estimate"] = np.array([result.estimate, result.standard_error]) / unit
        found[name, "warnings"] = warnings_of(result)
        if with_tests:
            found[name, "interval"] = np.array(result.confidence_interval()) / unit
            found[name, "regime"] = getattr(result, "regime", None)
    return found


def assert_invariant(case, summarise):
    """`summarise` turns a presentation into a dict of arrays, which must agree to rounding, and of other values."""
    first, second = map(summarise, case.presentations)
    assert first.keys() == second.keys()
    about = f"{case.kind}, values {case.values}, {case.presentations}"
    for key, expected in first.items():
        if isinstance(expected, np.ndarray):
            scale = np.abs(expected[np.isfinite(expected)]).max(initial=0)
            np.testing.assert_allclose(second[key], expected, TOLERANCE, 1e-9 * scale, err_msg=f"{key}: {about}")
        else:
            assert second[key] == expected, f"{key}: {about}"


def summary_of_report(case, data, options, presentation):
    network, labels = case.read(data, presentation)
    report = nm.analyze(network, **options)
    found = rows_of(report, options, presentation)
    for name, limits in report.confidence_intervals(simultaneous=True).items():
        found[name, "joint interval"] = np.array(limits) / unit_of(name, options, presentation)
    return found, report, labels


@pytest.mark.parametrize("seed", SEEDS)
def test_analyze(seed):
    case = Case(seed, "analyze")
    data = case.draw()
    options = case.options()
    options["method"] = choose(case.rng, ["auto", "auto", "auto", "edgeworth", "normal"])
    if options["method"] == "auto" and not case.is_typed and case.rng.random() < 0.3:
        options["population_size"] = (200, 300) if case.kind == "two-mode" else 200

    def summarise(presentation):
        found, report, labels = summary_of_report(case, data, options, presentation)
        for name, copies in report.copies_by_node().select_dtypes("number").items():
            unit = unit_of(name, options | {"normalize": False}, presentation)
            if name.split()[0] not in RATIOS[case.kind]:
                found[name, "copies by node"] = copies.to_numpy()[np.argsort(labels)] / unit
        return found

    assert_invariant(case, summarise)


@pytest.mark.parametrize("seed", SEEDS[::10])
@pytest.mark.parametrize("values", ["none", "counts", "signs"])
def test_analyze_where_a_sample_of_nodes_stands_for_all(seed, values):
    case = Case(seed, "large", values, "undirected", n_nodes=1500)
    case.chances *= 3
    case.node_sigma = 0
    case.presentations = [presentation._replace(container="sparse") for presentation in case.presentations]
    data = case.draw()
    motifs = ["+++", "balance"] if values == "signs" else ["vshape", "triangle", "transitivity"]
    options = {"motifs": motifs, "normalize": True, "workers": 1}
    assert_invariant(case, lambda presentation: summary_of_report(case, data, options, presentation)[0])


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("paired", [False, True])
def test_compare(seed, paired):
    case = Case(seed, f"compare {paired}")
    first = case.draw()
    second = case.later_wave(first) if paired else case.draw("m")
    options = case.options()

    def summarise(presentation):
        comparison = nm.compare(*case.networks([first, second], presentation), paired=paired, **options)
        pvalues = np.array([result.pvalue() for result in comparison.values()])
        return rows_of(comparison, options, presentation) | {"p-values": pvalues}

    assert_invariant(case, summarise)


@pytest.mark.parametrize("seed", SEEDS[::2])
def test_analyze_many_and_its_pairs(seed):
    case = Case(seed, "many")
    all_data = [case.draw(prefix) for prefix in "pqr"]
    options = case.options()

    def summarise(presentation):
        named = list(zip("pqr", case.networks(all_data, presentation), strict=True))
        order = np.random.default_rng(presentation.seed).permutation(len(named))
        reports = nm.analyze_many(dict(named[k] for k in order), **options)
        pairs = reports.pairwise()
        found = {"warnings": warnings_of(pairs)}
        for row in pairs.to_frame().itertuples():
            found[frozenset([row.first, row.second]), row.motif] = np.array([row.pvalue, row.adjusted_pvalue])
        for name, report in reports.items():
            found |= {(name, key): value for key, value in rows_of(report, options, presentation).items()}
        return found

    assert_invariant(case, summarise)


@pytest.mark.parametrize("seed", SEEDS[::2])
def test_compare_groups_and_regress(seed):
    case = Case(seed, "groups")
    all_data = [case.draw() for _ in range(8)]
    subjects = pd.DataFrame({"group": list("aaaabbbb"), "age": case.rng.normal(size=8)})
    options = case.options() | {"n_resamples": 99, "rng": 0}
    effect, covariate = case.rng.permutation(["group", "age"]).tolist()

    def summarise(presentation):
        order = np.random.default_rng(presentation.seed).permutation(len(all_data))
        networks = case.networks([all_data[k] for k in order], presentation)
        table = subjects.iloc[order].reset_index(drop=True)
        table["group"] = pd.Categorical(table["group"], ["a", "b"])
        groups = [[networks[k] for k in np.flatnonzero(table["group"] == level)] for level in "ab"]
        analyses = {
            "compare_groups": nm.compare_groups(*groups, **options),
            "regress": nm.regress(networks, table, effect, covariates=covariate, **options),
        }
        return {
            (analysis, key): value
            for analysis, results in analyses.items()
            for key, value in rows_of(results, options, presentation, with_tests=False).items()
        }

    assert_invariant(case, summarise)


@pytest.mark.filterwarnings("ignore:orbits have no signs or types")
@pytest.mark.parametrize("seed", SEEDS[::2])
def test_orbits_copies_and_the_counts_of_significance(seed):
    case = Case(seed, "counts")
    data = case.draw()
    options = case.options()
    del options["normalize"]
    motif = MOTIFS[case.kind][1]

    def summarise(presentation):
        network, labels = case.read(data, presentation)
        orbits = nm.count_orbits(network, 3, induced=options["induced"], intensity=case.values == "counts", workers=1)
        by_label = orbits.to_numpy(float)[np.argsort(labels)]
        found = {column: values / (np.abs(values).max() or 1) for column, values in enumerate(by_label.T)}
        found["copies"] = len(nm.find_copies(network, motif, workers=1))
        for name, result in nm.significance(network, n_resamples=19, rng=0, **options).items():
            found[name] = np.array([result.observed]) / unit_of(name, options, presentation)
        return found

    assert_invariant(case, summarise)


@pytest.mark.parametrize("seed", SEEDS[::30])
def test_fit(seed):
    case = Case(seed, "fit", "none", "undirected", n_nodes=60)
    data = case.draw()

    def summarise(presentation):
        fit = nm.fit(case.read(data, presentation)[0], "planted-partition", n_resamples=39, rng=0, workers=1)
        parameters = fit.to_frame("parameters").select_dtypes("number").to_numpy(float)
        return {"parameters": parameters, "p-value": fit.pvalue, "warnings": warnings_of(fit)}

    assert_invariant(case, summarise)
