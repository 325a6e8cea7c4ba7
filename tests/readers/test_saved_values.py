"""Small files with weights, signs and types, as people save them."""

import collections
import json
from pathlib import Path

import pytest

import netmoments as nm

VALUES = Path(__file__).parents[1] / "values"
EXPECTED = json.loads((VALUES / "expected.json").read_text())
REFUSED = {"types-missing-mark.csv"}
WARNED = {"types-list-isolates.csv", "repeats-under-threshold.csv"}


def read(name):
    options = dict(EXPECTED[name]["options"])
    if (VALUES / options.get("node_types", "-")).exists():
        options["node_types"] = str(VALUES / options["node_types"])
    return nm.read_network(VALUES / name, **options)


@pytest.mark.parametrize("name", EXPECTED)
def test_saved_values(name):
    expected = EXPECTED[name]
    if name in REFUSED:
        with pytest.raises(ValueError, match="has no type"):
            read(name)
        return
    network = read(name)
    if name in WARNED:
        assert expected["or_warning"] in " ".join(network.warnings)
        return
    matrix = network.to_scipy()
    each_once = 1 if network.directed else 2
    types = collections.Counter(network.node_types or ())
    found = {
        "n_nodes": network.n_nodes,
        "n_edges": network.n_edges,
        "weight_sum": pytest.approx(matrix.sum() / each_once),
        "n_negative": (matrix < 0).sum() / each_once,
        "types": types,
        "n_types": len(types),
    }
    for key in found.keys() & expected.keys():
        assert found[key] == expected[key], key
