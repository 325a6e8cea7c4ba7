"""The flags for types of edge and for the constrained nulls give what the functions do."""

import json

import numpy as np
import pandas as pd
import pytest
from scipy.spatial.distance import pdist, squareform

import netmoments as nm
from netmoments.cli import main

NAMES = [f"cell{k}" for k in range(30)]


@pytest.fixture
def printed(capsys):
    """Writes the files, and gives a function that runs a command and reads its JSON."""
    rng = np.random.default_rng(0)
    points = rng.random((30, 2))
    distances = squareform(pdist(points))
    rows = [
        (NAMES[source], NAMES[target], kind)
        for kind in ("chemical", "gap")
        for source, target in np.argwhere((rng.random((30, 30)) < 0.3) & (distances > 0) & (distances < 0.5))
    ]
    pd.DataFrame(rows, columns=["pre", "post", "type"]).to_csv("synapses.csv", index=False)
    pd.DataFrame(points, NAMES, ["x", "y"]).to_csv("positions.csv", index_label="cell")
    pd.DataFrame(distances, NAMES, NAMES).to_csv("distances.csv")
    pd.DataFrame((distances < 0.48).astype(int), NAMES, NAMES).to_csv("contacts.csv")

    def run(command):
        assert main([*command.split(), "--json"]) == 0
        return json.loads(capsys.readouterr().out)

    return run


def test_types_of_edge(printed):
    record = printed(
        "analyze synapses.csv --directed --edge-types type --undirected-types gap --motif ffl[chemical,chemical,gap]"
    )
    network = nm.read_network("synapses.csv", directed=True, edge_types="type", undirected_types="gap")
    chemical, gap = (network.to_scipy(edge_type=name).toarray().astype(int) for name in network.edge_types)
    assert record["network"]["edge_types"] == ["chemical", "gap"]
    assert record["moments"][0]["count"] == (chemical.T @ chemical * gap).sum() // 2 > 0


@pytest.mark.parametrize(
    "options",
    [{"allowed": "contacts.csv", "disallowed": "keep"}, {"positions": "positions.csv"}, {"distances": "distances.csv"}],
)
def test_constrained_nulls(printed, options):
    flags = " ".join(f"--{name} {value}" for name, value in options.items())
    record = printed(f"significance synapses.csv --directed --motif ffl --n-resamples 19 --seed 1 {flags}")
    network = nm.read_network("synapses.csv", directed=True)
    table, free = (nm.significance(network, "ffl", n_resamples=19, rng=1, **own) for own in (options, {}))
    assert record["motifs"][0]["expected"] == table["ffl"].expected != free["ffl"].expected
