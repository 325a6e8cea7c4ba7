"""The gallery's tables say what other tools call each motif. The tools themselves check that."""

import re
from pathlib import Path

import igraph
import networkx as nx
import numpy as np
import pytest

import netmoments as nm
from netmoments.motifs.names import NAMED, TRIADS
from netmoments.motifs.parsing import listed_edges

GALLERY = (Path(__file__).parents[2] / "docs" / "gallery.md").read_text(encoding="utf-8")
ROWS = [[cell.strip(" `") for cell in line.split("|")[1:-1]] for line in re.findall(r"(?m)^\| `.*` \| `.*", GALLERY)]
WITH_ORBITS = [row for row in ROWS if len(row) == 6]


def test_every_name_is_listed_with_its_edges():
    assert sorted(row[0] for row in ROWS) == sorted([*(name for name, _ in NAMED), *TRIADS])
    for name, edges, *_ in ROWS:
        if "r0" not in edges and name not in ("003", "012", "102"):
            assert nm.Motif(edges).edges == nm.Motif(name).edges
            assert tuple((int(a), int(b)) for a, b in listed_edges(edges)) == nm.Motif(name).edges


def test_other_tools_numbers_name_the_induced_motif_of_their_row():
    numbered = [row for row in ROWS if re.fullmatch(r"(G|id|bmotif)[\d_]+", row[-1])]
    assert len(numbered) == 30 + 11 + 13 + 7
    for _, edges, *_, number in numbered:
        assert nm.Motif(number) == nm.Motif(edges, induced=True)


def test_igraph_numbers_the_motifs_as_listed():
    club = nx.karate_club_graph()
    for name, _, _, isoclass, *_ in WITH_ORBITS[1:]:
        theirs = igraph.Graph.from_networkx(club).motifs_randesu(nm.Motif(name).n_nodes)[int(isoclass)]
        assert nm.estimate(club, name, induced=True).count == theirs


def test_the_listed_orbits_of_orca_add_up_to_the_copies_at_a_node():
    orbit_count = pytest.importorskip("orbit_count")
    graph = nx.gnp_random_graph(20, 0.5, seed=0)
    theirs = orbit_count.node_orbit_counts(graph, 5, node_list=list(graph))
    ours = nm.analyze(graph, [row[0] for row in WITH_ORBITS], induced=True).copies_by_node()
    for name, *_, orbits, _ in WITH_ORBITS:
        assert np.array_equal(ours[name], theirs[:, list(map(int, orbits.split(",")))].sum(axis=1))
