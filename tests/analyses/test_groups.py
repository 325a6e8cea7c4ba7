"""Two groups of networks."""

import networkx as nx
import numpy as np
import pytest
import scipy.cluster.hierarchy
import scipy.stats

import graphons
import netmoments as nm

BLOCKS, FLAT = graphons.named("block-model"), graphons.named("constant")
NOVEL = nx.les_miserables_graph()


@pytest.mark.parametrize("paired", [False, True])
def test_groups_agree_with_scipy(paired):
    first, second = ([BLOCKS.sample(40, rho=rho, rng=seed + k) for seed in range(7)] for k, rho in ((0, 1), (9, 0.9)))
    table = nm.compare_groups(first, second, ["edge", "triangle"], paired=paired, normalize=False, rng=0)
    values = [[nm.estimate(graph, "triangle").estimate for graph in group] for group in (first, second)]

    def test(*groups, axis=0):
        return (
            scipy.stats.ttest_rel(*groups, axis=axis)
            if paired
            else scipy.stats.ttest_ind(*groups, equal_var=False, axis=axis)
        )

    def exact_pvalue(difference):
        return scipy.stats.permutation_test(
            [np.subtract(values[0], difference), values[1]],
            lambda a, b, axis: test(a, b, axis=axis).statistic,
            permutation_type="samples" if paired else "independent",
        ).pvalue

    result = table["triangle"]
    assert result.estimate / result.standard_error == pytest.approx(test(*values).statistic)
    assert result.adjusted_pvalue >= result.pvalue == pytest.approx(exact_pvalue(0))
    for limit, outwards in zip(result.confidence_interval(), (-1e-7, 1e-7), strict=True):
        assert exact_pvalue(limit + outwards) <= 0.05 < exact_pvalue(limit - outwards)
    assert sum(line.get_marker() != "None" and len(line.get_xdata()) for line in table.plot().child_axes[0].lines) == 14


def test_matched_groups_go_by_key_and_lose_whole_pairs():
    before = {name: BLOCKS.sample(30, rng=k) for k, name in enumerate("abcde")}
    after = dict(reversed(before.items())) | {"c": "missing.csv"}
    result = nm.compare_groups(before, after, "triangle", paired=True, on_error="skip")["triangle"]
    assert (result.estimate, result.pvalue) == (0, 1)
    assert "skipped network 'c'" in result.warnings[0]
    with pytest.raises(ValueError, match="only one group"):
        nm.compare_groups(before, {"z": NOVEL}, paired=True)


def test_a_file_in_both_groups_is_warned_of():
    paths = [f"{k}.npy" for k in range(5)]
    for k, path in enumerate(paths):
        np.save(path, graphons.named("constant").sample(30, rng=k).toarray())
    shared, apart = (nm.compare_groups(paths[:3], paths[start:], "triangle", rng=0)["triangle"] for start in (2, 3))
    assert "1 file is in both groups" in shared.warnings[0] and "both groups" not in " ".join(apart.warnings)
