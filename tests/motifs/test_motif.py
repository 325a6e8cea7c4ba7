import igraph
import networkx as nx
import pytest
from oracles import SHAPES

import netmoments as nm


@pytest.mark.parametrize("name", SHAPES)
def test_a_named_shape_is_recognised_in_any_form(name):
    shape = SHAPES[name]
    forms = [shape, igraph.Graph.from_networkx(shape), [(f"n{b}", f"n{a}") for a, b in shape.edges], name.upper()]
    assert {nm.Motif(form).name for form in forms} == {name}


def test_every_small_graph_has_its_own_form_and_the_right_symmetry():
    shapes = [g for g in nx.graph_atlas_g()[2:209] if nx.is_connected(g)]
    motifs = [nm.Motif(shape) for shape in shapes]
    assert len(set(motifs)) == len(shapes) == 142
    for shape, motif in zip(shapes, motifs, strict=True):
        assert motif.n_automorphisms == igraph.Graph.from_networkx(shape).count_automorphisms()
        assert nm.Motif(motif.name) == motif


@pytest.mark.parametrize(("alias", "name"), [("V-shape", "vshape"), ("wedge", "vshape"), ("Claw", "three_star")])
def test_aliases(alias, name):
    assert nm.Motif(alias).name == name


@pytest.mark.parametrize(
    ("motif", "cause"),
    [
        (nx.path_graph(7), "at most 6"),
        ([(0, 1), (2, 3)], "not connected"),
        (nx.union(nx.path_graph(2), nx.empty_graph([5])), "not connected"),
        ([(0, 0), (0, 1)], "self-loop"),
        (nx.path_graph(6, nx.DiGraph), "at most 5"),
        ([], "at least one edge"),
        ("tri-angel", "choose from"),
        (3, "list of edges"),
    ],
)
def test_bad_motifs(motif, cause):
    with pytest.raises((ValueError, TypeError), match=cause):
        nm.Motif(motif)
