"""The flags for a network that was seen in part give what the functions do."""

import gzip
import io
import json
from pathlib import Path

import networkx as nx
import pandas as pd
import pytest

import netmoments as nm
from netmoments.cli import main

GRAPH = nx.relabel_nodes(nx.gnp_random_graph(60, 0.3, seed=0), "v{}".format)
EDGES = nx.to_pandas_edgelist(GRAPH)
UNLINKED = nx.to_pandas_edgelist(nx.complement(GRAPH))


@pytest.fixture
def printed(capsys):
    """Writes the files, and gives a function that runs a command and reads its JSON."""
    EDGES.to_csv("edges.csv", index=False)
    EDGES[EDGES.source != "v0"].to_csv("arcs.csv", index=False)
    Path("silent.txt").write_text("v0\n")
    pd.concat([EDGES, UNLINKED[::2]]).to_csv("tested.csv", index=False)
    pd.concat([EDGES.assign(hit=1), UNLINKED[::2].assign(hit=0)]).to_csv("screen.csv", index=False)
    Path("parts").mkdir()
    EDGES[:200].to_csv("parts/1.csv", index=False)
    EDGES[200:].to_csv("parts/2.csv", index=False)

    def run(words):
        assert main([*words.split(), "--json"]) == 0
        return json.loads(capsys.readouterr().out)

    return run


@pytest.mark.parametrize(
    "words, options",
    [
        ("edges.csv --edges-seen 0.6", {"edges_seen": 0.6}),
        ("edges.csv --tested-pairs tested.csv", {"tested_pairs": "tested.csv"}),
        (
            "screen.csv --tested-pairs --columns source,target,hit",
            {"tested_pairs": True, "columns": ["source", "target", "hit"]},
        ),
        ("arcs.csv --directed --silent-nodes silent.txt", {"directed": True, "silent_nodes": ["v0"]}),
    ],
)
def test_a_flag_is_its_option(printed, words, options):
    expected = nm.analyze(nm.read_network(words.split()[0], **options))
    found = printed(f"analyze {words}")
    assert [row["high"] for row in found["moments"]] == [row.confidence_interval()[1] for row in expected.values()]
    assert found["network"].keys() & {"edges_seen", "pairs_observed"}


def test_a_file_a_folder_and_standard_input_give_one_sample(printed, monkeypatch):
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(gzip.compress(Path("edges.csv").read_bytes()))))
    flags = "--sample-edges 0.6 --seed 3 --population-size all"
    found = [printed(f"analyze {source} {flags}")["moments"] for source in ("edges.csv", "parts", "-", "parts/*")]
    assert [row["count"] for row in found[0]] == [row["count"] for row in found[1]]
    assert found[0] == found[2]
    assert found[1] == found[3]
    assert found[0][0]["population_size"] == 60
    triangles = next(row for row in found[0] if row["motif"] == "triangle")
    truth = sum(nx.triangles(GRAPH).values()) / 3
    assert triangles["population_count"] == pytest.approx(triangles["count"] / 0.6**3)
    assert triangles["population_count_low"] < truth < triangles["population_count_high"]


def test_two_copies_of_a_file_are_sampled_apart(printed):
    found = printed("compare edges.csv edges.csv --sample-edges 0.6 --seed 1 --motif triangle")
    assert found["differences"][0]["first"] != found["differences"][0]["second"]


@pytest.mark.parametrize("command", ["significance", "orbits", "copies --motif triangle"])
def test_commands_that_need_every_tie_refuse(printed, command, capsys):
    name, *flags = command.split()
    assert main([name, "edges.csv", *flags, "--edges-seen", "0.5"]) == 1
    assert "seen in part (--edges-seen)" in capsys.readouterr().err
