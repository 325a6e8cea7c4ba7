"""A motif's result depends neither on which other motifs are asked for, nor on the way in."""

import networkx as nx
import numpy as np
import pytest

import netmoments as nm

PLAIN = ["triangle", "vshape", "four_cycle", "transitivity"]
MARKED = ["+++", "edge -", "triangle (a, a, b)", "edge (a, b)", "vshape +- (b, a, a)"]


def signed_and_typed(rng):
    upper = np.triu(rng.choice([0, 1, -1], (40, 40), p=[0.7, 0.2, 0.1]), 1)
    return nm.as_network(upper + upper.T, signed=True, node_types=list("ab" * 20))


@pytest.mark.parametrize("seed", range(6))
def test_a_plain_motif_is_the_same_beside_marked_ones(seed):
    rng = np.random.default_rng(seed)
    first, second = signed_and_typed(rng), signed_and_typed(rng)
    plain = str(rng.choice(PLAIN))
    company = [plain, *rng.choice(MARKED, 2, replace=False).tolist()]
    options = {"normalize": seed % 3 > 0}
    for result_of in (
        lambda motifs: nm.analyze(first, motifs, **options),
        lambda motifs: nm.compare(first, second, motifs, paired=True, **options),
    ):
        alone, beside = (result_of(motifs)[plain] for motifs in ([plain], company))
        assert beside.confidence_interval() == pytest.approx(alone.confidence_interval(), rel=1e-3)


def test_pairs_have_the_standard_error_of_a_comparison_of_two():
    graphs = [nx.gnp_random_graph(40, density, seed=1) for density in (0.15, 0.2)]
    options = {"normalize": True, "induced": True}
    (error,) = nm.analyze_many(graphs, "four_cycle", **options).pairwise().to_frame().standard_error
    assert error == pytest.approx(nm.compare(*graphs, "four_cycle", **options).standard_error, rel=0.03)


def test_pairs_give_the_seed_of_sampled_counts():
    graphs = [nx.gnp_random_graph(30, 0.3, seed=seed) for seed in range(2)]
    options = {"design": "connected", "n_tuples": 500}
    pairs = nm.analyze_many(graphs, "house", **options).pairwise()
    seed = pairs.to_dict()["seed"]
    assert nm.analyze_many(graphs, "house", rng=seed, **options).pairwise().to_dict() == pairs.to_dict()
    assert str(seed) in str(pairs)
    assert nm.analyze_many(graphs, "house").pairwise().to_dict()["seed"] is None
